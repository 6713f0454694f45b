using System.Text.Json.Serialization;
using Eifg.Grains.Maps;

namespace Eifg.Grains;

/// <summary>What a family's tracker knows after a tracking update. Checkpoints store it by these names.</summary>
internal sealed record GrainState
{
    /// <summary>The step of the update.</summary>
    public long Step { get; init; }

    public required double Time { get; init; }

    [JsonPropertyName("next_look")]
    public required double NextUpdate { get; init; }

    public int NextNumber { get; init; } = 1;

    /// <summary>The label of nodes in no grain: -1, unless the user has a grain of that number.</summary>
    public int NoGrain { get; init; } = -1;

    [JsonPropertyName("looks")]
    public long Updates { get; init; }

    public long Moves { get; init; }

    /// <summary>How many grains have merged into another, because the two met on the same member.</summary>
    public long Merges { get; init; }

    /// <summary>The grain map, encoded by <see cref="PackedGrains"/>. It is empty except in a saved state.</summary>
    public byte[] Map { get; init; } = [];

    /// <summary>For a family in boxes, which has no map: each member's grain number, in rising order.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Numbers { get; init; }
}
