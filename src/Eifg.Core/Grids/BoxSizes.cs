namespace Eifg.Grids;

/// <summary>
/// The lengths that a <see cref="Box"/> may have along each stored axis: a few that transform fast, and the whole axis.
/// Between walls, a mirrored box has the lengths of an axis that is twice as long.
/// Checkpoints hold boxes of these lengths, so a later release may add some but must keep all.
/// </summary>
internal sealed class BoxSizes
{
    private const int Shortest = 8;

    // Lengths are at least this ratio apart, which keeps them few.
    private const double LeastRatio = 1.04;

    private readonly int[][] plain, mirrored, starts;

    /// <param name="block">The whole grid.</param>
    /// <param name="walls">Has a bit for each <see cref="StorageAxis"/> with walls.</param>
    public BoxSizes(LocalBlock block, int walls = 0)
    {
        (Grid, Walls) = (Triple.NodesOf(block), walls);
        IEnumerable<int> axes = Enumerable.Range(0, 3);
        plain = [.. axes.Select(axis => UpTo(Grid[axis]))];
        mirrored = [.. axes.Select(axis => HasWalls(axis) ? UpTo(2 * Grid[axis]) : [])];
        starts =
        [
            .. from axis in axes
            let all = plain[axis].Concat(mirrored[axis])
            select all.Select((_, i) => all.Take(i).Sum()).ToArray(),
        ];
    }

    /// <summary>The whole grid's nodes.</summary>
    public Triple Grid { get; }

    /// <summary>Has a bit for each axis with walls.</summary>
    public int Walls { get; }

    /// <summary>The greatest length along each axis.</summary>
    public Triple Longest => LongestOn(Grid, Walls);

    public static Triple LongestOn(Triple grid, int walls) => Triple.Of(axis => grid[axis] << (walls >> axis & 1));

    public bool HasWalls(int axis) => Walls.HasAxis(axis);

    public IReadOnlyList<int> Along(int axis) => plain[axis];

    /// <summary>Both kinds of length, in the order of a table that has a value for each mode of each.</summary>
    public IEnumerable<(int Length, bool IsMirrored)> AllAlong(int axis) =>
        [.. plain[axis].Select(length => (length, false)), .. mirrored[axis].Select(length => (length, true))];

    /// <summary>The shortest length that holds some nodes, or that of the whole axis if none does.</summary>
    public int AtLeast(int axis, int nodes, bool isMirrored = false)
    {
        int[] lengths = Lengths(axis, isMirrored);
        int at = Array.BinarySearch(lengths, Math.Min(nodes, Grid[axis]) * (isMirrored ? 2 : 1));
        return lengths[at < 0 ? ~at : at];
    }

    /// <summary>Where a length's values start in such a table.</summary>
    public int StartOf(int axis, int length, bool isMirrored) =>
        starts[axis][(isMirrored ? plain[axis].Length : 0) + Array.BinarySearch(Lengths(axis, isMirrored), length)];

    public bool Admits(Box box) => (box.Mirrors & ~Walls) == 0 && Enumerable.Range(0, 3).All(axis =>
    {
        (int first, int beyond) = (box.First[axis], Grid[axis] - box.First[axis] - box.Nodes(axis));
        return Lengths(axis, box.IsMirrored(axis)).Contains(box.Size[axis]) && first >= 0 && first < Grid[axis]
            && (!HasWalls(axis) || beyond >= 0) && (!box.IsMirrored(axis) || first == 0 || beyond == 0);
    });

    private int[] Lengths(int axis, bool isMirrored) => (isMirrored ? mirrored : plain)[axis];

    private static int[] UpTo(int whole)
    {
        List<int> kept = [];
        for (int length = Shortest; length < whole; length += 2)
        {
            if (IsSmooth(length) && (kept.Count == 0 || length >= LeastRatio * kept[^1]))
                kept.Add(length);
        }
        return [.. kept, whole];
    }

    private static bool IsSmooth(int length)
    {
        foreach (int prime in (ReadOnlySpan<int>)[2, 3, 5, 7, 11, 13])
        {
            while (length % prime == 0)
                length /= prime;
        }
        return length == 1;
    }
}
