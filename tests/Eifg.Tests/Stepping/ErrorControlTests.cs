using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Tests.Stepping;

[TestFixture(Scheme.Eifg2)]
[TestFixture(Scheme.Eifg3)]
public sealed class ErrorControlTests(Scheme scheme)
{
    private static readonly CpuBackend Cpu = new();

    [Test]
    public void NoStepErrsByMoreThanTheTolerance([Values] Precision precision)
    {
        // The logistic equation's flow is known, so each step's true error is.
        const double Tolerance = 1e-4;
        using Simulation simulation = Start(Cases.Of([4], "0.001", nonlinear: "20*u*(1 - u)").In(precision), Tolerance);
        while (!simulation.IsFinished)
        {
            double before = simulation.ReadField("u")[0];
            simulation.Step();
            double exact = 1 / (1 + (1 / before - 1) * Math.Exp(-20 * simulation.LastStepSize));
            Assert.That(simulation.ReadField("u")[0], Is.EqualTo(exact).Within(Tolerance * exact));
        }
        Assert.That(simulation.Steps, Is.LessThan(1000));
    }

    [Test]
    public void AForcingThatSwitchesOnIsFoundWhereverItFalls([Values(0, 1)] double initial)
    {
        const double Tolerance = 1e-6;
        for (double on = 0.5; on < 0.55; on += 0.007)
        {
            Problem problem = Cases.Of([4], new Field { Initial = initial, Nonlinear = "step(t - on)" });
            problem.Parameters["on"] = on;
            using Simulation simulation = Finished(problem, Tolerance);
            Assert.That(simulation.ReadField("u")[0], Is.EqualTo(initial + 1 - on).Within(3 * Tolerance));
            Assert.That(simulation.RejectedSteps, Is.GreaterThan(0));
        }
    }

    [TestCase("0", 0)]
    [TestCase("200*sin(200*t)", 0.5128123249929941)]
    [TestCase("4*t^3", 1)]
    public void AZeroStateIsStartedAccurately(string forcing, double expected)
    {
        using Simulation simulation = Finished(Cases.Of([4], "0", nonlinear: forcing), 1e-5);
        Assert.That(simulation.ReadField("u")[0], Is.EqualTo(expected).Within(1e-4));
    }

    [Test]
    public void AFieldInSmallUnitsIsAsAccurateAsALargeOne()
    {
        Problem problem = Cases.Of([4], "1000");
        problem.Fields["c"] = new Field { Initial = 1e-6, Nonlinear = "-5e7*c^2" };
        using Simulation simulation = Finished(problem, 1e-5);
        Assert.That(simulation.ReadField("c")[0], Is.EqualTo(1e-6 / 51).Within(1e-2).Percent);
    }

    [Test]
    public void AFieldOfRoundingErrorsDoesNotHoldTheStepsBack(
        [Values] Precision precision, [Values(0, 1e-30)] double initial)
    {
        Problem alone = Cases.Of([32], "2 + sin(2*pi*x)", "0.01*lap(u)", "-u^2").In(precision);
        using Simulation expected = Finished(alone, 1e-4);
        alone.Fields["noise"] = new Field { Initial = initial, Nonlinear = "sqrt(u)^2 - u" };
        using Simulation simulation = Finished(alone, 1e-4);
        Assert.That(simulation.Steps, Is.EqualTo(expected.Steps));
    }

    [Test]
    public void OutputsFallOnTheirExactTimes()
    {
        Problem problem =
            Cases.Of([4], "0.01", nonlinear: "9*u*(1 - u)") with { Output = new SolverOutput(0.1, "1/3") };
        using Simulation simulation = Start(problem, 1e-4);
        List<double> diagnostics = [], snapshots = [], sizes = [];
        while (!simulation.IsFinished)
        {
            simulation.Step();
            sizes.Add(simulation.LastStepSize);
            if (simulation.DiagnosticsDue)
                diagnostics.Add(simulation.Time);
            if (simulation.SnapshotDue)
                snapshots.Add(simulation.Time);
        }
        Assert.That(diagnostics, Is.EqualTo(Enumerable.Range(1, 10).Select(tenths => tenths / 10.0)));
        Assert.That(snapshots, Is.EqualTo(new[] { 1.0 / 3, 2.0 / 3, 1 }));
        Assert.That(sizes.Sum(), Is.EqualTo(1).Within(1e-13));
        Assert.That(sizes.Min(), Is.GreaterThan(5e-4), "There is a sliver of a step.");
    }

    [Test]
    public void StepsAddUpFarFromTimeZero()
    {
        Problem problem = Cases.Of([4], "1", nonlinear: "-1e-3*u^2") with { Output = new SolverOutput(150) };
        using var simulation = new Simulation(
            problem with
            {
                Time = new TimeSettings { Start = 3.3696e7, End = 3.3699e7, Tolerance = 1e-7, Scheme = scheme },
            },
            Cpu);
        simulation.Run();
        Assert.That(simulation.Time, Is.EqualTo(3.3699e7));
        Assert.That(simulation.ReadField("u")[0], Is.EqualTo(0.25).Within(1e-7));
    }

    [Test]
    public void TablesAreSeldomRebuiltEvenWithManyOutputs([Values] bool hasOutputs)
    {
        Problem problem =
            Cases.Coarsening(24, 24) with { Output = new SolverOutput(hasOutputs ? new Formula("0.1") : null) };
        using Simulation simulation = Finished(problem, 1e-6, end: 20);
        Assert.That(simulation.Tabulations, Is.LessThan(simulation.Steps / 10).And.LessThan(60));
    }

    [Test]
    public void DiagnosticsDoNotAlterTheSteps()
    {
        using Simulation quiet = Finished(Cases.Coarsening(16, 16), 1e-3);
        using Simulation watched = Start(Cases.Coarsening(16, 16), 1e-3);
        watched.Run(_ => watched.ReadField("u"));
        Assert.That(watched.Modes(), Is.EqualTo(quiet.Modes()));
    }

    [Test]
    public void AnUnstableLinearPartDoesNotFeedOnRounding()
    {
        // The stable state of u_t = u - u³ is reached early. Rounding left to grow as exp(t) would swamp it.
        using Simulation simulation =
            Finished(Cases.Of([12, 10], "uniform(0.5, 0.9)", "u + 0.001*lap(u)", "-u^3"), 1e-4, end: 200);
        Assert.That(simulation.ReadField("u").ToArray(), Is.All.EqualTo(1).Within(1e-3));
    }

    [Test]
    public void ABlowUpCollapsesAtItsTime([Values] Precision precision)
    {
        using Simulation simulation = Start(Cases.Of([4], "2", nonlinear: "u^2").In(precision), 1e-4);
        NumericalException? failure = Assert.Throws<NumericalException>(() => simulation.Run());
        Assert.That(failure.Message, Does.Contain("collapsed").And.Contain("blows up"));
        Assert.That(simulation.Time, Is.EqualTo(0.5).Within(1e-3));
    }

    [Test]
    public void ASolutionThatLeavesTheDomainCollapsesAtItsEdge(
        [Values] Precision precision, [Values(0.5, 0.9999)] double initial)
    {
        using Simulation simulation = Start(
            Cases.Of([4], new Field { Initial = initial, Nonlinear = "1 + 1e-12*log(1 - u)" }).In(precision), 1e-4);
        NumericalException? failure = Assert.Throws<NumericalException>(() =>
        {
            while (simulation.Steps < 10_000)
                simulation.Step();
        });
        Assert.That(failure.Message, Does.Contain("collapsed").And.Contain("field 'u'").And.Contain("domain of a log"));
        Assert.That(simulation.Time, Is.EqualTo(1 - initial).Within(1e-5));
    }

    [Test]
    public void AFieldTooLargeToMeasureSaysSo()
    {
        // Given values have no formula from which to take a unit.
        var u = new Field { InitialValues = () => (double[])[1e25, 1e25, 1e25, 1e25], Nonlinear = "-u" };
        using Simulation simulation = Start(Cases.Of([4], u).In(Precision.Single), 1e-4);
        Assert.That(Assert.Throws<NumericalException>(() => simulation.Run()).Message, Does.Contain("other units"));
    }

    [Test]
    public void StepsAllocateNothingEvenWhenRejectedOrRetabulated()
    {
        Problem problem = Cases.Of([16, 16], "1 + sin(2*pi*x)", "0.01*lap(u)", "step(sin(40*t)) - u^2") with
        {
            Output = new SolverOutput(0.1),
        };
        using Simulation simulation = Start(problem, 1e-4);
        while (simulation.Time < 0.3)
            simulation.Step();

        (long rejected, long tabulations) = (simulation.RejectedSteps, simulation.Tabulations);
        Assert.That(simulation.BytesAllocatedBetweenChecks(), Is.Zero);
        Assert.That(
            new[] { simulation.RejectedSteps - rejected, simulation.Tabulations - tabulations }, Is.All.Positive);
    }

    private Simulation Start(Problem problem, double tolerance, double end = 1) =>
        new(problem with { Time = new TimeSettings { End = end, Tolerance = tolerance, Scheme = scheme } }, Cpu);

    private Simulation Finished(Problem problem, double tolerance, double end = 1)
    {
        Simulation simulation = Start(problem, tolerance, end);
        simulation.Run();
        return simulation;
    }
}
