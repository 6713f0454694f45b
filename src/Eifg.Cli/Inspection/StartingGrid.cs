using Eifg.IO.Imports;

namespace Eifg.Cli.Inspection;

/// <summary>A grid on which a file's grains are wider than their boundaries.</summary>
/// <param name="Points">The nodes along each axis.</param>
/// <param name="Spacing">The largest of their spacings, which are nearly equal.</param>
internal sealed record StartingGrid(int[] Points, double Spacing)
{
    public const int NodesInABoundary = 4;

    private const int NodesInARadius = 10;

    // Refinement stops at 2048² or about 160³, where a step takes well under a second.
    private const double MostNodes = 1 << 22;

    public static StartingGrid For(Inspected found)
    {
        int[] points = FileBox.PointsOf(found.Grid), axes = found.Axes;
        if (found.Grid.IsBareShape)
            return new StartingGrid(points, 1);
        double Length(int axis) => found.Grid.Counts[axis] * found.Spacing(axis);
        double volume = axes.Select(Length).Aggregate((a, b) => a * b);
        double spacing = Math.Max(
            Math.Min(axes.Min(found.Spacing), found.TypicalRadius / NodesInARadius),
            Math.Pow(volume / Math.Max(MostNodes, found.Grid.Count), 1.0 / axes.Length));
        foreach (int axis in axes)
            points[axis] = FastLength((int)Math.Ceiling(Length(axis) / spacing * (1 - 1e-6)));
        return new StartingGrid(points, axes.Max(axis => Length(axis) / points[axis]));
    }

    // The next even product of 2, 3 and 5.
    private static int FastLength(int least)
    {
        static int Without(int length, int prime) => length % prime == 0 ? Without(length / prime, prime) : length;
        return Enumerable.Range(least, least + 2)
            .First(length => length % 2 == 0 && Without(Without(Without(length, 2), 3), 5) == 1);
    }
}
