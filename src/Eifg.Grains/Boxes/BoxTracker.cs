using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grains.Maps;
using Eifg.Grains.Tracking;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Stepping;
using static System.FormattableString;

namespace Eifg.Grains.Boxes;

/// <summary>
/// Follows a family that has a member for each grain, in a box of its own. A grain keeps its member, so nothing has to
/// be matched or reassigned. The boxes are refitted before each step.
/// </summary>
internal sealed class BoxTracker : IGrainTracker
{
    private readonly GrainPlan plan;
    private readonly Solver solver;
    private readonly BoxStore store;
    private readonly Lattice lattice;
    private readonly int[] numbers;
    private readonly DeviceWorkspace? device;
    private RunLengthMap? firstMembers;
    private NodeValues<int>? members;
    private long stepOnHost = -1, stepOnDevice = -1;
    private (long Step, GrainMap Map)? found;
    private (long Step, GrainSizes Sizes)? measured;
    private byte[] levels = [];

    /// <summary>Starts from the first grains.</summary>
    public BoxTracker(GrainPlan plan, Solver solver, GrainMap first)
        : this(
            plan,
            solver,
            new GrainState
            {
                Time = solver.Model.Start,
                NextUpdate = solver.Model.Start,
                NoGrain = first.FreeLabel(),
                Numbers = first.Numbers,
            }) =>
        firstMembers = first.Runs;

    /// <exception cref="InvalidDataException">The state does not belong to the solver's boxes.</exception>
    public BoxTracker(GrainPlan plan, Solver solver, GrainState state)
    {
        (this.plan, this.solver, State) = (plan, solver, state);
        (store, lattice) = (solver.BoxesOf(plan.Family.Index)!, new Lattice(solver.Model.Grid));
        device = solver.Runner.Workspace as DeviceWorkspace;
        numbers = state.Numbers?.Length == store.Planned.Grains ? state.Numbers : throw PackedGrains.Misfit();
    }

    public ModelField Family => plan.Family;

    public GrainState State { get; }

    private long Step => solver.Clock.Steps;

    public void FirstMembers(long firstNode, Span<double> members) =>
        firstMembers!.Expand(firstNode, members, grain => grain);

    public void Begin() => firstMembers = null;

    public void BeforeStep()
    {
        if (Step > 0 && NextBoxes() is var next && !next.SequenceEqual(store.Boxes.Select(placed => placed.Box)))
            solver.Refit(Family.Index, next);
    }

    // No step follows the last one, so that one is checked here.
    public bool AfterStep()
    {
        if (solver.Clock.IsFinished)
            NextBoxes();
        return false;
    }

    public GrainMap FindGrains()
    {
        if (found?.Step == Step)
            return found.Value.Map;
        if (stepOnHost != Step)
            RunDominants(HostSink());
        RunLengthMap ofMembers = members!.Encode();
        long[] sizes = ofMembers.Sizes(numbers.Length);
        int[] present = [.. Enumerable.Range(0, sizes.Length).Where(member => sizes[member] > 0)];
        int[] indexOfMember = new int[sizes.Length];
        foreach ((int index, int member) in present.Index())
            indexOfMember[member] = index;
        found = (Step, new GrainMap(
            ofMembers.Through(indexOfMember),
            Array.ConvertAll(present, member => numbers[member]),
            Array.ConvertAll(present, member => DominantParameter.Of(member, isNegative: false))));
        return found.Value.Map;
    }

    public GrainSizes MeasureGrains()
    {
        if (device is null)
            return new GrainSizes(lattice, FindGrains().Sizes);
        if (measured?.Step != Step)
        {
            long[] counts = new long[store.Boxes.Length];
            device.CountNodes(Family.Index, OnDevice(), counts);
            measured = (Step, new GrainSizes(lattice, Array.FindAll(counts, count => count > 0)));
        }
        return measured.Value.Sizes;
    }

    public bool TrySample(IEnumerable<NodeRectangle> rectangles, Span<double> labels)
    {
        if (device is null)
            return false;
        device.Sample(OnDevice(), rectangles, labels);
        foreach (ref double label in labels)
            label = label == RunLengthMap.None ? State.NoGrain : numbers[(int)label];
        return true;
    }

    public NodeSink? ExpectDominants()
    {
        stepOnDevice = Step;
        return device is null ? HostSink() : null;
    }

    public GrainState Save() => State;

    private List<Box> NextBoxes()
    {
        solver.Stepper.SendState();
        int length = store.Boxes.Sum(placed => placed.Box.Size.Sum);
        levels = levels.Length < length ? new byte[length] : levels;
        var fit = new BoxFit(Family, lattice, store.Planned.Sizes, solver.Stepper.NextSize);
        store.Survey(fit.Tail, BoxFit.Core, levels);
        solver.Runner.ThrowIfFaulted(wait: true);

        List<Box> next = new(store.Boxes.Length);
        ReadOnlySpan<byte> rest = levels;
        foreach ((Box box, _, _) in store.Boxes)
        {
            if (fit.IsOutrun(box, rest))
                throw Outrun(box);
            if (fit.Refit(box, rest) is Box kept)
                next.Add(kept);
            rest = rest[box.Size.Sum..];
        }
        return next;
    }

    private NumericalException Outrun(Box box) => new(
        Invariant($"Grain {numbers[box.Grain]} of '{Family.Name}' reached the face of its box in the step to ") +
        Invariant($"t = {solver.Clock.Time:G10}: the step is unstable, or a boundary moves several nodes in it. ") +
        "Take smaller steps, or lower time.tolerance.");

    private NodeSink HostSink()
    {
        stepOnHost = Step;
        return (members ??= new NodeValues<int>(lattice)).Store;
    }

    // The array that has each node's member at this step.
    private int OnDevice()
    {
        if (stepOnDevice != Step)
            RunDominants(sink: null);
        return plan.LeftArray!.Value;
    }

    private void RunDominants(NodeSink? sink)
    {
        solver.Runner.Run(plan.Dominants, new Uniforms(solver.Clock.FormulaTime), sinks: [sink]);
        stepOnDevice = Step;
    }
}
