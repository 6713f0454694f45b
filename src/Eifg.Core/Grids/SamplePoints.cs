namespace Eifg.Grids;

/// <summary>Nodes that are spread evenly over a grid, for looking at a formula on the host.</summary>
internal static class SamplePoints
{
    // Steps by these fractions of the box never line up with each other, nor with a pattern of round numbers.
    private static readonly double[] Strides = [Math.Sqrt(2) - 1, Math.Sqrt(3) - 1, Math.Sqrt(5) - 2];

    /// <summary>The position of sample number <paramref name="index"/>. The first is the box's centre.</summary>
    public static double[] At(Grid grid, int index) =>
        [.. IndicesAt(grid, index).Zip(grid.Axes, (node, axis) => axis.Position(node))];

    /// <summary>Its index along each axis.</summary>
    public static IEnumerable<int> IndicesAt(Grid grid, int index) =>
        grid.Points.Select((points, axis) => (int)((0.5 + index * Strides[axis]) % 1 * points));
}
