using Eifg.Cpu;

namespace Eifg.Testing;

/// <summary>
/// What every backend and precision must do with noise. The seed is fixed, and a mean of n squared normal numbers may
/// be off by four of its standard deviations, 4 √(2/n).
/// </summary>
public abstract class NoiseContract
{
    private const int Side = 96, Nodes = Side * Side;
    private const double Spacing = 0.5, CellVolume = Spacing * Spacing;

    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    // The steps are far longer than the shortest waves' lifetimes, and about as long as the longest ones'.
    [Test]
    public void BothNoisesSettleToTheirVarianceAndSpectrum([Values(Scheme.Eifg2, Scheme.Eifg3)] Scheme scheme)
    {
        Problem problem = Square(
            new TimeSettings { End = 400, Steps = 16, Scheme = scheme },
            ("u", new Field { Rhs = "-u/50", Noise = 3, Initial = 0 }),
            ("v", new Field { Rhs = "(lap(v) - v/2)/25 + dx(v)", Noise = 3, Initial = 0 }),
            ("c", new Field { Rhs = "lap(c)", ConservedNoise = 3, Initial = 1 }),
            ("d", new Field { Rhs = "lap(d)", ConservedNoise = "3 + 1e-9*sin(2*pi*x/48)", Initial = 1 }));
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();

        double[] u = simulation.ReadField("u").ToArray();
        double variance = 9 / (2 * 0.02 * CellVolume);
        Assert.That(u.Average(value => value * value) / variance, Is.EqualTo(1).Within(Spread(Nodes)));
        Assert.That(
            u.Average(value => Math.Pow(value * value / variance, 2)),
            Is.EqualTo(3).Within(4 * Math.Sqrt(96.0 / Nodes)));
        AssertSpectrum(simulation, field: 1, k2 => 9 / (2 * (k2 + 0.5) / 25));
        foreach (int conserved in (int[])[2, 3])
        {
            AssertSpectrum(simulation, conserved, _ => 9 / 2.0);
            Assert.That(simulation.Modes(conserved)[0], Is.EqualTo(1).Within(1e-15));
        }

        Assert.That(simulation.Warnings, Is.Empty);
    }

    // In Stratonovich's sense, the mean would grow by exp(σ²t/2ΔV) = 1.28.
    [Test]
    public void MultiplicativeNoiseIsItosAndResumesToTheBit()
    {
        Problem problem = Square(
            new TimeSettings { End = 1, Steps = 20 }, ("u", new Field { Noise = "u/sqrt(8)", Initial = 1 }));
        problem.Fields["e"] = new Field { Count = 2, Grains = false, Noise = "index", Initial = 0 };
        using var unbroken = new Simulation(problem, Backend);
        for (int step = 0; step < 7; step++)
            unbroken.Step();
        using Simulation resumed = unbroken.ContinuedOn(Backend);
        unbroken.Run();
        resumed.Run();

        double[] u = unbroken.ReadField("u").ToArray(), e = unbroken.ReadField("e").ToArray();
        Assert.That(resumed.ReadField("u").ToArray(), Is.EqualTo(u));
        Assert.That(u.Average(), Is.EqualTo(1).Within(4 * Math.Sqrt((Math.Exp(0.5) - 1) / Nodes)));
        Assert.That(e[Nodes..].Average(value => value * value) * CellVolume / 4, Is.EqualTo(1).Within(Spread(Nodes)));
        Assert.That(e[..Nodes].Zip(e[Nodes..], (a, b) => a * b).Average() * CellVolume / 2, Is.Zero.Within(4.0 / Side));
    }

    // The smaller grid is stored with its axes in another order, and is solved on the CPU with another step.
    [Test]
    public void TheDrawsDependOnTheSeedTheFieldTheStepAndThePlaceAlone()
    {
        static Problem Walk(int[] points, double end) => new()
        {
            Domain = new Domain { Points = points, Upper = [.. points.Select(count => (Formula)count)] },
            Fields = { ["u"] = new Field { Noise = "1/sqrt(T)", Initial = 0 } },
            Parameters = { ["T"] = end },
            Time = new TimeSettings { End = end, Steps = 3, Scheme = end == 1 ? Scheme.Eifg1 : Scheme.Eifg3 },
        };
        double[] large = Walk([40, 3, 33], 1).In(Precision).Final(Backend);
        double[] small = Walk([36, 2, 5], 7).Final(new CpuBackend());
        double[] corner = [.. FanChen.Nodes([36, 2, 5]).Select(at => large[(at[0] * 3 + at[1]) * 33 + at[2]])];
        Assert.That(Cases.LargestGap(corner, small), Is.LessThan(Precision == Precision.Double ? 1e-12 : 1e-4));

        Problem other = Walk([36, 2, 5], 7) with { Solver = new SolverSettings { Seed = 2 } };
        Assert.That(Cases.LargestGap(other.Final(new CpuBackend()), small), Is.GreaterThan(1));
    }

    // In SI units, u² is beyond single precision. Its mean is σ²t/ΔV, which v adds up in Euler's steps.
    [Test]
    public void AFieldThatNoiseDrivesFromZeroMayHaveAnySize()
    {
        Problem problem = Square(
            new TimeSettings { End = 1, Steps = 4, Scheme = Scheme.Eifg1 },
            ("u", new Field { Noise = 1e25, Initial = 0 }),
            ("v", new Field { Rhs = "1e-25*u^2", Initial = 0 }));
        double expected = 1e25 / CellVolume * (0 + 1 + 2 + 3) / 16;
        Assert.That(problem.Final(Backend, "v").Average() / expected, Is.EqualTo(1).Within(Spread(Nodes)));
    }

    private static double Spread(double samples) => 4 * Math.Sqrt(2 / samples);

    // The volume times |û|² is compared with the expected spectrum in rings of |k|, and at the Nyquist modes.
    private static void AssertSpectrum(Simulation simulation, int field, Func<double, double> expected)
    {
        const int Columns = Side / 2 + 1;
        double[] modes = simulation.Modes(field);
        IEnumerable<IGrouping<int, double>> rings =
            from mode in Enumerable.Range(1, Side * Columns - 1)
            let m = (X: Math.Min(mode / Columns, Side - mode / Columns), Y: mode % Columns)
            let size = double.Hypot(m.X, m.Y)
            let power = Nodes * CellVolume * (Math.Pow(modes[2 * mode], 2) + Math.Pow(modes[2 * mode + 1], 2))
            group power / expected(Math.Pow(2 * Math.PI * size / (Side * Spacing), 2))
                by Math.Max(m.X, m.Y) == Side / 2 ? -1 : Math.Min((int)size / 12, 3);
        foreach (IGrouping<int, double> ring in rings)
        {
            // A mode has two normal parts, but half of the Nyquist modes that are stored repeat others.
            double samples = ring.Count() * (ring.Key < 0 ? 1 : 2);
            Assert.That(ring.Average(), Is.EqualTo(1).Within(Spread(samples)), $"field {field}, ring {ring.Key}");
        }
    }

    private Problem Square(TimeSettings time, params (string Name, Field Field)[] fields) => new Problem
    {
        Domain = new Domain { Points = [Side, Side], Upper = [Side * Spacing, Side * Spacing] },
        Fields = new(fields.ToDictionary()),
        Time = time,
    }.In(Precision);
}
