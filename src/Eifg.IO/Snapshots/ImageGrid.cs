using Eifg.Grids;

namespace Eifg.IO.Snapshots;

/// <summary>A grid as VTK and XDMF see it: always three axes, x, y and z, with x the fastest in a file.</summary>
internal sealed class ImageGrid(Grid grid)
{
    public int[] Points { get; } = Padded(grid.Points, 1);

    public double[] Origin { get; } = Padded(grid.Axes.Select(axis => axis.Position(0)), 0.0);

    public double[] Spacing { get; } = Padded(Enumerable.Range(0, grid.Dimensions).Select(grid.Spacing), 1.0);

    public long Nodes => grid.Nodes;

    /// <summary>Numbers as text for an XML file, separated by spaces and with round-trip digits.</summary>
    public static string List<T>(IEnumerable<T> numbers) =>
        string.Join(' ', numbers.Select(number => FormattableString.Invariant($"{number}")));

    private static T[] Padded<T>(IEnumerable<T> values, T filler) => [.. values.Concat([filler, filler]).Take(3)];
}
