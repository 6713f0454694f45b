using Eifg.Backends;
using Eifg.Grains;
using Eifg.Grains.Boxes;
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
    private readonly Dictionary<int, FirstBoxes> firstBoxes = [];

    /// <param name="model">What to solve.</param>
    /// <param name="block">The part of the grid to plan for; by default all of it.</param>
    /// <param name="saved">The state to go on from, whose boxes the plan then has.</param>
    public SimulationPlan(Model model, LocalBlock? block = null, SimulationState? saved = null)
    {
        Stop = StopCondition.Of(model);
        var builder = new PlanBuilder(VoidMask.AddTo(model), block ?? model.Grid.Shape.Whole);
        Solver = new SolverPlan(builder);
        grains = GrainPlan.ForFamilies(builder, Solver.Initial);
        DiagnosticsForGrains = grains.Length == 0
            ? Solver.Diagnostics
            : new DiagnosticsPlan(
                builder, evaluation => Array.ForEach(grains, family => family.DeliverDominants(builder, evaluation)));
        Plan = Solver.Build(builder) with
        {
            Boxes =
            [
                .. grains.Index().Where(each => each.Item.Family.IsInBoxes)
                    .Select((each, i) => BoxesOf(builder, each.Item, saved?.Boxes![i], saved?.Grains![each.Index])),
            ],
        };
    }

    public Model Model => Solver.Model;

    public SolverPlan Solver { get; }

    public StopCondition? Stop { get; }

    /// <summary>
    /// The diagnostics, extended to deliver each family's dominant order parameters too. This needs no more transforms,
    /// since the diagnostics already bring every member to the nodes.
    /// </summary>
    public DiagnosticsPlan DiagnosticsForGrains { get; }

    /// <summary>What a backend is asked for.</summary>
    public Plan Plan { get; }

    /// <summary>An estimate of the main memory that grain tracking needs.</summary>
    public long TrackingBytes => grains.Sum(family => family.HostBytes);

    /// <summary>The clock and the step controller of a new simulation.</summary>
    public SolverState Starting => Clock.Starting(Model.Timing) with
    {
        Level = Model.Timing.Tolerance is null || firstBoxes.Count == 0
            ? null
            : StepController.FirstLevel(
                Model.Timing, Solver.Tableau.ErrorOrder, firstBoxes.Values.Min(first => first.LongestStep)),
    };

    /// <summary>The boxes to start from, as a checkpoint would hold them.</summary>
    public SavedBoxes[] SavedBoxes =>
        [.. Plan.Boxes.Select(boxes => Stepping.SavedBoxes.Of(boxes.Grains, boxes.Boxes))];

    /// <summary>A tracker for each family that has grains.</summary>
    /// <param name="solver">A solver that was made from this plan.</param>
    /// <param name="saved">The state to go on from; null at the start.</param>
    /// <exception cref="InvalidDataException">The saved state does not belong to this model.</exception>
    public IGrainTracker[] OpenTrackers(Solver solver, SimulationState? saved) =>
        saved is null || (saved.Grains?.Count ?? 0) == grains.Length
            ? [.. grains.Select((family, i) => OpenTracker(family, solver, saved?.Grains![i]))]
            : throw PackedGrains.Misfit();

    private IGrainTracker OpenTracker(GrainPlan plan, Solver solver, GrainState? saved) =>
        !plan.Family.IsInBoxes ? new GrainTracker(plan, solver, saved)
        : saved is null ? new BoxTracker(plan, solver, firstBoxes[plan.Family.Index].Map)
        : new BoxTracker(plan, solver, saved);

    private PlannedBoxes BoxesOf(PlanBuilder builder, GrainPlan plan, SavedBoxes? saved, GrainState? state)
    {
        ModelField family = plan.Family;
        PlannedBoxes With(int[] numbers, Box[] boxes) => Solver.Refits[family.Index].Boxes with
        {
            Grains = numbers.Length,
            Boxes = boxes,
            Values = builder.GrainValuesOf(family.Index).For(numbers),
        };

        if (saved is not null)
            return With(state!.Numbers!, saved.Unpack());
        FirstBoxes first = firstBoxes[family.Index] = new FirstBoxes(Model, plan, builder.BoxSizes);
        return With(first.Map.Numbers, first.Boxes);
    }
}
