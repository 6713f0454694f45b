using Eifg.Backends;
using Eifg.Cpu;
using Eifg.Grains.Maps;
using Eifg.Grains.Tracking;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Runs;

/// <summary>Finds the faults that a run meets when it makes its initial state, without running it.</summary>
internal static class StartCheck
{
    // Up to this size the state takes a few seconds. A dry run should stay quick, and leave a shared machine's memory.
    private const long MostBytes = 4_000_000_000;

    /// <summary>Throws what the run would. Returns false if the job is too large to compute its state.</summary>
    public static bool Make(SimulationPlan plan, int? threads)
    {
        // The built-in engine needs no device, no compiler and no cache, whichever backend the run will have.
        Backend cpu = new CpuBackend(FftEngine.Builtin, threads);
        MemoryPlan memory = cpu.PlanMemory(plan.Plan);
        if (memory.NeededBytes + plan.TrackingBytes > Math.Min(MostBytes, memory.AvailableBytes))
        {
            CheckInputs(plan);
            return false;
        }
        new Simulation(plan, cpu).Dispose();
        return true;
    }

    /// <summary>Reads the initial files and assigns the grains, which needs no field.</summary>
    public static void CheckInputs(SimulationPlan plan)
    {
        Model model = plan.Model;
        List<InitialSource> sources = plan.Solver.Initial.Sources;
        // The plan has already made the grains of a family in boxes.
        foreach (InitialSource source in sources.Where(each => each.Field.StartsFromLabels && !each.Field.IsInBoxes))
            FirstGrains.OnMembers(model, new Lattice(model.Grid), source);
        foreach (ModelField field in model.Fields.Where(each => each.InitialValues is not null && !each.IsFamily))
            InitialState.OpenGiven(model, model.Grid.Shape.Whole, field).Dispose();
        foreach (
            ModelField family in model.Fields.Where(
                each => each is { InitialValues: not null, IsFamily: true, HasGrains: false }))
            InitialState.ReadMembers(model, family);
    }
}
