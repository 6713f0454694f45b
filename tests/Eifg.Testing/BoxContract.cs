using Eifg.Cpu;
using Eifg.Grids;

namespace Eifg.Testing;

/// <summary>
/// What every backend and precision must do with grains in boxes. The expected values come from whole-grid fields on
/// the CPU, which share no transform, table or sweep with boxes, and which the other suites check against NumPy.
/// </summary>
public abstract class BoxContract
{
    private const string Energy =
        "mu*(1/4 + sum(eta^4/4 - eta^2/2) + 0.75*(sum(eta^2)^2 - sum(eta^4))) - kappa/2*sum(eta*lap(eta))";

    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    private double Tolerance => Reference.Tolerance(Precision);

    // On so small a grid every box is the whole of it, so the two ways must agree to rounding.
    [TestCase(Scheme.Eifg3, null, Dealias.None, 10, 9, 11)]
    [TestCase(Scheme.Eifg2, 1e-2, Dealias.TwoThirds, 10, 9, 11)]
    [TestCase(Scheme.Eifg1, null, Dealias.None, 11, 10)]
    public void BoxesThatSpanTheGridAreWholeGridFields(
        Scheme scheme, double? tolerance, Dealias dealias, params int[] points)
    {
        Problem problem = Coupled(FanChen.Labelled(points, 3, 2, node => (node[0] / 2 + node[1] / 3) % 3)) with
        {
            Time = new() { End = 2, Scheme = scheme, Steps = tolerance is null ? 8 : null, Tolerance = tolerance },
            Solver = new() { Dealias = dealias },
        };
        using Simulation expected = problem.Finished(new CpuBackend()), boxed = Boxed(problem).Finished(Backend);

        Assert.That(boxed.Steps, Is.EqualTo(expected.Steps));
        static double[] Grains(Simulation of) => [.. Enumerable.Range(0, 3).SelectMany(each => of.MemberAtNodes(each))];
        Assert.That(Cases.LargestGap(Grains(boxed), Grains(expected)), Is.LessThan(Tolerance));
        Assert.That(Cases.LargestGap(boxed.ReadField("c"), expected.ReadField("c")), Is.LessThan(Tolerance));
        Assert.That(
            Cases.LargestGap(Numbers(boxed.Measure()), Numbers(expected.Measure())), Is.LessThan(100 * Tolerance));
    }

    [Test]
    public void BoxesTakeArraysNoiseVectorsAndOddDerivativesAsWholeGridsDo()
    {
        double[] mobility = [.. Enumerable.Range(0, 11 * 10).Select(node => 0.1 + node % 7 / 20.0)];
        Problem problem = FanChen.Labelled([11, 10], 3, 1, node => (node[0] / 2 + node[1] / 3) % 3);
        problem.Arrays["M"] = () => mobility;
        problem.Fields["eta"] = problem.Fields["eta"] with
        {
            Linear = "lap(eta) - 3*dx(eta)",
            Nonlinear = "div(M*grad(eta))/4 + M*eta*(1 - sum(eta^2) - mean(sum(eta^2)))",
            Noise = "0.1*eta",
            Reassign = false,
        };
        problem = problem.WithLongSteps().In(Precision.Double);
        using Simulation expected = problem.Finished(new CpuBackend()), boxed = Boxed(problem).Finished(Backend);

        for (int grain = 0; grain < 3; grain++)
            Assert.That(
                Cases.LargestGap(boxed.MemberAtNodes(grain), expected.MemberAtNodes(grain)), Is.LessThan(Tolerance));
    }

    // The grains lie across the grid's faces, and their boxes have unlike lengths.
    [TestCase(36, 30, 40)]
    [TestCase(50, 64)]
    public void EachGrainTakesTheStepOfAPeriodicGridOfItsBoxsSize(params int[] points)
    {
        const string Linear = "0.3*lap(eta) + 0.1*dx(dy(eta)) - 0.02*lap(lap(eta))";
        const string Nonlinear =
            "eta*(1 - eta)*(t + sin(2*pi*x/{0}) + cos(2*pi*y/{1})) + 0.2*dy(eta) + eta*dx(eta^2)/4";
        string nonlinear = string.Format(null, Nonlinear, points[0], points[1]);
        double[] centre = [1, points[1] - 2, 3];
        Problem problem = FanChen.Labelled(points, 2, 1, node => FanChen.SquaredDistance(
            points, [.. node.Select((index, axis) => axis == 0 ? 2 * index % points[0] : index)], centre) < 40 ? 1 : 2);
        problem.Fields["eta"] = problem.Fields["eta"] with { Linear = Linear, Nonlinear = nonlinear };
        problem = problem with { Time = new() { End = 0.5, Steps = 1, Scheme = Scheme.Eifg3 } };
        using var boxed = new Simulation(Boxed(problem), Backend);
        (Box box, double[] before) = (boxed.Boxes()[0], boxed.BoxAtNodes(0));
        int[] axes = points.Length == 2 ? [0, 2] : [0, 1, 2];
        Assert.That(
            axes.Count(axis => box.First[axis] + box.Size[axis] > points[axes.IndexOf(axis)]), Is.EqualTo(axes.Length));
        boxed.Step();

        Problem lone = problem with
        {
            Domain = new()
            {
                Points = [.. axes.Select(axis => box.Size[axis])],
                Lower = [.. axes.Select(axis => (Formula)box.First[axis])],
                Upper = [.. axes.Select(axis => (Formula)(box.First[axis] + box.Size[axis]))],
            },
            Fields =
                new() { ["eta"] = new() { Linear = Linear, Nonlinear = nonlinear, InitialValues = () => before } },
            Solver = new(),
        };
        using Simulation alone = lone.Finished(new CpuBackend());
        Assert.That(Cases.LargestGap(boxed.BoxAtNodes(0), alone.ReadField("eta")), Is.LessThan(Tolerance));
    }

    [TestCase(40, 0.998, 128, 128)]
    [TestCase(30, 0.995, 56, 52, 60)]
    public void LabelsAgreeWithOneWholeGridFieldAGrain(int grains, double share, params int[] points)
    {
        Problem problem = FanChen.Voronoi(points, grains, grains, points.Length == 2 ? 150 : 9.6).WithLongSteps();
        problem.Integrals["energy"] = Energy;
        using Simulation expected = problem.Finished(new CpuBackend()), boxed = Boxed(problem).Finished(Backend);

        Assert.That(boxed.Boxes().Sum(box => box.Size.Product), Is.LessThan(0.7 * grains * boxed.Model.Grid.Nodes));
        Assert.That(GrainLaws.Agreement(boxed, expected), Is.GreaterThan(share));
        Assert.That(boxed.FindGrains(0).Numbers, Is.EqualTo(expected.FindGrains(0).Numbers));
        Assert.That(boxed.MeasureGrains(0).Nodes, Is.EqualTo(boxed.FindGrains(0).Sizes));
        Assert.That(
            boxed.Measure().Integrals["energy"],
            Is.EqualTo(expected.Measure().Integrals["energy"]).Within(0.5).Percent);
    }

    [Test]
    public void ARefitKeepsTheValuesOfTheNodesThatBothBoxesHave()
    {
        // The members only decay. Their boxes shrink once they have no core, and go once they have no tail.
        int[] points = [40, 36, 48];
        Problem problem = FanChen.Voronoi(points, 30, 30, 40);
        problem.Fields["eta"] = problem.Fields["eta"] with { Linear = "1e-20*lap(eta)", Nonlinear = "-0.4*eta" };
        using var simulation = new Simulation(Boxed(problem with { Time = new() { End = 40, Dt = 1 } }), Backend);
        double[] labels = simulation.ReadField("eta").ToArray();
        Box[] first = simulation.Boxes();
        while (simulation.Steps < 6)
            simulation.Step();

        // Each step of eifg2 multiplies by 1 + z + z²/2.
        double height = Math.Pow(1 - 0.4 + 0.08, 6);
        Assert.That(simulation.Boxes().Intersect(first).Count(), Is.LessThan(5));
        foreach (int grain in (int[])[0, 11, 29])
        {
            double[] expected = Array.ConvertAll(labels, label => label == grain + 1 ? height : 0);
            Assert.That(Cases.LargestGap(simulation.MemberAtNodes(grain), expected), Is.LessThan(Tolerance));
        }

        simulation.Run();
        Assert.That(simulation.Boxes(), Is.Empty);
        Assert.That(simulation.ReadField("eta").ToArray(), Is.All.EqualTo(-1));
        Assert.That(simulation.Measure().Fields["eta"], Is.EqualTo(default(FieldSummary)));
    }

    [Test]
    public void AGrainThatSplitsKeepsItsNumberAndOneThatSpansTheGridStaysWhole()
    {
        int[] points = [40, 36, 80];
        bool InDumbbell(int[] node) => FanChen.SquaredDistance(points, node, 20, 18, 25) < 144
            || FanChen.SquaredDistance(points, node, 20, 18, 55) < 144
            || (FanChen.SquaredDistance(points, [node[0], node[1], 0], 20, 18, 0) < 10 && node[2] is > 25 and < 55);
        Problem problem = FanChen.Labelled(points, 2, 14.4, node => InDumbbell(node) ? 7 : 3).WithLongSteps();
        using Simulation expected = problem.Finished(new CpuBackend()), boxed = Boxed(problem).Finished(Backend);

        double[] axis = boxed.ReadField("eta").Slice((20 * 36 + 18) * 80, 80).ToArray();
        Assert.That((axis[0], axis[25], axis[40], axis[55]), Is.EqualTo((3, 7, 3, 7)));
        Assert.That(boxed.Boxes()[0].Size, Is.EqualTo(new Triple(40, 36, 80)));
        Assert.That(GrainLaws.Agreement(boxed, expected), Is.GreaterThan(0.995));
    }

    [Test]
    public void ARestoredRunHasTheSameBitsWhateverItReads([Values] bool isAdaptive)
    {
        Problem problem = Boxed(Coupled(FanChen.Voronoi([96, 72], 30, 30, 18)));
        problem = isAdaptive ? problem with { Time = new() { End = 9, Tolerance = 1e-2 } } : problem.WithLongSteps();
        using var unbroken = new Simulation(problem, Backend);
        for (int step = 0; step < 5; step++)
            unbroken.Step();
        Box[] before = unbroken.Boxes();

        using Simulation restored = unbroken.ContinuedOn(Backend);
        unbroken.Run();
        restored.Run(_ => restored.ReadField("eta"));
        Assert.That(restored.Boxes(), Is.EqualTo(unbroken.Boxes()).And.Not.EqualTo(before));
        Assert.That(Cases.LargestGap(restored.AllBoxModes(), unbroken.AllBoxModes()), Is.Zero);
        Assert.That(Cases.LargestGap(restored.Modes(field: 1), unbroken.Modes(field: 1)), Is.Zero);
    }

    [Test]
    public void BoxesGrowWithTheirGrains()
    {
        // Fisher's equation spreads each of a few small grains, until its box is the grid.
        int[] points = [64, 48];
        Problem problem = FanChen.Labelled(points, 13, 24, node =>
            node[0] % 16 < 4 && node[1] % 16 < 4 ? 1 + node[0] / 16 * 3 + node[1] / 16 : 0);
        problem.Fields["eta"] = problem.Fields["eta"] with { Nonlinear = "eta*(1 - eta)*(eta - 0.05)*3" };
        problem = problem with { Time = new() { End = 50, Dt = 0.5 } };
        using var boxed = new Simulation(Boxed(problem), Backend);
        long first = boxed.Boxes().Sum(box => box.Size.Product);
        boxed.Run();

        Assert.That(boxed.Boxes().Sum(box => box.Size.Product), Is.EqualTo(13 * 64 * 48).And.GreaterThan(4 * first));
        Assert.That(boxed.Measure().Fields["eta"].Min, Is.EqualTo(1).Within(1e-3));
    }

    [Test]
    public void ATermThatIsNotFiniteNamesItsField()
    {
        Problem problem = Boxed(FanChen.Voronoi([64, 48], 20, 20, 10));
        problem.Fields["eta"] = problem.Fields["eta"] with { Nonlinear = "eta*log(1.2 - t)" };
        using var simulation = new Simulation(problem, Backend);
        Assert.That(
            () => simulation.Run(),
            Throws.TypeOf<NumericalException>().With.Message.StartsWith(
                "The nonlinear term of field 'eta' is not finite at t = 1.25."));
    }

    // A solute that the boundaries attract and that slows them, with a plain family beside it.
    private static Problem Coupled(Problem grains)
    {
        Field eta = grains.Fields["eta"];
        grains.Definitions["wave"] = $"cos(2*pi*x/{grains.Domain.Points[0]})*sin(2*pi*y/{grains.Domain.Points[1]})";
        grains.Fields["eta"] = eta with
        {
            Nonlinear = $"(1 - c/4)*({eta.Nonlinear}) + 0.02*(dx(eta)*dx(c) + dy(c*eta) + eta*wave*sum(rho))",
        };
        grains.Fields["c"] = new()
        {
            Linear = "lap(c)",
            Nonlinear = "0.1*lap(sum(c*eta^2)) + 0.01*dx(sum(eta^2))^2",
            Initial = "0.5 + 0.2*wave",
        };
        grains.Fields["rho"] = new() { Count = 2, Nonlinear = "-0.1*rho*sum(eta^2)", Initial = "uniform(0.9, 1)" };
        grains.Integrals["energy"] = Energy;
        grains.Integrals["slopes"] = "c*sum(dx(eta)^2)";
        return grains;
    }

    private static double[] Numbers(Diagnostics row) =>
    [
        .. row.Fields.Values.SelectMany(field => (double[])[field.Min, field.Max, field.Mean]),
        .. row.Integrals.Values,
    ];

    private Problem Boxed(Problem problem) => problem.InBoxes().In(Precision);
}
