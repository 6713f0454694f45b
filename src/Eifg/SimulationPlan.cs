using Eifg.Backends;
using Eifg.Grains;
using Eifg.Grains.Maps;
using Eifg.Grains.Tracking;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg;

/// <summary>Every routine that a simulation of one model may run: the solver's, and those of grain tracking.</summary>
internal sealed class SimulationPlan
{
    private readonly GrainPlan[] grains;

    /// <param name="model">What to solve.</param>
    /// <param name="block">The part of the grid to plan for; by default all of it.</param>
    public SimulationPlan(Model model, LocalBlock? block = null)
    {
        var builder = new PlanBuilder(model, block ?? model.Grid.Shape.Whole);
        Solver = new SolverPlan(builder);
        grains = GrainPlan.ForFamilies(builder, Solver.Initial);
        DiagnosticsForGrains = grains.Length == 0
            ? Solver.Diagnostics
            : new DiagnosticsPlan(
                builder, evaluation => Array.ForEach(grains, family => family.DeliverDominants(builder, evaluation)));
        Plan = Solver.Build(builder);
    }

    public Model Model => Solver.Model;

    public SolverPlan Solver { get; }

    /// <summary>
    /// The diagnostics, extended to deliver each family's dominant order parameters too. This needs no more transforms,
    /// since the diagnostics already bring every member to the nodes.
    /// </summary>
    public DiagnosticsPlan DiagnosticsForGrains { get; }

    /// <summary>What a backend is asked for.</summary>
    public Plan Plan { get; }

    /// <summary>An estimate of the main memory that grain tracking needs.</summary>
    public long TrackingBytes => grains.Sum(family => family.HostBytes);

    /// <summary>A tracker for each family that has grains.</summary>
    /// <param name="solver">A solver that was made from this plan.</param>
    /// <param name="saved">The state to go on from; null at the start.</param>
    /// <exception cref="InvalidDataException">The saved state does not belong to this model.</exception>
    public IGrainTracker[] OpenTrackers(Solver solver, SimulationState? saved) =>
        saved is null || (saved.Grains?.Count ?? 0) == grains.Length
            ? [.. grains.Select((family, i) => new GrainTracker(family, solver, saved?.Grains![i]))]
            : throw PackedGrains.Misfit();
}
