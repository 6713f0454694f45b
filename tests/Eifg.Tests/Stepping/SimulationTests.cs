using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Tests.Stepping;

public sealed class SimulationTests
{
    private static readonly CpuBackend Cpu = new();

    [Test]
    public void CoarseningNeverGainsEnergyAndKeepsItsBound()
    {
        const double Gamma = 0.9575040240772688, UniformEnergy = -0.26121910994153913;
        Problem problem = Cases.Coarsening(24, 24, 24) with { Time = new TimeSettings { End = 40, Steps = 2048 } };
        using var simulation = new Simulation(problem, Cpu);
        List<Diagnostics> rows = [];
        simulation.Run(rows.Add);

        double[] energy = [.. rows.Select(row => row.Integrals["energy"])];
        Assert.That(energy.Skip(1).Zip(energy, (after, before) => after - before), Is.All.LessThan(1e-14));
        Assert.That(rows.Select(row => Math.Max(row.Fields["u"].Max, -row.Fields["u"].Min)), Is.All.LessThan(0.95751));
        Assert.That(Math.Abs(rows[^1].Fields["u"].Mean), Is.EqualTo(Gamma).Within(1e-9));
        Assert.That(energy[^1], Is.EqualTo(UniformEnergy).Within(1e-12));
    }

    [Test]
    public void ANodeAtExactlyOneStopsBeforeTheFirstStep()
    {
        double[] values = [.. Enumerable.Range(0, 35).Select(node => node == 17 ? 1 : 0.9 * Math.Sin(node))];
        Problem problem = Cases.Coarsening(7, 5);
        problem.Fields["u"] = problem.Fields["u"] with { Initial = null, InitialValues = () => values };
        Assert.That(
            Assert.Throws<NumericalException>(() => _ = new Simulation(problem, Cpu)).Message,
            Does.Contain("field 'u'").And.Contain("t = 0.").And.Contain(
                "initial state is probably outside the domain of a log"));
    }

    [TestCase("log(x)", "0", "0", "initial state of field 'v'")]
    [TestCase("1", "-lap(v) + 1e4*v", "0", "Field 'v' is not finite at t = 0.1. .*sign of the linear terms")]
    [TestCase("30", "0", "v^3", "nonlinear term of field 'v' .*blown up")]
    public void AFailureNamesTheFieldThatCausedIt(string initial, string linear, string nonlinear, string pattern)
    {
        Problem problem = Cases.Of([8], "0");
        problem.Fields["v"] = new Field { Initial = initial, Linear = linear, Nonlinear = nonlinear };
        Assert.That(Assert.Throws<NumericalException>(() => problem.Final(Cpu)).Message, Does.Match(pattern));
    }

    [Test]
    public void AnIntegralThatIsNotFiniteIsNamed()
    {
        using var simulation =
            new Simulation(Cases.Of([8], "-1") with { Integrals = new() { ["entropy"] = "u*log(u)" } }, Cpu);
        Assert.That(simulation.Measure().Integrals["entropy"], Is.NaN);
        Assert.That(
            simulation.Warnings.Single().Message,
            Does.Contain("'entropy'").And.Contain("'u' runs from -1"));
    }

    [Test]
    public void RandomStatesHaveTheirMomentsAndAreIndependent()
    {
        Problem problem = Cases.Of([40, 50, 50], "noise") with
        {
            Definitions = new() { ["noise"] = "uniform(1, 4)" },
            Integrals = new()
            {
                ["u2"] = "(u - 2.5)^2",
                ["uv"] = "(u - 2.5)*(v - 2.5)",
                ["w"] = "w",
                ["w2"] = "(w - 1)^2",
                ["w4"] = "(w - 1)^4/10",
                ["d2"] = "d^2",
            },
        };
        problem.Fields["v"] = new Field { Initial = "noise" };
        problem.Fields["w"] = new Field { Initial = "normal(1, 0.5)" };
        problem.Fields["d"] = new Field { Initial = "uniform(0, 1) - uniform(0, 1)" };
        using var simulation = new Simulation(problem, Cpu);

        // Four standard errors of 100,000 samples.
        Assert.That(
            simulation.Measure().Integrals.Values,
            Is.EqualTo(new[] { 0.75, 0, 1, 0.25, 0.01875, 1.0 / 6 }).Within(0.01));
        Assert.That(simulation.ReadField("u").ToArray().Order().ToArray() is [> 1 and < 1.001, .., > 3.999 and < 4]);
    }

    [Test]
    public void ARandomStateDependsOnSeedFieldAndNodeAlone()
    {
        Problem cube = Cases.Of([40, 4, 2], "uniform(0, 1)"), line = Cases.Of([320], "uniform(0, 1)");
        line.Fields.Insert(0, "other", new Field { Initial = "uniform(0, 1)" });
        Assert.That(Cases.LargestGap(cube.Final(Cpu), line.Final(Cpu)), Is.LessThan(1e-14));
        Assert.That(
            Cases.LargestGap(cube.Final(Cpu), (cube with { Solver = new SolverSettings { Seed = 2 } }).Final(Cpu)),
            Is.GreaterThan(0.5));
    }

    [Test]
    public void ACancelledRunGoesOnToTheSameBits()
    {
        Problem problem = Cases.Coarsening(8, 8);
        using var simulation = new Simulation(problem, Cpu);
        using var cancellation = new CancellationTokenSource();
        void CancelAtFive(Diagnostics row)
        {
            if (row.Step == 5)
                cancellation.Cancel();
        }

        Assert.Throws<OperationCanceledException>(() => simulation.Run(CancelAtFive, cancellation.Token));
        Assert.That(simulation.Steps, Is.EqualTo(5));
        simulation.Run();
        Assert.That(simulation.ReadField("u").ToArray(), Is.EqualTo(problem.Final(Cpu)));
    }

    [Test]
    public void MisuseThrowsTheUsualExceptions()
    {
        var simulation = new Simulation(Cases.Of([4], "0"), Cpu);
        simulation.Run();
        Assert.Throws<InvalidOperationException>(simulation.Step);
        Assert.Throws<ArgumentException>(() => simulation.ReadField("v"));
        simulation.Dispose();
        simulation.Dispose();
        Assert.Throws<ObjectDisposedException>(() => simulation.Measure());
    }
}
