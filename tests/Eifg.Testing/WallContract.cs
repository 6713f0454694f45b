namespace Eifg.Testing;

/// <summary>What every backend and precision must do between walls. The box is π long on each axis.</summary>
public abstract class WallContract
{
    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    private double Tolerance => Reference.Tolerance(Precision);

    // The coarse axes fill their last modes, and 29 is a prime that takes Bluestein's method.
    [TestCase("6F 7N 10F")]
    [TestCase("29F 8P 5N")]
    public void ARunEqualsTheMirroredPeriodicOne(string shape) =>
        Assert.That(Mirrored.Gap(shape, Backend, new() { Precision = Precision }), Is.LessThan(Tolerance));

    [Test]
    public void WallValuesAndASteadyFieldFollowTheirExactSolutionsAndResumeToTheBit()
    {
        Boundary[] mixed = [Boundary.Fixed, Boundary.NoFlux];
        Problem problem = Box(
            [12, 9],
            Boundary.Fixed,
            ("u", new Field { Rhs = "lap(u)/2 + G", WallValue = "t*G", Initial = "sin(x)*sin(y)" }),
            ("last", new Field { Rhs = "lap(last)/225", Initial = "sin(12*x)*sin(9*y)" }),
            ("s", new Field { Rhs = "lap(s)/5", Boundary = mixed, Initial = "sin(2*x)*cos(y)" }),
            ("p", new Field { Rhs = "lap(p) + 5*s", Steady = true, Boundary = mixed, WallValue = "t + x/3" }),
            ("q", new Field { Rhs = "(p - t - x/3)*exp(t)", Boundary = mixed, Initial = 0 }))
            .Deriving("dx(u)", "dy(dx(p))/2", "lap(u^2)/8");
        problem.Definitions["G"] = "(1 + x + x*y)/10";
        using var unbroken = new Simulation(problem, Backend);
        unbroken.Step();
        using Simulation resumed = unbroken.ContinuedOn(Backend);
        unbroken.Run();
        resumed.Run();

        static double U(double x, double y) => (1 + x + x * y) / 10 + Math.Sin(x) * Math.Sin(y) / Math.E;
        static double Ux(double x, double y) => (1 + y) / 10 + Math.Cos(x) * Math.Sin(y) / Math.E;
        static double Uy(double x, double y) => x / 10 + Math.Sin(x) * Math.Cos(y) / Math.E;
        (string Name, Func<double, double, double> Exact)[] fields =
        [
            ("u", U),
            ("last", (x, y) => Math.Sin(12 * x) * Math.Sin(9 * y) / Math.E),
            ("p", (x, y) => 1 + x / 3 + Math.Sin(2 * x) * Math.Cos(y) / Math.E),
            ("q", (x, y) => Math.Sin(2 * x) * Math.Cos(y)),
            ("f0", Ux),
            ("f1", (x, y) => -Math.Cos(2 * x) * Math.Sin(y) / Math.E),
            ("f2", (x, y) => (Ux(x, y) * Ux(x, y) + Uy(x, y) * Uy(x, y)) / 4
                - U(x, y) * Math.Sin(x) * Math.Sin(y) / (2 * Math.E)),
        ];
        foreach ((string name, Func<double, double, double> exact) in fields)
        {
            Assert.That(unbroken.GapTo(name, exact), Is.LessThan(Tolerance), name);
            Assert.That(resumed.ReadField(name).ToArray(), Is.EqualTo(unbroken.ReadField(name).ToArray()), name);
        }
    }

    // Neither the drift nor the noise is 0 at the walls, and still nothing crosses them. The other two fields
    // settle to a variance of 1 at each node.
    [Test]
    public void NoFluxConservesMassAndNoiseSettlesToItsVariance()
    {
        const int Nodes = 64 * 45;
        const string Drift = "lap(c) - dx((1 + x)*c)/9 + dy(c^2)/9";
        Problem problem = Box(
            [64, 45],
            Boundary.NoFlux,
            ("c", new Field { Rhs = Drift, ConservedNoise = "(1 + y)/99", Initial = "1 + x/9" }),
            ("u", new Field { Rhs = "-20*u", Noise = "sqrt(40*V)", Boundary = [Boundary.Fixed], Initial = 0 }),
            ("d", new Field { Rhs = "20*lap(d)", ConservedNoise = "sqrt(40*V)*(1 + 1e-9*x)", Initial = 0 }));
        problem.Parameters["V"] = Math.PI * Math.PI / Nodes;
        using var simulation = new Simulation(problem, Backend);
        double[] first = simulation.ReadField("c").ToArray();
        simulation.Run();

        double[] c = simulation.ReadField("c").ToArray();
        Assert.That(c.Average(), Is.EqualTo(1 + Math.PI / 18).Within(Tolerance));
        Assert.That(Cases.LargestGap(c, first), Is.GreaterThan(0.1));
        foreach (string name in (string[])["u", "d"])
        {
            Assert.That(
                simulation.ReadField(name).ToArray().Average(value => value * value),
                Is.EqualTo(1).Within(4 * Math.Sqrt(2.0 / Nodes)),
                name);
        }
    }

    [Test]
    public void GivenValuesArraysAndMembersKeepTheirNodes()
    {
        double[] values = [.. Enumerable.Range(0, 35 * 4 * 3).Select(node => node * node % 11 / 11.0)];
        Problem problem = Box(
            [35, 4, 3],
            Boundary.Fixed,
            ("u", new Field { Rhs = "A", WallValue = "y*z/9", InitialValues = () => values }),
            ("e", new Field { Count = 2, Grains = false, Rhs = "index*A", WallValue = "t", Initial = 0 }));
        problem.Arrays["A"] = () => values;
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();

        double[] twice = [.. values.Select(value => 2 * value)];
        Assert.That(Cases.LargestGap(simulation.ReadField("u"), twice), Is.LessThan(Tolerance));
        Assert.That(Cases.LargestGap(simulation.ReadField("e"), [.. values, .. twice]), Is.LessThan(Tolerance));
    }

    private Problem Box(int[] points, Boundary boundary, params (string Name, Field Field)[] fields) => new Problem
    {
        Domain = new Domain { Points = points, Upper = [.. points.Select(_ => (Formula)"pi")], Boundary = [boundary] },
        Fields = new(fields.ToDictionary()),
        Time = new TimeSettings { End = 1, Steps = 10 },
    }.In(Precision);
}
