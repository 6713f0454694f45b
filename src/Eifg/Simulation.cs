using Eifg.Backends;
using Eifg.Checks;
using Eifg.Grains;
using Eifg.Grains.Maps;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg;

/// <summary>
/// A problem being solved on a backend. It holds native memory until disposed, and is for one thread at a time.
/// </summary>
public sealed class Simulation : IDisposable
{
    private readonly SimulationPlan plan;
    private readonly Solver solver;
    private readonly IGrainTracker[] trackers;
    private readonly RunChecks checks;
    private readonly Dictionary<string, double[]> fieldValues = [];
    private Diagnostics? latestRow;
    private NumericalException? failure;
    private bool isDisposed;
    private NodeOrder? outputOrder;

    /// <summary>Checks the problem, allocates it on the backend and sets the initial state.</summary>
    /// <exception cref="InputException">The problem is not valid.</exception>
    /// <exception cref="ResourceException">The backend cannot run it.</exception>
    /// <exception cref="NumericalException">The initial state, or its nonlinear term, is not finite.</exception>
    public Simulation(Problem problem, Backend backend)
        : this(
            new SimulationPlan(Model.Compile(problem ?? throw new ArgumentNullException(nameof(problem)))),
            backend ?? throw new ArgumentNullException(nameof(backend)))
    {
    }

    internal Simulation(SimulationPlan plan, Backend backend, SimulationState? restore = null, ModeSource? modes = null)
    {
        (this.plan, Backend) = (plan, backend);
        solver = new Solver(plan.Solver, plan.Plan, backend, restore ?? plan.Starting);
        try
        {
            (trackers, checks) = (plan.OpenTrackers(solver, restore), new RunChecks(solver, restore?.Checks));
            if (modes is not null)
            {
                solver.Restore(modes);
                return;
            }
            solver.Start(family => Tracker(family.Index).FirstMembers);
            Array.ForEach(trackers, tracker => tracker.Begin());
            checks.AtStart();
            StopIfDue();
        }
        catch
        {
            solver.Dispose();
            throw;
        }
    }

    /// <summary>The simulated time.</summary>
    public double Time => solver.Clock.Time;

    /// <summary>The steps taken so far, without rejected ones.</summary>
    public long Steps => solver.Clock.Steps;

    /// <summary>Whether the end time is reached, or <see cref="TimeSettings.StopWhen"/> has been met.</summary>
    public bool IsFinished => solver.Clock.IsFinished;

    /// <summary>The reasons to doubt the result that have been found so far. The list only grows.</summary>
    public IReadOnlyList<Warning> Warnings => checks.Warnings;

    internal Model Model => solver.Model;

    internal Backend Backend { get; }

    /// <inheritdoc cref="Clock.IsStopped"/>
    internal bool IsStopped => solver.Clock.IsStopped;

    internal string Fft => solver.Fft;

    internal double LastStepSize => solver.Clock.LastStepSize;

    internal long RejectedSteps => solver.Stepper.RejectedSteps;

    /// <summary>How many times the multiplier tables have been worked out.</summary>
    internal long Tabulations => solver.Runner.Tabulations;

    /// <summary>Whether the present state gets a row of diagnostics. The first and the last always do.</summary>
    internal bool DiagnosticsDue => solver.Clock.DiagnosticsDue;

    internal bool SnapshotDue => solver.Clock.SnapshotDue;

    /// <summary>Takes one step. A GPU works on in the background, and may report a failure a few steps late.</summary>
    /// <exception cref="NumericalException">A value is not finite, or the step size collapsed.</exception>
    /// <exception cref="ResourceException">
    /// The grains' boxes have outgrown the memory. The step is not taken, and the state can still be read.
    /// </exception>
    /// <exception cref="InvalidOperationException">The simulation is finished.</exception>
    public void Step()
    {
        RequireUsable();
        if (IsFinished)
            throw new InvalidOperationException("The simulation has reached its end time.");
        try
        {
            foreach (IGrainTracker tracker in trackers)
                tracker.BeforeStep();
            solver.Stepper.Step();
            foreach (IGrainTracker tracker in trackers)
            {
                if (tracker.AfterStep())
                    solver.Stepper.StateChanged();
            }
            StopIfDue();
            checks.AfterStep();
        }
        catch (NumericalException exception)
        {
            failure = exception;
            throw;
        }
        catch (BoxesOutgrownException cause)
        {
            throw new ResourceException(
                FormattableString.Invariant($"At t = {Time:G10}, the grains' boxes have outgrown the memory. ") +
                cause.Message,
                cause);
        }
    }

    /// <summary>Steps to the end time. After a cancellation, it can be called again to go on.</summary>
    /// <param name="progress">
    /// Is called on this thread with the diagnostics of about a hundred states, including the first and the last.
    /// </param>
    /// <param name="cancellation">Is checked between steps.</param>
    /// <exception cref="NumericalException">A value is not finite, or the step size collapsed.</exception>
    /// <exception cref="OperationCanceledException">The run was cancelled.</exception>
    public void Run(Action<Diagnostics>? progress = null, CancellationToken cancellation = default)
    {
        if (Steps == 0)
            progress?.Invoke(Measure());
        while (!IsFinished)
        {
            cancellation.ThrowIfCancellationRequested();
            Step();
            if (DiagnosticsDue)
                progress?.Invoke(Measure());
        }
        Synchronize();
    }

    /// <summary>
    /// The fields' ranges and means, and the integrals, of the present state. An integral that is not finite is NaN.
    /// </summary>
    /// <exception cref="NumericalException">A field is not finite.</exception>
    public Diagnostics Measure()
    {
        Synchronize();
        return checks.Review(solver.Measurements.Diagnostics());
    }

    /// <summary>
    /// A field's values at the nodes, with the last axis contiguous; for a family, the grain labels, or
    /// without <see cref="Field.Grains"/>, one member after another. The span is overwritten when the same field is
    /// read again.
    /// </summary>
    /// <exception cref="ArgumentException">There is no such field.</exception>
    public ReadOnlySpan<double> ReadField(string name)
    {
        OutputField output = Model.OutputNamed(name);
        if (!fieldValues.TryGetValue(name, out double[]? all))
            fieldValues[name] = all = new NodeOrder(Model.Grid).NewGrid(output.Count ?? 1);
        StreamField(output, (first, values) => values.CopyTo(all.AsSpan((int)first)));
        return all;
    }

    /// <summary>Frees the backend's memory.</summary>
    public void Dispose()
    {
        if (!isDisposed)
            solver.Dispose();
        isDisposed = true;
    }

    /// <summary>Waits for the device, and throws for a fault that it has not yet reported.</summary>
    internal void Synchronize()
    {
        RequireUsable();
        if (solver.Runner.Workspace.TakeFault(wait: true) is Fault fault)
            throw failure = Failures.NotFinite(Model, fault);
    }

    /// <summary>As <see cref="Measure"/>, for a caller that will also find the grains of this state.</summary>
    internal Diagnostics MeasureForGrains()
    {
        Synchronize();
        return latestRow?.Step == Steps ? latestRow : latestRow = checks.Review(solver.Measurements.Diagnostics(
            plan.DiagnosticsForGrains, [.. trackers.Select(tracker => tracker.ExpectDominants())]));
    }

    internal IReadOnlyDictionary<string, ErrorNorms> MeasureErrors()
    {
        Synchronize();
        return solver.Measurements.Errors();
    }

    /// <inheritdoc cref="Measurements.Length"/>
    internal double MeasureLength(int field)
    {
        Synchronize();
        return solver.Measurements.Length(field);
    }

    /// <summary>The tracker of a family's grains.</summary>
    internal IGrainTracker Tracker(int family) => trackers.First(tracker => tracker.Family.Index == family);

    /// <summary>A family's grains in the present state.</summary>
    internal GrainMap FindGrains(int family)
    {
        Synchronize();
        return Tracker(family).FindGrains();
    }

    /// <inheritdoc cref="IGrainTracker.MeasureGrains"/>
    internal GrainSizes MeasureGrains(int family)
    {
        Synchronize();
        return Tracker(family).MeasureGrains();
    }

    /// <summary>A field's boxes; null if it is on the whole grid.</summary>
    internal BoxStore? BoxesOf(int field) => solver.BoxesOf(field);

    /// <summary>
    /// Gives a field's node values to a sink, with the nodes numbered in the user's order. The sink may get them in
    /// pieces, in any order, and from several threads at once.
    /// </summary>
    internal void StreamField(OutputField output, NodeSink sink)
    {
        foreach (OutputGrid grid in output.Grids)
            StreamGrid(grid, AtMember(grid, sink));
    }

    /// <summary>The same for one member, whose nodes are numbered from 0.</summary>
    internal void StreamGrid(OutputGrid grid, NodeSink sink)
    {
        Synchronize();
        int family = grid.Field.Formula.Family;
        Action<NodeSink> deliver = grid.Field.IsLabels
            ? stored => Tracker(family).FindGrains().DeliverLabels(Tracker(family).State.NoGrain, stored)
            : stored => solver.Deliver(grid, stored);
        (outputOrder ??= new NodeOrder(Model.Grid)).Deliver(deliver, sink);
    }

    /// <summary>The sink for one member's nodes, from that for a whole field's.</summary>
    internal NodeSink AtMember(OutputGrid grid, NodeSink sink) =>
        (first, values) => sink(grid.Member * Model.Grid.Nodes + first, values);

    /// <summary>
    /// Has a device pick some of a field's nodes, numbered in the user's order, so that only they are copied to the
    /// host. Returns false if the values are on the host anyway, where <see cref="StreamGrid"/> costs no more.
    /// </summary>
    internal bool TrySampleField(OutputGrid grid, IEnumerable<NodeRectangle> rectangles, Span<double> values)
    {
        Synchronize();
        var order = new NodeOrder(Model.Grid);
        IEnumerable<NodeRectangle> stored = rectangles.Select(each => each.Renumbered(order.StoredNode));
        return grid.Field.IsLabels
            ? Tracker(grid.Field.Formula.Family).TrySample(stored, values)
            : solver.TrySample(grid, stored, values);
    }

    internal SimulationState Save()
    {
        Synchronize();
        GrainState[]? grains = trackers.Length == 0 ? null : [.. trackers.Select(tracker => tracker.Save())];
        return new SimulationState(solver.Save()) { Grains = grains, Checks = checks.Save() };
    }

    /// <inheritdoc cref="SolverPlan.StoreSeries"/>
    internal void StoreSeries() => solver.Runner.Run(plan.Solver.StoreSeries, new(solver.Clock.FormulaTime));

    /// <summary>Copies out whole lines of a member's modes, scaled so that mode 0 is the mean.</summary>
    internal void ReadModes(int field, int member, long firstLine, Span<double> modes)
    {
        RequireUsable();
        solver.ReadModes(field, member, firstLine, modes);
    }

    private void StopIfDue()
    {
        if (plan.Stop is not null && DiagnosticsDue)
            solver.Clock.IsStopped = plan.Stop.IsMetBy(this, MeasureForGrains());
    }

    private void RequireUsable()
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        if (failure is not null)
            throw new NumericalException(failure.Message);
    }
}
