namespace Eifg.Testing;

/// <summary>
/// What every backend and precision must do with multipliers, vectors, arrays and plain families. A test has many
/// fields in one simulation, since a device compiles each simulation anew.
/// </summary>
public abstract class EquationContract
{
    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    private double Tolerance => Reference.Tolerance(Precision);

    // With k = (2, -3), the wave cos(k·x) is multiplied by each symbol.
    [Test]
    public void EachMultiplierActsOnASingleModeAsItsSymbolSays()
    {
        (string Formula, Func<double, double, double> Exact)[] cases =
        [
            ("fraclap(u, 0.75)/7", (x, y) => Math.Pow(13, 0.75) / 7 * Math.Cos(2 * x - 3 * y)),
            ("invlap(u) + mean(u^2)", (x, y) => -Math.Cos(2 * x - 3 * y) / 13 + 0.75),
            ("fourier(kx*ky/k2, u) + fourier(exp(-k2/9), u)",
                (x, y) => (Math.Exp(-13.0 / 9) - 6.0 / 13) * Math.Cos(2 * x - 3 * y) + 0.5),
            ("fourier(kx*ky/30 + 1, cos(6*x)*cos(5*y))", (x, y) => Math.Cos(6 * x) * Math.Cos(5 * y)),
            ("dot(grad(u), 2*grad(u) - grad(sin(x)))/26",
                (x, y) => Math.Pow(Math.Sin(2 * x - 3 * y), 2) + Math.Sin(2 * x - 3 * y) * Math.Cos(x) / 13),
            ("div(cos(y)*grad(u))/13",
                (x, y) => -Math.Cos(y) * Math.Cos(2 * x - 3 * y) - 3 * Math.Sin(y) * Math.Sin(2 * x - 3 * y) / 13),
        ];
        Problem problem = Periodic([12, 10], new Field { Initial = "0.5 + cos(2*x - 3*y)" })
            .Deriving([.. cases.Select(each => each.Formula)]);
        using var simulation = new Simulation(problem, Backend);
        foreach ((int i, (string formula, Func<double, double, double> exact)) in cases.Index())
            Assert.That(simulation.GapTo($"f{i}", exact), Is.LessThan(Tolerance), formula);
    }

    [Test]
    public void ALinearPartWithAnySymbolIsIntegratedExactly()
    {
        const string Start = "0.5 + cos(2*x - 3*y)";
        Problem problem = Periodic([12, 10], new Field { Rhs = "-fraclap(u, 0.75)/7", Initial = Start }) with
        {
            Time = new TimeSettings { End = 1, Steps = 3 },
        };
        problem.Fields["wave"] = new Field { Rhs = "dy(dxx(wave)) - dx(wave) + lap(wave)/13 + 1", Initial = Start };
        problem.Fields["rossby"] = new Field { Rhs = "13*dx(invlap(rossby)) + mean(rossby) - rossby", Initial = Start };
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();

        static Func<double, double, double> Wave(double mean, double decay, double phase) =>
            (x, y) => mean + Math.Exp(-decay) * Math.Cos(2 * x - 3 * y + phase);
        Assert.That(simulation.GapTo("u", Wave(0.5, Math.Pow(13, 0.75) / 7, 0)), Is.LessThan(Tolerance));
        Assert.That(simulation.GapTo("wave", Wave(1.5, 1, 12 - 2)), Is.LessThan(Tolerance));
        Assert.That(simulation.GapTo("rossby", Wave(0.5, 1, -2)), Is.LessThan(Tolerance));
    }

    [Test]
    public void AKdvSolitonKeepsItsShapeAndSpeedUnderErrorControl()
    {
        var problem = new Problem
        {
            Domain = new Domain { Points = [256], Lower = [-25], Upper = [25] },
            Fields = { ["u"] = new Field { Rhs = "-6*u*dx(u) - dx(dxx(u))", Initial = "sech((x + 2)/2)^2/2" } },
            Time = new TimeSettings { End = 4, Tolerance = 1e-6, Scheme = Scheme.Eifg3 },
        };
        using var simulation = new Simulation(problem.In(Precision), Backend);
        simulation.Run();
        Assert.That(simulation.GapTo("u", (x, _) => 0.5 / Math.Pow(Math.Cosh((x - 2) / 2), 2)), Is.LessThan(2e-5));
        Assert.That(simulation.Warnings, Is.Empty);
    }

    // The vortex does not advect its own vorticity, but it does carry the dye c round, along the curves of constant w.
    // So c = w² stays as it is, while a wrong velocity would move it. The marker m gathers that velocity.
    [Test]
    public void TheTaylorGreenVortexDecaysAtItsViscousRate()
    {
        Problem problem = Periodic([16, 16], new Field()) with
        {
            Definitions = new() { ["vx"] = "-dy(invlap(w))", ["vy"] = "dx(invlap(w))" },
            Fields = new()
            {
                ["w"] = new Field { Rhs = "0.1*lap(w) - vx*dx(w) - vy*dy(w)", Initial = "2*sin(x)*sin(y)" },
                ["c"] = new Field { Rhs = "-vx*dx(c) - vy*dy(c)", Initial = "w^2/4" },
                ["m"] = new Field { Rhs = "vx - 0.2*m", Initial = 0 },
            },
            Time = new TimeSettings { End = 1, Steps = 40, Scheme = Scheme.Eifg3 },
        };
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();
        double decay = Math.Exp(-0.2);
        Assert.That(simulation.GapTo("w", (x, y) => 2 * decay * Math.Sin(x) * Math.Sin(y)), Is.LessThan(Tolerance));
        Assert.That(simulation.GapTo("c", (x, y) => Math.Pow(Math.Sin(x) * Math.Sin(y), 2)), Is.LessThan(Tolerance));
        Assert.That(simulation.GapTo("m", (x, y) => decay * Math.Sin(x) * Math.Cos(y)), Is.LessThan(1e-9 + Tolerance));
    }

    [Test]
    public void ADivergenceConservesMassAndDampsEveryModeAsTheLaplacianDoes()
    {
        double[] twos = [.. Enumerable.Repeat(2.0, 8 * 6)];
        Problem problem = Periodic(
            [8, 6],
            new Field
            {
                Rhs = "div((1.1 - u^2)*grad(u^3 - u - lap(u)))/100",
                Stabilizer = "-lap(lap(u))/100",
                Initial = "uniform(-0.5, 0.9)",
            }).Deriving("(div(D*grad(u)) - 2*lap(u))/25");
        problem.Arrays["D"] = () => twos;
        using var simulation = new Simulation(problem, Backend);
        Assert.That(simulation.GapTo("f0", (_, _) => 0), Is.LessThan(Tolerance));

        // Mode 0 is the mean.
        (double before, double[] first) = (simulation.Modes()[0], simulation.ReadField("u").ToArray());
        simulation.Run();
        Assert.That(simulation.Modes()[0], Is.EqualTo(before));
        Assert.That(Cases.LargestGap(simulation.ReadField("u"), first), Is.GreaterThan(0.1));
    }

    // The short last axis makes the stored order differ from the user's.
    [Test]
    public void AnArrayReachesFormulasExactlyAndSurvivesAResume()
    {
        double[] mask = [.. Enumerable.Range(0, 36 * 5 * 3).Select(node => node * node % 7 % 3 * 0.25)];
        Problem problem = Cases.Of([36, 5, 3], new Field { Rhs = "step(A) - u", Initial = "sqrt(A)" }).Deriving("A");
        problem.Arrays["A"] = () => mask;
        problem.Fields["e"] = new Field { Count = 2, Grains = false, Rhs = "index*A", Initial = 0 };
        using var first = new Simulation(problem.In(Precision), Backend);
        first.Step();
        using Simulation simulation = first.ContinuedOn(Backend);
        simulation.Run();

        Assert.That(simulation.ReadField("f0").ToArray(), Is.EqualTo(mask));
        double[] expected = [.. mask.Select(a => Math.Sign(a) + (Math.Sqrt(a) - Math.Sign(a)) / Math.E)];
        Assert.That(Cases.LargestGap(simulation.ReadField("u"), expected), Is.LessThan(Tolerance));
        Assert.That(
            Cases.LargestGap(simulation.ReadField("e"), [.. mask, .. mask.Select(a => 2 * a)]), Is.LessThan(Tolerance));
    }

    [Test]
    public void TheMembersOfAPlainFamilyKnowTheirIndex([Values(1, 6)] int rows)
    {
        Problem problem = Periodic([64, rows], new Field { Initial = "1 - sum(index*e)/6" });
        problem.Fields["e"] = new Field
        {
            Count = 3,
            Grains = false,
            Rhs = "lap(e)/9 + index - index*mean(e)",
            Initial = "1 + cos(index*x)",
        };
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();

        IEnumerable<double> expected =
            from index in Enumerable.Range(1, 3)
            from node in Enumerable.Range(0, 64 * rows)
            select 1 + Math.Exp(-index * index / 9.0) * Math.Cos(index * Math.PI * (node / rows) / 32);
        Assert.That(Cases.LargestGap(simulation.ReadField("e"), [.. expected]), Is.LessThan(Tolerance));
        Assert.That(
            simulation.GapTo("u", (x, _) => -(Math.Cos(x) + 2 * Math.Cos(2 * x) + 3 * Math.Cos(3 * x)) / 6),
            Is.LessThan(Tolerance));
    }

    private Problem Periodic(int[] points, Field u) => Cases.Of(points, u).In(Precision) with
    {
        Domain = new Domain { Points = points, Upper = [.. points.Select(_ => (Formula)"2*pi")] },
    };
}
