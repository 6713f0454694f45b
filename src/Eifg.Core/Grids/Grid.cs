namespace Eifg.Grids;

/// <summary>A box with a basis for each axis, in the user's order of axes.</summary>
internal sealed class Grid
{
    private Grid(IReadOnlyList<Basis> axes, IReadOnlyList<int>? order = null)
    {
        Axes = axes;
        Points = [.. axes.Select(axis => axis.Points)];
        Lower = [.. axes.Select(axis => axis.Lower)];
        Lengths = [.. axes.Select(axis => axis.Length)];
        Walls = Enumerable.Range(0, axes.Count).Sum(axis => axes[axis].HasWalls ? 1 << axis : 0);
        Shape = new GlobalShape(axes, order ?? AxisOrder.Choose(Points, Walls));
    }

    public IReadOnlyList<Basis> Axes { get; }

    public IReadOnlyList<int> Points { get; }

    public IReadOnlyList<double> Lower { get; }

    public IReadOnlyList<double> Lengths { get; }

    public GlobalShape Shape { get; }

    /// <summary>Has a bit for each axis that has walls. Their bases here are cosines.</summary>
    public int Walls { get; }

    /// <summary>The same, with a bit for each <see cref="StorageAxis"/>.</summary>
    public int StoredWalls => AsStored(Walls);

    /// <summary>
    /// Whether every stored axis has walls, so that all modes are real. A stored complex number at column m then holds
    /// mode m as its real part, and mode Columns - m as its imaginary part, or 0 if there is no other such mode.
    /// </summary>
    public bool IsPacked => Shape.BasisAlong(StorageAxis.Column).HasWalls;

    public int Dimensions => Axes.Count;

    public long Nodes => Shape.Nodes;

    public double Volume => Lengths.Aggregate((a, b) => a * b);

    /// <summary>What a forward transform's result is multiplied by, so that mode 0 is the mean.</summary>
    public double TransformScale => 1.0 / Axes.Aggregate(1L, (product, axis) => product * axis.Normalisation);

    public static Grid Periodic(
        IReadOnlyList<int> points, IReadOnlyList<double> lower, IReadOnlyList<double> lengths) =>
        new([.. points.Select((count, axis) => new FourierBasis(count, lower[axis], lengths[axis]))]);

    /// <summary>The same box with walls on some axes, which have a bit each.</summary>
    public Grid WithWalls(int walls) => new([.. Rebased(walls, isSine: false)]);

    /// <summary>
    /// The same grid with sines along some of the axes that have walls. Their bits are called a basis.
    /// </summary>
    public Grid In(int basis) => basis == 0 ? this : new([.. Rebased(basis, isSine: true)], Shape.Order);

    public bool HasWalls(int axis) => Axes[axis].HasWalls;

    /// <summary>Turns a bit for each of the user's axes into a bit for each <see cref="StorageAxis"/>.</summary>
    public int AsStored(int axes) => Enumerable.Range(0, Dimensions)
        .Sum(axis => axes.HasAxis(axis) && Shape.StorageOf(axis) is StorageAxis stored ? 1 << (int)stored : 0);

    /// <summary>The same grid in another <see cref="AxisOrder"/>.</summary>
    public Grid StoredAs(IReadOnlyList<int> order) => new(Axes, order);

    public double Spacing(int axis) => Axes[axis].Spacing;

    private IEnumerable<Basis> Rebased(int axes, bool isSine) => Axes.Select(
        (old, axis) => axes.HasAxis(axis) ? new WallBasis(old.Points, old.Lower, old.Length, isSine) : old);
}
