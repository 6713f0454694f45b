using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Tests.Checks;

/// <summary>
/// The contract on the CPU, and other inputs of the same kinds, which only the host judges differently.
/// </summary>
public sealed class WarningTests : WarningContract
{
    protected override Backend Backend => new CpuBackend();

    [Test]
    public void ADiscShrinksAtItsRateOnTheSuggestedGrid()
    {
        // The disc of coarse-map-pinned, on the points that its warning gives. Its area falls by 2π Mσ t.
        Problem fine = FanChen.Labelled(
            [192, 192], 2, 600, node => FanChen.SquaredDistance([192, 192], node, 96, 96) < 3600 ? 2 : 1);
        using Simulation simulation = Sound(fine.WithLongSteps());
        Assert.That(simulation.FindGrains(0).Sizes.Min(), Is.EqualTo(Math.PI * (3600 - 2 * 600)).Within(1).Percent);
    }

    // The logistic equation has λ = -1 at u = 1. Beyond the limit the steps stay bounded, and never settle there.
    [TestCase(Scheme.Eifg1, 1.9, 2.3)]
    [TestCase(Scheme.Eifg2, 1.9, 2.3)]
    [TestCase(Scheme.Eifg3, 2.7, 3.4)]
    public void ABoundedOscillationIsAnUnstableStep(Scheme scheme, double stable, double unstable)
    {
        Problem Logistic(double step) => Cases.Of([4], "0.9", nonlinear: "u*(1 - u)") with
        {
            Time = new() { End = 300 * step, Steps = 300, Scheme = scheme },
        };

        Assert.That(Result(Logistic(stable)).Fields["u"].Max, Is.EqualTo(1).Within(1e-9));
        Assert.That(Message(Logistic(unstable), "unstable-step"), Does.Contain("\"u*(1 - u)\""));
    }

    [Test]
    public void AShockThatFormsIsUnderResolvedAlongItsOwnAxis()
    {
        Problem Burgers(int points) => Cases.Of([points, 8], "sin(2*pi*x)", "0.004*lap(u)", "-dx(u^2/2)") with
        {
            Time = new() { End = 0.5, Steps = 1000 },
        };

        Assert.That(Message(Burgers(64), "under-resolved"), Does.Match(@"domain.points = \[\d+, 8\]"));
        Result(Burgers(384));
    }

    [TestCase("uniform(-0.9, 0.9)", "u - u^3")]
    [TestCase("step(0.5 - x)", "u - u^3")]
    [TestCase("0", "step(0.5 - x) - u")]
    public void ARoughStartThatSmoothsOutIsNoFault(string initial, string nonlinear) =>
        Result(Cases.Of([64, 64], initial, "0.002*lap(u)", nonlinear) with { Time = new() { End = 5, Steps = 200 } });

    [Test]
    public void AShortTrialFromNoiseIsNoFault() =>
        Result(Cases.Coarsening(64, 64) with { Time = new() { End = 1e-4, Steps = 10 } });

    [Test]
    public void AFrontThatFillsTheBoxInTimeIsNoFault() => Assert.That(
        Result(
            Fault(
                "front-into-unstable-state",
                "domain.lower=[170]",
                "domain.upper=[230]",
                "domain.points=[256]")).Fields["u"].Min,
        Is.EqualTo(1).Within(1e-6));

    [Test]
    public void AStateThatIsUnstableOnlyToWavesIsFound()
    {
        // Swift-Hohenberg: the least stable wave grows at the rate 0.5.
        Problem problem = Cases.Of([1024], "exp(-(x - 400)^2)", "-0.5*u - 2*lap(u) - lap(lap(u))", "-u^3") with
        {
            Domain = new() { Points = [1024], Upper = [800] },
            Time = new() { End = 80, Dt = 0.25 },
        };
        Assert.That(Message(problem, "rounding-grows"), Does.Match(@"exp\(0\.[45]\d* t\)"));
    }

    // Each is the mean over the nodes of the unit square.
    [TestCase("lap(x^2 + y^3)", 2 + 3 * 63.0 / 64)]
    [TestCase("dx(t*x + x*sin(2*pi*y)*dy(cos(2*pi*y)))", 1 - Math.PI)]
    [TestCase("dxx((x - 0.5)^2)", 2)]
    [TestCase("lap(sqrt((x - 0.5)^2 + (y - 0.5)^2)^2)", 4)]
    [TestCase("dx(1/(1 + exp((x - 0.5)/0.001)))*step(0.001 - abs(x - 0.5))", -250.0 / 64)]
    public void DerivativesOfFormulasThatAreNotPeriodicAreExact(string integrand, double expected) => Assert.That(
        Result(Cases.Of([64, 64], "0") with { Integrals = new() { ["i"] = integrand } }).Integrals["i"],
        Is.EqualTo(expected).Within(1e-9));

    // A node is within rounding of the tip, where the symbolic Laplacian is 1e13. Elsewhere it is under 100.
    [Test]
    public void ADropletWithAConeAtItsCentreIsLeftToTheTransform()
    {
        Problem droplet = Cases.Of([80, 80], "lap(tanh((0.5 - sqrt((x - 0.3)^2 + (y - 0.3)^2))/0.1))") with
        {
            Domain = new() { Points = [80, 80], Lower = [-1, -1], Upper = [1, 1] },
        };
        Assert.That(droplet.Final(Backend).Max(Math.Abs), Is.InRange(70, 200));
    }

    // u' = a - b u² settles at sqrt(a/b).
    [Test]
    public void AFieldWithNoFormulaForItsSizeKeepsItsRangeInSinglePrecision(
        [Values(1e-24, 1e24)] double size, [Values] bool isGiven)
    {
        Field start = isGiven ? new() { InitialValues = () => (double[])[size / 2, size / 2] } : new() { Initial = 0 };
        Problem problem = Cases.Of([2], start with { Nonlinear = "U - (1/U)*u*u" }).In(Precision.Single) with
        {
            Parameters = new() { ["U"] = size },
            Time = new() { End = 10, Steps = 100 },
        };
        Assert.That(problem.Final(Backend), Is.All.EqualTo(size).Within(1e-3).Percent);
    }

    [Test]
    public void ACutoffBelowRoundingStillWarnsAndTheSuggestedOneWorks()
    {
        static Problem Front(string cutoff) => Fault(
            "front-into-unstable-state",
            "solver.precision=single",
            "time.end=25",
            $"fields.u.nonlinear=(u - u^3)*{cutoff}");

        const string Suggested = "step(abs(u) - 1e-5)";
        Assert.That(Message(Front("step(u - 1e-10)"), "rounding-grows"), Does.Contain(Suggested));
        Assert.That(Result(Front(Suggested)).Fields["u"].Mean, Is.EqualTo(2 * 2 * 25 / 400.0).Within(20).Percent);
    }

    [Test]
    public void WavesThatTheSchemeAmplifiesAreAnUnstableStep()
    {
        Problem Wave(Scheme scheme) => Cases.Of([64], "exp(sin(2*pi*x))", nonlinear: "-dx(u)") with
        {
            Time = new() { End = 0.88, Steps = 110, Scheme = scheme },
        };

        using var simulation = new Simulation(Wave(Scheme.Eifg2), Backend);
        simulation.Run();
        Assert.That(simulation.Warnings, Has.One.Message.Contains("For waves, use eifg3"));
        Assert.That(Result(Wave(Scheme.Eifg3)).Fields["u"].Max, Is.EqualTo(Math.E).Within(0.01));
    }

    [Test]
    public void AJumpThatCannotBeTakenSymbolicallyIsNamed()
    {
        Assert.That(
            Message(Cases.Of([64], "0", "lap(u)", "dx(step(x - 0.5))"), "not-periodic"),
            Does.Contain("fields.u.nonlinear"));
        Assert.That(
            Message(Cases.Of([64], new Field { Linear = "lap(u)", Exact = "exp(-t)*sin(x)" }), "not-periodic"),
            Does.Contain("fields.u.exact"));
    }

    [Test]
    public void SpeciesInAFamilyAreNoGrains() => Assert.That(
        Message(
            Cases.Of([32], new Field { Count = 3, Linear = "lap(u)", Initial = "0.1 + uniform(0, 0.01)" }),
            "no-grains"),
        Does.Contain("grains = false"));

    [TestCase("300 + 1e-3*sin(2*pi*x)", 10, "two digits")]
    [TestCase("1e-32*sin(2*pi*x)", 10, "at most 1e-32")]
    [TestCase("sin(2*pi*x)", 400_000, "400000 steps")]
    public void TheLimitsOfSinglePrecisionAreNamedAtTheStart(string initial, long steps, string words)
    {
        Problem problem = Cases.Of([16], initial, "0.01*lap(u)") with { Time = new() { End = 1, Steps = steps } };
        using Simulation single = new(problem.In(Precision.Single), Backend), inDouble = new(problem, Backend);
        Assert.That(
            single.Warnings.Single(), Has.Property("Kind").EqualTo("single-precision").And.Message.Contains(words));
        Assert.That(inDouble.Warnings, Is.Empty);
    }

    [Test]
    public void AWarningComesOnceAndAtTheSameTimeThroughResumes()
    {
        Problem problem = Fault("coarse-map-pinned");
        List<Warning> warnings = [];
        var simulation = new Simulation(problem, Backend);
        while (!simulation.IsFinished)
        {
            using Simulation leg = simulation;
            for (int step = 0; step < 150; step++)
                leg.Step();
            warnings.AddRange(leg.Warnings);
            simulation = leg.ContinuedOn(Backend);
        }
        simulation.Dispose();
        Assert.That(warnings.Single().Message, Is.EqualTo(Message(problem, "under-resolved")));
    }

    [Test]
    public void TheChecksChangeNoBit()
    {
        Problem problem = Cases.Coarsening(16, 16) with { Time = new() { End = 3, Steps = 300 } };
        var plan = new SimulationPlan(Eifg.Problems.Model.Compile(problem));
        using var bare = new Eifg.Stepping.Solver(plan.Solver, plan.Plan, Backend, plan.Starting);
        bare.Start(_ => throw new InvalidOperationException());
        while (!bare.Clock.IsFinished)
            bare.Stepper.Step();
        using var simulation = new Simulation(problem, Backend);
        simulation.Run();

        double[] modes = new double[simulation.Modes().Length];
        bare.ReadModes(0, 0, 0, modes);
        Assert.That(simulation.Modes(), Is.EqualTo(modes));
    }

    [TestCase("-(-lap(u))^0.75", "0", "fraclap(u, s)")]
    [TestCase("0", "dt(u)", "u_t = linear + nonlinear")]
    public void HintsDoNotLeadToAnotherEquation(string linear, string nonlinear, string words) => Assert.That(
        () => new Simulation(Cases.Of([8], "0", linear, nonlinear), Backend),
        Throws.InstanceOf<InputException>().With.Message.Contains(words));
}
