using System.Globalization;
using Eifg.Problems;

namespace Eifg.Stepping;

/// <summary>
/// A step to take. A regular step has the run's fixed size. The end of any other step becomes the new
/// <see cref="SolverState.Anchor"/>, from which regular steps are counted.
/// </summary>
internal readonly record struct TimeStep(double Size, double End, bool IsRegular);

/// <summary>Keeps the time, fits steps to the end and to the output times, and knows which outputs are due.</summary>
internal sealed class Clock(Timing timing, SolverState state)
{
    private const int DefaultDiagnosticsRows = 100;

    // A step may be lengthened by up to this fraction of its size, so that no tiny step is left before an output time
    // or the end.
    private const double Stretch = 1e-5;

    private double anchor = state.Anchor;
    private long stepsSinceAnchor = state.StepsSinceAnchor;
    private bool passedDiagnostics = state.DiagnosticsDue, passedSnapshot = state.SnapshotDue;

    public double Time { get; private set; } = state.Time;

    public long Steps { get; private set; } = state.Steps;

    public double LastStepSize { get; private set; } = state.LastStepSize;

    /// <summary>
    /// The value of t in formulas. Unlike Time, it is not snapped to an output time that a regular step reaches to
    /// within rounding, so such outputs do not change the results.
    /// </summary>
    public double FormulaTime => anchor + stepsSinceAnchor * (timing.StepSize ?? 0);

    /// <summary>Whether the run has been ended before its end time.</summary>
    public bool IsStopped { get; set; } = state.IsStopped;

    public bool IsFinished => Time >= timing.End || IsStopped;

    public bool DiagnosticsDue => passedDiagnostics || Steps == 0 || IsFinished;

    public bool SnapshotDue => (passedSnapshot && timing.HasSnapshots) || (Steps == 0 && ListedBy(Time) > 0)
        || (timing.SnapshotEvery is not null && (Steps == 0 || IsFinished));

    public static SolverState Starting(Timing timing) => new() { Time = timing.Start, Anchor = timing.Start };

    public TimeStep Regular(double size)
    {
        double target = NextLanding(), end = anchor + (stepsSinceAnchor + 1) * size;
        if (Math.Abs(end - target) <= Slack(target))
            return new TimeStep(size, target, IsRegular: true);
        return end < target - Stretch * size ? new TimeStep(size, end, IsRegular: true) : Landing(target);
    }

    /// <summary>
    /// Divides the time left until the next output time, or the end, into equal steps of at most about this size, and
    /// returns the first.
    /// </summary>
    public TimeStep Near(double size)
    {
        double target = NextLanding(), left = target - Time, slack = Slack(target);
        double count = Math.Max(1, Math.Ceiling((left - slack) / size - 0.01)), fitted = left / count;
        // If the size is nearly that of the last step, reuse that size exactly, so that the φ tables need no
        // recomputing. The test is stricter for the step that lands on the target, since its end is set to the target.
        if (Math.Abs(fitted - LastStepSize) <= (count == 1 ? Math.Min(slack, Stretch * fitted) : Stretch * fitted))
            fitted = LastStepSize;
        return new TimeStep(fitted, count == 1 ? target : Time + fitted, IsRegular: false);
    }

    public void Advance(TimeStep step)
    {
        bool passedListed = ListedBy(step.End) > ListedBy(Time);
        passedDiagnostics =
            passedListed || Passes(step.End, timing.DiagnosticsEvery ?? timing.Span / DefaultDiagnosticsRows);
        passedSnapshot = passedListed || (timing.SnapshotEvery is double every && Passes(step.End, every));
        (anchor, stepsSinceAnchor) = step.IsRegular ? (anchor, stepsSinceAnchor + 1) : (step.End, 0);
        (Time, LastStepSize) = (step.End, step.Size);
        Steps++;
    }

    public SolverState Save() => new()
    {
        Time = Time,
        Steps = Steps,
        LastStepSize = LastStepSize,
        Anchor = anchor,
        StepsSinceAnchor = stepsSinceAnchor,
        DiagnosticsDue = passedDiagnostics,
        SnapshotDue = passedSnapshot,
        IsStopped = IsStopped,
    };

    // Times that are within this distance of the given time count as equal to it. The distance does not depend on the
    // end time, unless one step is longer than the whole span, so extending a run leaves its earlier steps unchanged.
    private double Slack(double time) =>
        Math.Max(timing.ResolutionAt(time), 1e-9 * Math.Min(timing.StepSize ?? 0, timing.Span));

    private TimeStep Landing(double target) => new(target - FormulaTime, target, IsRegular: false);

    private bool Passes(double time, double every) => Intervals(time, every) > Intervals(Time, every);

    private double Intervals(double time, double every) => Math.Floor((time - timing.Start + Slack(time)) / every);

    // How many of the listed times have been reached.
    private int ListedBy(double time) =>
        timing.Times.AsSpan().BinarySearch(time + Slack(time)) is var at && at < 0 ? ~at : at + 1;

    private double NextLanding()
    {
        double listed = ListedBy(Time) is var next && next < timing.Times.Length ? timing.Times[next] : timing.End;
        double output = timing.LandsOnOutputs
            ? Math.Min(listed, Math.Min(NextOutput(timing.DiagnosticsEvery), NextOutput(timing.SnapshotEvery)))
            : timing.End;
        return output < timing.End - Slack(timing.End) ? output : timing.End;
    }

    private double NextOutput(double? interval) =>
        interval is double every ? Tidy(timing.Start + (Intervals(Time, every) + 1) * every) : timing.End;

    // Removes the rounding error from an output time: 3 × 0.1 is 0.30000000000000004, but the user means 0.3.
    private double Tidy(double time)
    {
        // Adding to a negative start cancels digits, so the rounding error is relative to the start, not to the time.
        double scale = -timing.Start;
        if (Math.Abs(time) < scale)
        {
            double rounded = Math.Round(time, Math.Clamp(13 - (int)Math.Floor(Math.Log10(scale)), 0, 15));
            return Math.Abs(rounded - time) > Math.BitIncrement(scale) - scale ? time : rounded == 0 ? 0 : rounded;
        }
        Span<char> text = stackalloc char[32];
        time.TryFormat(text, out int length, "G14", CultureInfo.InvariantCulture);
        double tidy = double.Parse(text[..length], CultureInfo.InvariantCulture);
        return tidy == Math.BitIncrement(time) || tidy == Math.BitDecrement(time) ? tidy : time;
    }
}
