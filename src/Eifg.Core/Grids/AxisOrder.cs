namespace Eifg.Grids;

/// <summary>
/// An axis order lists the user's axes (0 is x) as they are stored, with the contiguous one last. It leaves out axes of
/// one point. A checkpoint records its own order, so changing the choice made here does not break old checkpoints.
/// </summary>
internal static class AxisOrder
{
    // A short last axis would leave most of each SIMD vector, or of each warp, idle.
    private const int ShortestGoodLine = 32;

    /// <summary>The user's own order.</summary>
    public static int[] Natural(IReadOnlyList<int> points) =>
        [.. Enumerable.Range(0, points.Count).Where(axis => points[axis] > 1)];

    /// <summary>The order for a new simulation.</summary>
    /// <param name="points">The nodes along each axis.</param>
    /// <param name="walls">Has a bit for each axis with walls.</param>
    public static int[] Choose(IReadOnlyList<int> points, int walls = 0)
    {
        int[] order = LongestLastIfBelow(ShortestGoodLine, points);
        if (IsValid(order, points, walls))
            return order;
        int last = order.Where(axis => !walls.HasAxis(axis)).MaxBy(axis => (points[axis], axis));
        return [.. Natural(points).Where(axis => axis != last), last];
    }

    /// <summary>The natural order, but with the longest axis moved to the end if the last one is too short.</summary>
    public static int[] LongestLastIfBelow(int shortest, IReadOnlyList<int> points)
    {
        int[] axes = Natural(points);
        if (axes.Length < 2 || points[axes[^1]] >= shortest)
            return axes;
        int longest = axes.MaxBy(axis => (points[axis], axis));
        return [.. axes.Where(axis => axis != longest), longest];
    }

    /// <summary>
    /// The last axis must be periodic if any is. A Fourier transform along another would mix the two real modes that
    /// an axis with walls packs into each complex number there.
    /// </summary>
    public static bool IsValid(IReadOnlyList<int> order, IReadOnlyList<int> points, int walls) =>
        order.Order().SequenceEqual(Natural(points))
        && (order.All(axis => walls.HasAxis(axis)) || !walls.HasAxis(order[^1]));
}
