using System.Text.Json.Serialization;
using Eifg.Grids;

namespace Eifg.Stepping;

/// <summary>One family's boxes, as a checkpoint stores them under these names.</summary>
/// <param name="Grains">The members that the family started with.</param>
/// <param name="Boxes">Seven numbers for each box: its grain, its first node's three indices, and its size.</param>
internal sealed record SavedBoxes(int Grains, int[] Boxes)
{
    private const int NumbersEach = 7;

    /// <summary>Each box's <see cref="Box.Mirrors"/>; null if none is mirrored.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingNull)]
    public int[]? Mirrors { get; init; }

    public static SavedBoxes Of(int grains, IEnumerable<Box> boxes) => new(
        grains,
        [
            .. boxes.SelectMany(box => (int[])
            [
                box.Grain, box.First.Plane, box.First.Row, box.First.Column,
                box.Size.Plane, box.Size.Row, box.Size.Column,
            ]),
        ])
    {
        Mirrors = boxes.Any(box => box.Mirrors != 0) ? [.. boxes.Select(box => box.Mirrors)] : null,
    };

    public Box[] Unpack() =>
    [
        .. Boxes.Chunk(NumbersEach)
            .Select((n, i) => new Box(n[0], new(n[1], n[2], n[3]), new(n[4], n[5], n[6]), Mirrors?[i] ?? 0)),
    ];

    /// <summary>Whether a run on this grid could have saved these boxes.</summary>
    public bool IsPossible(BoxSizes sizes)
    {
        if (Grains < 1 || Boxes.Length % NumbersEach != 0)
            return false;
        if (Mirrors is not null && Mirrors.Length != Boxes.Length / NumbersEach)
            return false;
        Box[] boxes = Unpack();
        int[] grains = [-1, .. boxes.Select(box => box.Grain), Grains];
        return boxes.All(sizes.Admits) && grains.Zip(grains.Skip(1)).All(pair => pair.First < pair.Second);
    }
}
