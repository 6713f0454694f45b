using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Stepping;

/// <summary>
/// Holds a model's fields on a backend, and the objects that step and measure them. It does not track grains.
/// </summary>
internal sealed class Solver : IDisposable
{
    private readonly SolverPlan routines;
    private readonly LocalBlock block;
    private readonly Workspace workspace;

    /// <summary>Allocates the fields. <see cref="Start"/> or <see cref="Restore"/> then sets them.</summary>
    /// <param name="routines">The routines that step and measure the model.</param>
    /// <param name="plan">The arrays and passes of those routines, and of any that the caller will run.</param>
    /// <param name="backend">Where to run.</param>
    /// <param name="state">The state of the clock and the step controller to start from.</param>
    public Solver(SolverPlan routines, Plan plan, Backend backend, SolverState state)
    {
        if (plan.Block != routines.Model.Grid.Shape.Whole)
            throw new NotSupportedException("No backend can transform a part of a grid.");
        (this.routines, block) = (routines, plan.Block);
        ConstantArrays.RequireUnchanged(routines, state);
        workspace = backend.Open(plan, state.Tuning);
        Runner = new RoutineRunner(routines, plan, workspace);
        Clock = new Clock(Model.Timing, state);
        Stepper = Stepper.For(routines, Runner, Clock, state);
        Measurements = new Measurements(routines, Runner, Clock);
    }

    public Model Model => routines.Model;

    public SolverPlan Routines => routines;

    public RoutineRunner Runner { get; }

    public Clock Clock { get; }

    public Stepper Stepper { get; }

    public Measurements Measurements { get; }

    public string Fft => workspace.Fft;

    /// <summary>Sets the model's initial state.</summary>
    /// <param name="membersOf">For a family that starts from labels, gives the member that is 1 at each node.</param>
    public void Start(Func<ModelField, NodeSource> membersOf)
    {
        ConstantArrays.Load(routines, block, Runner);
        InitialState.Set(routines, block, Runner, membersOf);
    }

    public void Restore(ModeSource source)
    {
        ConstantArrays.Load(routines, block, Runner);
        var pieces = new ModePieces(Model, SaveBoxes());
        double[] buffer = new double[pieces.LongestPiece];
        foreach ((int field, int member, long firstLine, int numbers) in pieces.InOrder())
        {
            Span<double> modes = buffer.AsSpan(0, numbers);
            source(field, member, firstLine, modes);
            if (BoxesOf(field) is BoxStore boxes)
                boxes.WriteModes(routines.StateArrays[field], boxes.Boxes[member], firstLine, modes);
            else
                workspace.WriteModes(routines.StateArrays[field], member, firstLine, modes);
        }
    }

    public SolverState Save() => Stepper.Save() with
    {
        Tuning = workspace.Tuning,
        Boxes = SaveBoxes(),
        Arrays = ConstantArrays.Checksums(routines),
    };

    /// <summary>A field's boxes; null if it is on the whole grid.</summary>
    public BoxStore? BoxesOf(int field) => Model.Fields[field].IsInBoxes ? workspace.BoxesOf(field) : null;

    /// <summary>Gives a family's grains other boxes, as <see cref="BoxStore.Refit"/> says.</summary>
    public void Refit(int family, IReadOnlyList<Box> boxes)
    {
        Stepper.SendState();
        workspace.BoxesOf(family).Refit(boxes);
        Runner.Run(routines.Refits[family].Routine, new Uniforms(Clock.FormulaTime));
        Stepper.StateChanged();
    }

    /// <summary>Hands out node values that are not labels, in the stored order. Without a sink they stay.</summary>
    public void Deliver(OutputGrid grid, NodeSink? sink) => Runner.Run(
        routines.Deliveries[grid.Field.Name],
        new Uniforms(Clock.FormulaTime, Selector: grid.Member),
        sinks: sink is null ? null : [sink]);

    /// <summary>
    /// Has a device pick some of those nodes, numbered in the stored order. Returns false, having done
    /// nothing, if the field is on the host anyway.
    /// </summary>
    public bool TrySample(OutputGrid grid, IEnumerable<NodeRectangle> rectangles, Span<double> values)
    {
        if (workspace is not DeviceWorkspace device)
            return false;
        Deliver(grid, null);
        device.Sample(routines.Deliveries[grid.Field.Name].Passes[^1].Pass.Pass.Delivered[0], rectangles, values);
        return true;
    }

    /// <summary>Copies out whole lines of a member's modes, scaled so that mode 0 is the mean.</summary>
    public void ReadModes(int field, int member, long firstLine, Span<double> modes)
    {
        if (BoxesOf(field) is BoxStore boxes)
            boxes.ReadModes(routines.StateArrays[field], boxes.Boxes[member], firstLine, modes);
        else
            workspace.ReadModes(routines.StateArrays[field], member, firstLine, modes);
    }

    public void Dispose() => workspace.Dispose();

    private SavedBoxes[]? SaveBoxes() => routines.Refits.Count == 0
        ? null
        :
        [
            .. routines.Refits.Keys.Order().Select(workspace.BoxesOf)
                .Select(boxes => SavedBoxes.Of(boxes.Planned.Grains, boxes.Boxes.Select(placed => placed.Box))),
        ];
}
