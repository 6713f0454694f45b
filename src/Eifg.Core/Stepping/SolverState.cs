using System.Text.Json.Serialization;
using Eifg.Problems;

namespace Eifg.Stepping;

/// <summary>
/// Everything but the fields' modes that a run needs to resume with the same results, bit for bit. Checkpoints store it
/// under these property names, or the JSON names where given.
/// </summary>
internal record SolverState
{
    public required double Time { get; init; }

    public long Steps { get; init; }

    public double LastStepSize { get; init; }

    /// <summary>
    /// The time from which equal steps are counted. Their times are Anchor + n τ, so rounding errors do not accumulate.
    /// </summary>
    public required double Anchor { get; init; }

    public long StepsSinceAnchor { get; init; }

    public bool DiagnosticsDue { get; init; }

    public bool SnapshotDue { get; init; }

    /// <inheritdoc cref="StepController.Level"/>
    [JsonPropertyName("rung")]
    public int? Level { get; init; }

    /// <inheritdoc cref="StepController.Hysteresis"/>
    [JsonPropertyName("hold")]
    public int Hysteresis { get; init; }

    public long RejectedSteps { get; init; }

    /// <summary>See <see cref="Backends.Workspace.Tuning"/>.</summary>
    public string? Tuning { get; init; }

    /// <summary>One for each family that is kept in boxes, if there are any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<SavedBoxes>? Boxes { get; init; }

    /// <summary>The checksum of each of the problem's arrays, if there are any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public IReadOnlyList<string>? Arrays { get; init; }

    /// <summary>Whether time.stop_when has ended the run here.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool IsStopped { get; init; }

    /// <summary>
    /// Whether a run of this model could have saved these boxes and checksums, and stopped if it has.
    /// </summary>
    public bool Fits(Model model) =>
        (Arrays?.Count ?? 0) == model.Arrays.Count && (!IsStopped || model.Problem.Time.StopWhen is not null)
        && (Boxes?.Count ?? 0) == model.Fields.Count(field => field.IsInBoxes)
        && (Boxes ?? []).All(
            saved => saved?.IsPossible(new(model.Grid.Shape.Whole, model.Grid.StoredWalls)) == true);

    /// <summary>Whether a run with these settings and this end time could have saved this state.</summary>
    public bool IsPossible(Timing timing, double end)
    {
        double step = timing.StepSize ?? 0;
        return timing.Start <= Anchor && Anchor <= Time && Time <= end
            && StepsSinceAnchor >= 0 && StepsSinceAnchor <= Steps
            && Math.Abs(Anchor + StepsSinceAnchor * step - Time) <= step / 2
            && LastStepSize >= 0 && double.IsFinite(LastStepSize)
            && Hysteresis >= 0 && RejectedSteps >= 0
            && double.IsNormal(StepController.SizeOf(Level ?? 0));
    }
}

/// <summary>
/// Gives whole lines of a member's modes, as real and imaginary parts in turn. It is called for each of the
/// <see cref="ModePieces"/> in order.
/// </summary>
internal delegate void ModeSource(int field, int member, long firstLine, Span<double> modes);
