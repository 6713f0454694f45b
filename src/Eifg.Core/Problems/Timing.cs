namespace Eifg.Problems;

/// <summary>Checked time settings. Exactly one of StepSize and Tolerance is set.</summary>
internal sealed record Timing
{
    public required double Start { get; init; }

    public required double End { get; init; }

    public double? StepSize { get; init; }

    public double? Tolerance { get; init; }

    /// <summary>Whether a step is shortened to land on an output time; with `steps`, none is.</summary>
    public bool LandsOnOutputs { get; init; }

    public double C2 { get; init; }

    public double? DiagnosticsEvery { get; init; }

    public double? SnapshotEvery { get; init; }

    /// <summary>The listed output times from the start on, in order.</summary>
    public double[] Times { get; init; } = [];

    public bool HasSnapshots => SnapshotEvery is not null || Times.Length > 0;

    /// <summary>At most how many snapshots there are, if no step passes over one.</summary>
    public double Snapshots => (1 + Span / SnapshotEvery is double count ? Math.Ceiling(count) : 0)
        + Times.Count(time => time <= End);

    /// <summary>The shortest time from one snapshot to another of its own kind.</summary>
    public double SnapshotGap =>
        Times.Zip(Times.Skip(1), (first, second) => second - first).Append(SnapshotEvery ?? Span).Min();

    public double Span => End - Start;

    /// <summary>The fixed step, unless the end or the output times shorten every step.</summary>
    public double LongestFixedStep =>
        new[] { StepSize, Span, DiagnosticsEvery, SnapshotEvery }.Take(LandsOnOutputs ? 4 : 2).Min()!.Value;

    /// <summary>A time closer than this to the given one differs from it by rounding alone.</summary>
    public double ResolutionAt(double time) => Math.ScaleB(Math.Max(Math.Abs(Start), Math.Abs(time)), -50);

    public static Timing Read(Problem problem, Scope scope)
    {
        TimeSettings time = problem.Time;
        var span =
            new Timing { Start = scope.Constant(time.Start, "time.start"), End = scope.Constant(time.End, "time.end") };
        if (span.Span <= 0 || !double.IsFinite(span.Span))
            throw new InputException("time.end", $"The end, {time.End}, must come after the start, {time.Start}.");
        RequireOneStepRule(time);
        if (time.Steps < 1)
            throw new InputException("time.steps", $"Take at least 1 step, not {time.Steps}.");

        double? Interval(Formula? formula, string key) =>
            formula is null ? null : span.Resolved(scope.Positive(formula, key), key);
        return span with
        {
            StepSize = time.Steps is long steps
                ? span.Resolved(span.Span / steps, "time.steps")
                : Interval(time.Dt, "time.dt"),
            Tolerance = time.Tolerance is null
                ? null
                : ReadTolerance(problem, scope.Positive(time.Tolerance, "time.tolerance")),
            LandsOnOutputs = time.Steps is null,
            C2 = time.C2 is null ? 0.5 : ReadC2(scope.Constant(time.C2, "time.c2")),
            DiagnosticsEvery = Interval(problem.Output.DiagnosticsEvery, "output.diagnostics_every"),
            SnapshotEvery = Interval(problem.Output.SnapshotEvery, "output.snapshot_every"),
            Times =
            [
                .. (problem.Output.Times ?? []).Select((each, i) => scope.Constant(each, $"output.times[{i}]"))
                    .Where(each => each >= span.Start - span.ResolutionAt(each)).Distinct().Order(),
            ],
        };
    }

    public static double LeastTolerance(Precision precision) => precision == Precision.Double ? 1e-14 : 1e-7;

    /// <summary>The same settings and step size, with another end time.</summary>
    public Timing EndingAt(double end)
    {
        if (end <= Start || !double.IsFinite(end))
            throw new InputException("time.end", "The new end must be a finite time after the start.");
        Timing extended = this with { End = end };
        foreach (double interval in new[] { StepSize, DiagnosticsEvery, SnapshotEvery }.OfType<double>())
            extended.Resolved(interval, "time.end");
        return extended;
    }

    private double Resolved(double interval, string key) => interval > 16 * ResolutionAt(End)
        ? interval
        : throw new InputException(
            key, "The intervals are too short to tell one time from the next. Make them longer.");

    private static void RequireOneStepRule(TimeSettings time)
    {
        (string Key, object? Value)[] rules = [("steps", time.Steps), ("dt", time.Dt), ("tolerance", time.Tolerance)];
        string[] given = [.. rules.Where(rule => rule.Value is not null).Select(rule => rule.Key)];
        if (given.Length == 0)
            throw new InputException("time", "Nothing sets the step size. Add one of `steps`, `dt` and `tolerance`.");
        if (given.Length > 1)
        {
            throw new InputException(
                $"time.{given[1]}", $"Both `{given[0]}` and `{given[1]}` set the step size. Keep one of them.");
        }
    }

    private static double ReadTolerance(Problem problem, double tolerance)
    {
        if (problem.Time.Scheme == Scheme.Eifg1)
        {
            throw new InputException(
                "time.tolerance", "eifg1 has no error estimate. Use eifg2 or eifg3, or give `steps` or `dt`.");
        }

        string text = problem.Solver.Precision == Precision.Double ? "1e-14" : "1e-7 (in single precision)";
        return tolerance >= LeastTolerance(problem.Solver.Precision) && tolerance < 1
            ? tolerance
            : throw new InputException(
                "time.tolerance", $"This is a relative error. Give a value from {text} to below 1, such as 1e-4.");
    }

    private static double ReadC2(double c2) =>
        c2 is > 0 and <= 1
            ? c2
            : throw new InputException("time.c2", "Give a value above 0 and at most 1, such as 0.5.");
}
