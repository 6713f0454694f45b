using BenchmarkDotNet.Attributes;
using Eifg.Runs;

namespace Eifg.Benchmarks.Suites;

/// <summary>A whole step of grain coarsening on a cube.</summary>
public class Steps
{
    private Simulation simulation = null!;

    public static IEnumerable<Engine> Engines => Engine.Present();

    public static IEnumerable<int> Sizes => SuiteRunner.Sizes(64, 128, 256);

    public static IEnumerable<Scheme> Schemes => SuiteRunner.IsSmoke ? [Scheme.Eifg1] : Enum.GetValues<Scheme>();

    [ParamsSource(nameof(Engines))]
    public Engine Engine { get; set; } = null!;

    [ParamsSource(nameof(Sizes))]
    public int Points { get; set; }

    [ParamsSource(nameof(Schemes))]
    public Scheme Scheme { get; set; }

    [ParamsAllValues]
    public Precision Precision { get; set; }

    [GlobalSetup]
    public void Open()
    {
        simulation = new Simulation(StandardJob.Endless([Points, Points, Points], Precision, Scheme), Engine.Backend);
        Step();
    }

    [Benchmark]
    public void Step()
    {
        simulation.Step();
        simulation.Synchronize();
    }

    [GlobalCleanup]
    public void Close() => simulation.Dispose();
}
