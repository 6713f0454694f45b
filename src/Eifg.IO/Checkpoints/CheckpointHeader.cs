using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Eifg.IO.Checkpoints;

/// <summary>All that a checkpoint holds besides the modes.</summary>
internal sealed record CheckpointHeader
{
    /// <summary>The text of the case when the run began. It sets the step size, even after the end is moved.</summary>
    public required string Case { get; init; }

    /// <summary>The run's end time when the checkpoint was written.</summary>
    public required double End { get; init; }

    /// <summary>The <see cref="Grids.AxisOrder"/> of the modes and the grain maps. Format 1 does not have it.</summary>
    public IReadOnlyList<int>? AxisOrder { get; init; }

    /// <summary>
    /// The solver's state. It is null in the checkpoint written at the start of a run, which has no modes either.
    /// </summary>
    public required SimulationState? Solver { get; init; }

    public required RunPlace Place { get; init; }

    public required double WallSeconds { get; init; }

    /// <summary>What the run had warned of. Format 1 does not have it.</summary>
    public IReadOnlyList<Warning>? Warnings { get; init; }

    /// <summary>The checksum of each family's table of grains, if there are any.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public Dictionary<string, string>? Tables { get; init; }

    /// <summary>How many files the run had claimed. A resume removes the files that were claimed later.</summary>
    public required int Files { get; init; }

    /// <summary>
    /// The saved state of each output, by its name, and that of the user's observer. The property's name is a key in
    /// the stored JSON, so it cannot change.
    /// </summary>
    public required Dictionary<string, JsonNode?> Observers { get; init; }

    /// <summary>Whether any run could have saved this. The upper bounds keep later sums from overflowing.</summary>
    public bool IsPossible() =>
        double.IsFinite(End) && Files >= 0 && WallSeconds is >= 0 and < 1e11 && Place.Device is null or >= 0
        && Solver is null or { Steps: < 1L << 53, RejectedSteps: < 1L << 53 }
        && (Warnings ?? []).All(warning => warning is not null);
}

/// <summary>
/// Where a run was computed, spelt as the command's options are. Resuming there gives bit-identical results.
/// </summary>
internal sealed record RunPlace(string Backend, string Fft, int? Device);
