using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Tests.Stepping;

public sealed class ClockTests
{
    private static readonly CpuBackend Cpu = new();

    [Test]
    public void AShorterLastStepLandsOnTheEnd()
    {
        Problem heat =
            Cases.Of([8], "cos(2*pi*x)", "lap(u)") with { Time = new TimeSettings { End = 0.0559, Dt = 0.001 } };
        using var simulation = new Simulation(heat, Cpu);
        simulation.Run();
        Assert.That((simulation.Time, simulation.Steps), Is.EqualTo((0.0559, 56L)));
        Assert.That(simulation.ReadField("u")[0], Is.EqualTo(Math.Exp(-4 * Math.PI * Math.PI * 0.0559)).Within(1e-14));
    }

    [TestCase("1/6", 1, 20, 120)]
    [TestCase("0.001", 0.01, 300, 300_000)]
    [TestCase("0.3333333", 1, 5, 15)]
    [TestCase("0.3", 1, 5, 20)]
    [TestCase("5", 0.1, 1, 10)]
    public void OutputsFallOnTheirTimesWithNoSliverSteps(string dt, double every, double end, int steps)
    {
        List<Tick> ticks = Run(new TimeSettings { End = end, Dt = dt }, new SolverOutput(every, 3 * every));
        double[] times =
            [.. Enumerable.Range(1, (int)Math.Round(end / every)).Select(k => (double)(k * (decimal)every))];

        Assert.That(ticks, Has.Count.EqualTo(steps));
        Assert.That(
            Cases.LargestGap([.. ticks.Where(tick => tick.Diagnostics).Select(tick => tick.Time)], times),
            Is.LessThan(1e-13));
        Assert.That(ticks.Count(tick => tick.Snapshot), Is.EqualTo((times.Length + 2) / 3));
        Assert.That(ticks.Min(tick => tick.Size), Is.GreaterThan(0.3 * ticks.Max(tick => tick.Size)));
    }

    [Test]
    public void OutputTimesReadAsTheUserTypedThem() => Assert.That(
        Run(new TimeSettings { End = 0.8, Dt = 0.1 }, new SolverOutput(0.1)).Select(tick => tick.Time),
        Is.EqualTo(new[] { 0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8 }));

    [Test]
    public void EqualStepsServeAnOutputTimeAtTheNextStep()
    {
        List<Tick> ticks = Run(new TimeSettings { End = 1, Steps = 8 }, new SolverOutput(0.3));
        Assert.That(ticks.Select(tick => tick.Size), Is.All.EqualTo(0.125));
        Assert.That(
            ticks.Where(tick => tick.Diagnostics).Select(tick => tick.Time), Is.EqualTo(new[] { 0.375, 0.625, 1 }));
    }

    [Test]
    public void DefaultDiagnosticsAreAHundredAndAlterNoStep()
    {
        List<Tick> ticks = Run(new TimeSettings { End = 1, Dt = 1.0 / 1024 }, new SolverOutput());
        Assert.That(ticks.Select(tick => tick.Size), Is.All.EqualTo(1.0 / 1024));
        Assert.That(ticks.Count(tick => tick.Diagnostics), Is.EqualTo(100));
    }

    [Test]
    public void SinglePrecisionKeepsLateTimesRight()
    {
        const double Start = 3.3696e7;
        Problem problem = Cases.Of([4], "0", nonlinear: $"(t - {Start})/1e6").In(Precision.Single) with
        {
            Time = new TimeSettings { Start = Start, End = Start + 1500, Dt = 150 },
        };
        using var simulation = new Simulation(problem, Cpu);
        List<double> times = [];
        simulation.Run(row => times.Add(row.Time));
        Assert.That(times, Is.EqualTo(Enumerable.Range(0, 11).Select(step => Start + 150 * step)));
        Assert.That(simulation.ReadField("u")[0], Is.EqualTo(1500.0 * 1500 / 2e6).Within(1e-6));
    }

    [Test]
    public void AnExtendedRunHasTheBitsOfALongerOne()
    {
        Problem Lasting(int steps) => Cases.Of([12], "sin(2*pi*x)", "0.1*lap(u) + 9*u", "cos(t) - u^3") with
        {
            Time = new TimeSettings { End = 0.07 * steps, Steps = steps },
        };
        using Simulation first = new(Lasting(10), Cpu), whole = new(Lasting(20), Cpu);
        first.Run();
        whole.Run();
        using Simulation second = first.ContinuedOn(Cpu, first.Model.ExtendedTo(whole.Time));
        second.Run();
        Assert.That((second.Steps, second.Time), Is.EqualTo((20L, whole.Time)));
        Assert.That(second.Modes(), Is.EqualTo(whole.Modes()));
    }

    [Test]
    public void ControlledStepsBetweenOutputsDoNotDependOnAFarEnd()
    {
        Problem problem = Cases.Of([12, 10], "uniform(-0.9, 0.9)", "0.05^2*lap(u)", "u - u^3 + v*cos(t)") with
        {
            Domain = new Domain { Points = [12, 10], Upper = [1, 2] },
            Time = new TimeSettings { End = 1000, Tolerance = 1e-5 },
            Output = new SolverOutput(0.05, 0.25),
        };
        problem.Fields["v"] = new Field { Linear = "lap(v) - v", Nonlinear = "dx(u)/10", Initial = "normal(0, 0.1)" };
        double[] WithTheEndMovedAfter(double time)
        {
            using var first = new Simulation(problem, Cpu);
            while (first.Time <= time)
                first.Step();
            using Simulation second = first.ContinuedOn(Cpu, first.Model.ExtendedTo(6));
            second.Run();
            return second.Modes();
        }

        Assert.That(WithTheEndMovedAfter(4), Is.EqualTo(WithTheEndMovedAfter(0)));
    }

    private static List<Tick> Run(TimeSettings time, SolverOutput output)
    {
        using var simulation = new Simulation(Cases.Of([1], "0") with { Time = time, Output = output }, Cpu);
        List<Tick> ticks = [];
        while (!simulation.IsFinished)
        {
            simulation.Step();
            ticks.Add(
                new Tick(simulation.Time, simulation.LastStepSize, simulation.DiagnosticsDue, simulation.SnapshotDue));
        }
        return ticks;
    }

    private sealed record Tick(double Time, double Size, bool Diagnostics, bool Snapshot);
}
