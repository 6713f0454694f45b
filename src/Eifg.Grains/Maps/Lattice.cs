using Eifg.Grids;

namespace Eifg.Grains.Maps;

/// <summary>
/// The grid on which grains are measured. Its axes are in the backends' stored order, and an axis of one point does not
/// count as a dimension. Distances between grains are in grid spacings ("spacings" for short). If the axes have
/// different spacings, the unit is the largest of them.
/// </summary>
internal sealed class Lattice
{
    public Lattice(Grid grid)
    {
        (Grid, Shape) = (grid, grid.Shape);
        Axes = AxisOrder.Natural(grid.Points);
        Spacing = Axes.Length == 0 ? grid.Spacing(0) : Axes.Max(grid.Spacing);
        NodeVolume = Axes.Length == 0 ? Spacing : Axes.Select(grid.Spacing).Aggregate((a, b) => a * b);
        Counts = [Shape.Planes, Shape.Rows, Shape.Columns];
        HasWalls = [.. Enum.GetValues<StorageAxis>().Select(axis => Shape.BasisAlong(axis).HasWalls)];
        foreach (int axis in Axes)
            RelativeSpacings[StoredAs(axis)] = grid.Spacing(axis) / Spacing;
    }

    public Grid Grid { get; }

    public GlobalShape Shape { get; }

    /// <summary>The user's axes that have more than one point.</summary>
    public int[] Axes { get; }

    public int Dimensions => Math.Max(1, Axes.Length);

    /// <summary>The numbers of planes, rows and columns.</summary>
    public int[] Counts { get; }

    /// <summary>Whether the planes, the rows and the columns end at walls. If not, they wrap round.</summary>
    public bool[] HasWalls { get; }

    /// <summary>The distances between neighbouring planes, rows and columns, in grid spacings.</summary>
    public double[] RelativeSpacings { get; } = [1, 1, 1];

    public int Lines => (int)Shape.Lines;

    public double Spacing { get; }

    /// <summary>The volume per node. It is an area in 2D, and a length in 1D.</summary>
    public double NodeVolume { get; }

    public static int Wrap(int index, int count) => (uint)index < (uint)count ? index : (index % count + count) % count;

    public int StoredAs(int axis) => (int)Shape.StorageOf(axis)!.Value;

    /// <summary>The radius, in the user's units, of the ball that has the volume of this many nodes.</summary>
    public double Radius(double nodes) => Dimensions switch
    {
        1 => nodes * NodeVolume / 2,
        2 => Math.Sqrt(nodes * NodeVolume / Math.PI),
        _ => Math.Cbrt(0.75 * nodes * NodeVolume / Math.PI),
    };

    /// <summary>
    /// The largest offset, in nodes along a stored axis, that is within a distance. On a periodic axis it is at most
    /// half the axis, since offsets to both sides then cover the whole period.
    /// </summary>
    public int Reach(int stored, double spacings) =>
        (int)Math.Min(spacings / RelativeSpacings[stored], HasWalls[stored] ? Counts[stored] - 1 : Counts[stored] / 2);

    public bool IsBeyondWall(int stored, int index) => HasWalls[stored] && (uint)index >= (uint)Counts[stored];
}
