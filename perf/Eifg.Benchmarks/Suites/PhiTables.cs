using BenchmarkDotNet.Attributes;
using Eifg.Backends;
using Eifg.Cpu;
using Eifg.Problems;
using Eifg.Runs;
using Eifg.Stepping;

namespace Eifg.Benchmarks.Suites;

/// <summary>What a change of step size costs: the tables of φ functions for a cube.</summary>
public class PhiTables
{
    private Workspace workspace = null!;
    private RoutineRunner runner = null!;

    public static IEnumerable<int> Sizes => SuiteRunner.Sizes(64, 128, 256);

    [ParamsSource(nameof(Sizes))]
    public int Points { get; set; }

    [ParamsAllValues]
    public Scheme Scheme { get; set; }

    [GlobalSetup]
    public void Open()
    {
        var plan = new SimulationPlan(Model.Compile(StandardJob.Endless([Points, Points, Points], scheme: Scheme)));
        workspace = new CpuBackend().Open(plan.Plan, tuning: null);
        runner = new RoutineRunner(plan.Solver, plan.Plan, workspace);
    }

    // Tables that were made before may be kept, so every step size is new.
    [Benchmark]
    public void Tabulate() => runner.Tabulate(StandardJob.StepSize * (1 + 1e-9 * runner.Tabulations));

    [GlobalCleanup]
    public void Close() => workspace.Dispose();
}
