using Eifg.Cpu;
using Eifg.Grains.Maps;
using Eifg.Grids;

namespace Eifg.Testing;

/// <summary>
/// What every backend and precision must do with grains at walls. The expected values come from geometry, from periodic
/// runs of the mirrored problem, and for boxes from whole grids on the CPU. In a test's axes, w stands for walls
/// and p for periodic.
/// </summary>
public abstract class WallGrainContract
{
    private const string Energy =
        "mu*(1/4 + sum(eta^4/4 - eta^2/2) + 0.75*(sum(eta^2)^2 - sum(eta^4))) + kappa/2*sum(dx(eta)^2 - eta*dyy(eta))";

    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    private double Tolerance => Reference.Tolerance(Precision);

    // Every grain reaches every face, so boxes cut nothing off, and the runs must agree to rounding.
    [TestCase(true, "www", null, 10, 9, 11)]
    [TestCase(true, "pww", 1e-2, 10, 9, 11)]
    [TestCase(true, "wp", null, 17, 10)]
    [TestCase(false, "ww", 1e-2, 11, 10)]
    public void AFamilyEqualsItsMirroredPeriodicRun(bool isInBoxes, string axes, double? tolerance, params int[] points)
    {
        Problem problem = Coupled(points, points, node => node) with
        {
            Time = new() { End = 2, Steps = tolerance is null ? 8 : null, Tolerance = tolerance },
        };
        int[] doubled = [.. points.Zip(axes, (count, axis) => axis == 'w' ? 2 * count : count)];
        Problem mirrored = Coupled(
            points, doubled, node => [.. node.Zip(points, (i, count) => i < count ? i : 2 * count - 1 - i)]);
        mirrored = mirrored with
        {
            Time = problem.Time,
            Domain = mirrored.Domain with
            {
                Lower = [.. axes.Select(axis => (Formula)(axis == 'w' ? 0.5 : 0))],
                Upper = [.. doubled.Zip(axes, (count, axis) => (Formula)(count + (axis == 'w' ? 0.5 : 0)))],
            },
        };
        using Simulation expected = mirrored.Finished(new CpuBackend());
        using Simulation walled = Tested(problem, axes, isInBoxes).Finished(Backend);

        Assert.That(walled.Steps, Is.EqualTo(expected.Steps));
        foreach (string field in (string[])["f0", "f1", "c"])
        {
            double[] half =
            [
                .. FanChen.Nodes(doubled).Zip(expected.ReadField(field).ToArray())
                    .Where(node => node.First.Zip(points).All(each => each.First < each.Second))
                    .Select(node => node.Second),
            ];
            Assert.That(Cases.LargestGap(walled.ReadField(field), half), Is.LessThan(Tolerance), field);
        }

        (Diagnostics found, Diagnostics whole) = (walled.Measure(), expected.Measure());
        Assert.That(found.Fields["eta"].Mean, Is.EqualTo(whole.Fields["eta"].Mean).Within(Tolerance));
        Assert.That(
            found.Integrals["energy"] / walled.Model.Grid.Volume,
            Is.EqualTo(whole.Integrals["energy"] / expected.Model.Grid.Volume).Within(Tolerance));
    }

    [TestCase("ww", 11, 10)]
    [TestCase("pw", 10, 13)]
    public void BoxesReadPositionsNoiseAndAFieldWithFixedWallsAsWholeGridsDo(string axes, params int[] points)
    {
        Problem problem = Coupled(points, points, node => node);
        problem.Fields["c"] =
            problem.Fields["c"] with { Boundary = Boundaries(axes, Boundary.Fixed), WallValue = "y/9" };
        problem.Fields["eta"] = problem.Fields["eta"] with
        {
            Nonlinear = "eta*(1 - sum(eta^2))*(c + y/20) + 0.1*dy(c*eta) + 0.1*dy(eta) + div(M*grad(eta))/4",
            Noise = "0.1*eta",
        };
        problem = problem with { Solver = new() { Dealias = Dealias.TwoThirds } };
        using Simulation expected = Walled(problem, axes).Finished(new CpuBackend());
        using Simulation boxed = Tested(problem, axes, isInBoxes: true).Finished(Backend);

        foreach (string field in (string[])["f0", "f1", "c"])
            Assert.That(Cases.LargestGap(boxed.ReadField(field), expected.ReadField(field)), Is.LessThan(Tolerance));
    }

    // Theory has dR²/dt = -2. The centroid of a half or a quarter of a disc is 4R/3π from each straight edge.
    [TestCase(true, "ww", 0, 64)]
    [TestCase(true, "pw", 2, 0)]
    [TestCase(false, "wp", 72, 1)]
    public void APartOfADiscShrinksAsAWholeOneDoes(bool isInBoxes, string axes, double x, double y)
    {
        const double Radius = 24;
        (int[] points, double[] centre) = ([72, 64], [x, y]);
        double Offset(int[] node, int axis) => axes[axis] == 'w'
            ? node[axis] + 0.5 - centre[axis]
            : Math.IEEERemainder(node[axis] - centre[axis], points[axis]);
        Problem problem = FanChen.Labelled(
            points, 2, 180, node => double.Hypot(Offset(node, 0), Offset(node, 1)) < Radius ? 1 : 2);
        using var simulation = new Simulation(Tested(problem.WithLongSteps(), axes, isInBoxes), Backend);

        List<(double Time, double Square)> squares = [];
        foreach (double time in GrainLaws.Times(50, 180, 8))
        {
            Grain disc = GrainTable.Of(simulation.GrainsAt(time))[0];
            double square = disc.Volume * (axes == "ww" ? 4 : 2) / Math.PI;
            double inward = 4 * Math.Sqrt(square) / 3 / Math.PI;
            IEnumerable<double> centroid = centre.Zip(axes, (at, axis) => axis == 'w' ? Math.Abs(at - inward) : at);
            Assert.That(disc.Centroid, Is.EqualTo(centroid).Within(0.25));
            squares.Add((simulation.Time, square));
        }
        Assert.That(Line.Through(squares).Slope, Is.EqualTo(-2).Within(3).Percent);
    }

    // The tilt decays as exp(-π²t/20²), to under a tenth of a node. By symmetry the middle stays where it is.
    [Test]
    public void ATiltedBoundaryEndsNormalToTheWalls([Values] bool isInBoxes)
    {
        int[] points = [20, 64];
        Problem problem = FanChen.Labelled(points, 2, 180, node => node[1] - 31.5 < 0.7 * (node[0] - 9.5) ? 1 : 2);
        using Simulation simulation = Tested(problem.WithLongSteps(), "ww", isInBoxes).Finished(Backend);

        Assert.That(
            simulation.ReadField("eta").ToArray(),
            Is.EqualTo(FanChen.Nodes(points).Select(node => node[1] < 32 ? 1 : 2)));
    }

    [TestCase("ww", 40, 0.998, 128, 120)]
    [TestCase("wpw", 60, 0.995, 56, 44, 60)]
    public void BoxesAgreeWithOneWholeGridFieldAGrain(string axes, int grains, double share, params int[] points)
    {
        Problem problem = FanChen.Voronoi(points, grains, grains, points.Length == 2 ? 90 : 6).WithLongSteps();
        problem.Integrals["energy"] = Energy;
        using Simulation expected = Walled(problem, axes).Finished(new CpuBackend());
        using Simulation boxed = Tested(problem, axes, isInBoxes: true).Finished(Backend);

        Assert.That(boxed.Boxes().Select(box => box.Mirrors).Distinct().Count(), Is.EqualTo(4));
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
        // The members only decay, and their boxes shrink once they have no core. Some then leave their walls.
        Problem problem = FanChen.Voronoi([24, 20, 32], 40, 40, 6);
        problem.Fields["eta"] = problem.Fields["eta"] with { Linear = "1e-20*lap(eta)", Nonlinear = "-0.4*eta" };
        problem = Tested(problem with { Time = new() { End = 6, Dt = 1 } }, "www", isInBoxes: true);
        using var simulation = new Simulation(problem, Backend);
        (double[] labels, Box[] first) = (simulation.ReadField("eta").ToArray(), simulation.Boxes());
        simulation.Run();

        // Each step of eifg2 multiplies by 1 + z + z²/2.
        double height = Math.Pow(1 - 0.4 + 0.08, 6);
        Assert.That(simulation.Boxes().Select(box => box.Mirrors), Is.Not.EqualTo(first.Select(box => box.Mirrors)));
        for (int grain = 0; grain < first.Length; grain += 3)
        {
            double[] expected = Array.ConvertAll(labels, label => label == grain + 1 ? height : 0);
            Assert.That(Cases.LargestGap(simulation.MemberAtNodes(grain), expected), Is.LessThan(Tolerance));
        }
    }

    // Rounding leaves a part that is odd about the wall, which N cannot see to hold back. Here it could grow by e^60.
    [Test]
    public void AGrowingLinearPartKeepsBoxesMirrored()
    {
        Problem problem = FanChen.Labelled([12, 10], 2, 60, node => (node[0] / 2 + node[1] / 3) % 2);
        problem.Fields["eta"] = problem.Fields["eta"] with { Linear = "lap(eta) + eta", Nonlinear = "-eta^3" };
        problem = problem with { Time = new() { End = 60, Dt = 0.25 } };
        using Simulation boxed = Tested(problem, "ww", isInBoxes: true).Finished(Backend);

        Assert.That(boxed.BoxAtNodes(0), Is.All.EqualTo(1).Within(Tolerance));
    }

    // Only a box that meets no wall has a Nyquist mode, which the first derivatives alone would leave undamped.
    [Test]
    public void AVaryingMobilitySmoothsBoxesAwayFromTheWalls()
    {
        int[] points = [40, 40];
        Problem problem = FanChen.Labelled(points, 2, 1, node => node is [>= 18 and < 23, >= 18 and < 23] ? 1 : 2);
        double[] mobility = [.. FanChen.Nodes(points).Select(_ => 0.3)];
        problem.Arrays["M"] = () => mobility;
        problem.Fields["eta"] = problem.Fields["eta"] with { Linear = "0", Nonlinear = "div(M*grad(eta))" };
        problem = Tested(problem with { Time = new() { End = 0.5, Steps = 5 } }, "ww", isInBoxes: true);
        using Simulation varying = problem.Finished(Backend);
        problem.Fields["eta"] = problem.Fields["eta"] with { Nonlinear = "0.3*lap(eta)" };
        using Simulation uniform = (problem with { Arrays = [] }).Finished(Backend);

        Assert.That(varying.Boxes()[0].Mirrors, Is.Zero);
        Assert.That(Cases.LargestGap(varying.MemberAtNodes(0), uniform.MemberAtNodes(0)), Is.LessThan(Tolerance));
    }

    [Test]
    public void ARestoredRunHasTheSameBits([Values] bool isInBoxes)
    {
        Problem problem = Tested(FanChen.Voronoi([90, 72], 40, 9, 48).WithLongSteps(), "ww", isInBoxes);
        using var unbroken = new Simulation(problem, Backend);
        for (int step = 0; step < 5; step++)
            unbroken.Step();

        using Simulation restored = unbroken.ContinuedOn(Backend);
        unbroken.Run();
        restored.Run(_ => restored.ReadField("eta"));
        double[] Modes(Simulation of) =>
            isInBoxes ? of.AllBoxModes() : [.. Enumerable.Range(0, 9).SelectMany(member => of.Modes(0, member))];
        Assert.That(Cases.LargestGap(Modes(restored), Modes(unbroken)), Is.Zero);
        Assert.That(GrainLaws.Agreement(restored, unbroken), Is.EqualTo(1));
    }

    [TestCase(Boundary.NoFlux)]
    [TestCase(Boundary.Fixed)]
    public void GrainsThatShareMembersAgreeWithAMemberEach(Boundary walls)
    {
        Problem each = FanChen.Voronoi([128, 120], 40, 40, 240).WithLongSteps();
        each = each.Between(walls);
        Problem few = each with { Fields = new() { ["eta"] = each.Fields["eta"] with { Count = 8 } } };
        using Simulation expected = each.Finished(new CpuBackend()), shared = few.In(Precision).Finished(Backend);

        Assert.That(shared.Tracking().Moves, Is.Positive);
        Assert.That(shared.Tracking().Merges, Is.Zero);
        Assert.That(GrainLaws.Agreement(shared, expected), Is.GreaterThan(0.99));
    }

    protected static Problem Walled(Problem problem, string axes) => problem.Between(Boundaries(axes, Boundary.NoFlux));

    private static Boundary[] Boundaries(string axes, Boundary wall) =>
        [.. axes.Select(axis => axis == 'w' ? wall : Boundary.Periodic)];

    // Three grains with a varying mobility and a solute, on a grid whose nodes each copy one of a smaller grid's.
    private static Problem Coupled(int[] smaller, int[] points, Func<int[], int[]> original)
    {
        Problem problem = FanChen.Labelled(points, 3, 2, node => (original(node)[0] / 2 + original(node)[1] / 3) % 3);
        double[] mobility = [.. FanChen.Nodes(points).Select(original).Select(node => 0.1 + node.Sum() % 7 / 20.0)];
        Field eta = problem.Fields["eta"];
        problem.Arrays["M"] = () => mobility;
        problem.Definitions["wave"] = $"cos(2*pi*x/{smaller[0]})*cos(2*pi*y/{smaller[1]})";
        problem.Fields["eta"] = eta with
        {
            Nonlinear = $"(1 - c/4)*({eta.Nonlinear}) + div(M*grad(eta))/4 + 0.02*(dx(eta)*dx(c) + eta*wave)"
                + " + 0.02*eta*dy(c*dy(eta)) + 0.01*dx(dy(c*dx(dy(eta))))",
            Reassign = false,
        };
        problem.Fields["c"] = new()
        {
            Linear = "lap(c)",
            Nonlinear = "0.1*lap(sum(c*eta^2)) + 0.01*dx(sum(eta^2))^2",
            Initial = "0.5 + 0.2*wave",
        };
        problem.Integrals["energy"] = Energy;
        return problem.Deriving("sum(eta^3)", "sum(eta*dx(eta))").In(Precision.Double);
    }

    private Problem Tested(Problem problem, string axes, bool isInBoxes) =>
        Walled(isInBoxes ? problem.InBoxes() : problem, axes).In(Precision);
}
