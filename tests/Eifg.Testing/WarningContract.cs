using Eifg.IO;

namespace Eifg.Testing;

/// <summary>
/// A run that is wrong must say so, on every backend, and taking its advice must give the right value. The head of each
/// file in tests/cases/faults gives that value and its source.
/// </summary>
public abstract class WarningContract
{
    protected abstract Backend Backend { get; }

    [Test]
    public void ACoarseGridIsNamedWithPointsThatDo() => Assert.That(
        Message(Fault("coarse-map-pinned", "time.end=40"), "under-resolved"),
        Does.Match(@"field 'eta' at t = \d+.*domain.points = \[(192|224), (192|224)\]"));

    [Test]
    public void ASawtoothIsToldFromARoughStart()
    {
        const string File = "varying-diffusivity-sawtooth";
        Assert.That(Message(Fault(File), "under-resolved"), Does.Contain("div(D*grad(u))"));
        FieldSummary u =
            Result(Fault(File, "fields.u.rhs=div(D*grad(u))", "fields.u.stabilizer=1.5*lap(u)")).Fields["u"];
        Assert.That(new[] { u.Min, u.Max }, Is.EqualTo([0.05124, 0.10367]).Within(1e-4));
    }

    [Test]
    public void AnUnstableStepIsNamedWithItsStiffTerm()
    {
        const string File = "unstable-but-finished";
        Assert.That(Message(Fault(File), "unstable-step"), Does.Match(@"field 'w' at t = 1.*""10/3\*lap\(w\)"""));
        Assert.That(
            Result(Fault(File, "fields.w.linear=10/3*lap(w) - w", "fields.w.nonlinear=0")).Fields["w"].Max,
            Is.EqualTo(0.377747).Within(1e-6));
    }

    [Test]
    public void StiffnessUnderErrorControlIsNamed()
    {
        Assert.That(
            Message(Fault("stiff-nonlinear", "time.end=1.5"), "stiff"),
            Does.Contain("\"lap(3*u*v - A*u)\" in fields.u.nonlinear").And.Contain("A*lap(u)"));
        using Simulation stabilised = Sound(Fault("stiff-nonlinear", "parameters.A=0.5"));
        Assert.That(stabilised.Steps, Is.LessThan(1000));
    }

    [Test]
    public void RoundingThatGrowsAheadOfAFrontIsNamed()
    {
        const string File = "front-into-unstable-state";
        Assert.That(
            Message(Fault(File), "rounding-grows"),
            Does.Contain("u = 0.").And.Contain("exp(1 t)").And.Not.Contain("blow"));

        // The cutoff slows the front by π²/ln²(1e-10), which is under 1% (Brunet and Derrida, 1997).
        Assert.That(
            Result(Fault(File, "fields.u.nonlinear=(u - u^3)*step(abs(u) - 1e-10)")).Integrals["square"],
            Is.EqualTo(191).Within(1).Percent);
    }

    [Test]
    public void TheSlopeOfARampIsTakenSymbolically()
    {
        Diagnostics end = Result(Fault("ramp-derivative"));
        Assert.That(end.Integrals["centre"], Is.EqualTo(-4).Within(1e-5));
        Assert.That(end.Fields["c"].Max, Is.EqualTo(1 / Math.Sqrt(10 * Math.PI)).Within(1e-5));
    }

    [Test]
    public void AProductThatJumpsIsNamedOnlyIfTheFieldReachesTheFace()
    {
        const string Drift = "fields.c.nonlinear=dx(x*c)";
        Assert.That(
            Message(Fault("ramp-derivative", Drift, "fields.c.initial=1", "time.end=0.01"), "not-periodic"),
            Does.Contain("fields.c.nonlinear differentiates along x"));

        // An Ornstein-Uhlenbeck process, whose variance falls from 1 to 1/2.
        Assert.That(
            Result(
                Fault("ramp-derivative", Drift, "time.end=1", "domain.lower=[-8]", "domain.upper=[8]")).Fields["c"].Max,
            Is.EqualTo(1 / Math.Sqrt(Math.PI * (1 + Math.Exp(-2)))).Within(1e-4));
    }

    [Test]
    public void NoiseIsSharedThroughAFieldAndNotThroughADefinition()
    {
        Assert.That(Message(Fault("shared-noise"), "shared-noise"), Does.Contain("\"1 - a\""));
        Diagnostics end = Result(Fault("shared-noise", "fields.b.initial=1 - a"));
        Assert.That(end.Integrals["defect"], Is.LessThan(1e-24));
        Assert.That(end.Fields["b"].Max, Is.EqualTo(0.6).Within(1e-3));
    }

    [Test]
    public void AnIntegralThatIsNotFiniteIsNaNAndTheRunGoesOn()
    {
        using var simulation = new Simulation(Fault("pure-phase-energy"), Backend);
        List<double> energies = [];
        simulation.Run(row => energies.Add(row.Integrals["energy"]));
        Assert.That(energies, Has.Count.GreaterThan(10).And.All.NaN);
        Assert.That(
            simulation.Warnings.Single().Message,
            Does.Contain("'energy' is not finite at t = 0,").And.Contain("xlogx(c)"));
        Assert.That(
            Result(Fault("pure-phase-energy", "integrals.energy=xlogx(c) + xlogx(1 - c)")).Integrals["energy"],
            Is.Zero);
    }

    [Test]
    public void SinglePrecisionWorksInSiUnits() =>
        Assert.That(Result(Fault("si-single-underflow")).Fields["c"].Max, Is.EqualTo(0.5060653).Within(2e-6));

    // Each is one problem in two sets of units: those of its own scales, and SI. The field's unit is U.
    [TestCase("-M*kappa*lap(lap(u))", "M*lap(W*(u^3 - u))", 1)]
    [TestCase("-M*kappa*lap(lap(u))", "M*lap(W*(u^3/U^2 - u))", 1e28)]
    [TestCase("-M*kappa*lap(lap(u))", "-M*kappa*dx((u^3/U^3 - 1)*dx(lap(u))) + M*W*U^2.5*lap(-1/u^1.5)/9", 1e-9)]
    public void ErrorControlInSinglePrecisionDoesNotDependOnUnits(string linear, string nonlinear, double size)
    {
        Problem InUnits(double length, double mobility, double energy, double unit) => new()
        {
            Domain = new Domain { Points = [32, 16], Upper = [24 * length, 8 * length] },
            Parameters = { ["h"] = length, ["M"] = mobility, ["W"] = energy, ["kappa"] = "W*h^2", ["U"] = unit },
            Definitions = { ["start"] = "U*(0.9 + 0.1*cos(pi*x/(12*h))*sin(pi*y/(4*h)))" },
            Fields = { ["u"] = new() { Linear = linear, Nonlinear = nonlinear, Initial = "start" } },
            Time = new TimeSettings { End = "h^2/(M*W)", Tolerance = 1e-5, Scheme = Scheme.Eifg3 },
            Integrals = { ["bending"] = "h^2*lap(u)^2/U^2 + abs(lap(lap(u)))*h^2/U" },
        };

        using Simulation expected = new(InUnits(1, 1, 1, 1), new Cpu.CpuBackend());
        expected.Run();
        using Simulation actual = Sound(InUnits(1e-9, 1e-30, 1e9, size).In(Precision.Single));
        Assert.That(
            Cases.LargestGap([.. actual.ReadField("u").ToArray().Select(u => u / size)], expected.ReadField("u")),
            Is.LessThan(Reference.Tolerance(Precision.Single)));
        Assert.That(
            actual.Measure().Integrals["bending"],
            Is.EqualTo(expected.Measure().Integrals["bending"]).Within(1).Percent);
    }

    [Test]
    public void GrainsInBoxesDoNotDependOnUnits()
    {
        Problem plain = FanChen.Voronoi([72, 64], 12, 1, 24).AsInExamples();
        Problem si = plain with
        {
            Domain = plain.Domain with { Upper = [72e-9, 64e-9] },
            Parameters =
                new() { ["width"] = 4e-9, ["L"] = "4e-30/(3*width)", ["mu"] = "6/width", ["kappa"] = "3*width/4" },
            Time = plain.Time with { End = 24e12 },
        };
        using Simulation expected = Sound(plain), actual = Sound(si);
        Assert.That(GrainLaws.Agreement(actual, expected), Is.GreaterThan(0.999));
    }

    private protected static Problem Fault(string name, params string[] settings) =>
        CaseFile.Read(Repository.PathOf($"tests/cases/faults/{name}.toml"), settings).Problem;

    /// <summary>The one warning of a run, which must be of this kind.</summary>
    private protected string Message(Problem problem, string kind)
    {
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();
        Assert.That(simulation.Warnings.Select(warning => warning.Kind), Is.EqualTo([kind]));
        return simulation.Warnings[0].Message;
    }

    /// <summary>The last diagnostics of a run that must not warn.</summary>
    private protected Diagnostics Result(Problem problem)
    {
        using Simulation simulation = Sound(problem);
        return simulation.Measure();
    }

    private protected Simulation Sound(Problem problem)
    {
        var simulation = new Simulation(problem, Backend);
        simulation.Run();
        Assert.That(simulation.Warnings, Is.Empty);
        return simulation;
    }
}
