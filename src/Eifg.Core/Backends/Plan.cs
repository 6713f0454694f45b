using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>All that a simulation will ask of a backend, known before anything is allocated.</summary>
/// <param name="Block">The part of the grid that every array holds.</param>
/// <param name="Precision">The type of every stored number and of all arithmetic except reductions.</param>
/// <param name="Arrays">The arrays that kernels name by index.</param>
/// <param name="Tables">The multiplier tables that kernels name by index.</param>
/// <param name="Passes">Every pass that may run. Some never do, so a backend may compile each at its first use.</param>
internal sealed record Plan(
    LocalBlock Block,
    Precision Precision,
    IReadOnlyList<PlannedArray> Arrays,
    IReadOnlyList<PlannedTable> Tables,
    IReadOnlyList<Pass> Passes)
{
    /// <summary>The passes that run in every step. They repay a backend's slowest compilation.</summary>
    public IReadOnlyCollection<Pass> StepPasses { get; init; } = [];

    /// <summary>Has a bit for each <see cref="StorageAxis"/> that takes a <see cref="CosineTransform"/>.</summary>
    public int Walls { get; init; }

    /// <summary>The pairs of spectra that may be given to <see cref="Workspace.Swap"/>.</summary>
    public IReadOnlyList<(int First, int Second)> Swaps { get; init; } = [];

    /// <summary>The families that are kept in boxes, in the order of the fields.</summary>
    public IReadOnlyList<PlannedBoxes> Boxes { get; init; } = [];

    /// <summary>The whole-grid arrays that go through a transform.</summary>
    public IEnumerable<int> TransformedArrays =>
        Passes.Where(pass => !pass.HasBoxes).SelectMany(pass => pass.Receives).Distinct();

    public bool HasWalls(StorageAxis axis) => Walls.HasAxis((int)axis);

    /// <summary>The index of the node at a place along an axis, as a backend stores whole grids.</summary>
    public int NodeAt(StorageAxis axis, int place) =>
        HasWalls(axis) ? CosineTransform.NodeAt(place, Block.Length(axis)) : place;

    /// <summary>The inverse of <see cref="NodeAt"/>.</summary>
    public int PlaceOf(StorageAxis axis, int node) =>
        HasWalls(axis) ? CosineTransform.PlaceOf(node, Block.Length(axis)) : node;

    /// <summary>The number of the line of nodes that is stored at a place.</summary>
    public long LineAt(long place) => Walls == 0
        ? place
        : (long)NodeAt(StorageAxis.Plane, (int)(place / Block.Rows)) * Block.Rows
            + NodeAt(StorageAxis.Row, (int)(place % Block.Rows));

    /// <summary>The inverse of <see cref="LineAt"/>.</summary>
    public long PlaceOfLine(long line) => (long)PlaceOf(StorageAxis.Plane, (int)(line / Block.Rows)) * Block.Rows
        + PlaceOf(StorageAxis.Row, (int)(line % Block.Rows));

    public int BytesPerNumber => Precision == Precision.Double ? sizeof(double) : sizeof(float);
}

/// <summary>
/// An array with one whole grid of values for each member. A lone field, which is one outside any family, has one
/// member.
/// </summary>
internal sealed record PlannedArray(ArrayKind Kind, int Members)
{
    /// <summary>The family in whose boxes the values are, if they are. The array then has no whole grid.</summary>
    public int? BoxFamily { get; init; }
}

/// <summary>A family whose members are each kept in a <see cref="Box"/>.</summary>
/// <param name="Family">The field's index.</param>
/// <param name="Sizes">The lengths that its boxes may have.</param>
/// <param name="NodeArray">The work array that holds the members at the nodes when boxes are refitted.</param>
/// <param name="StageArrays">The spectra that hold nothing between steps.</param>
internal sealed record PlannedBoxes(int Family, BoxSizes Sizes, int NodeArray, IReadOnlyList<int> StageArrays)
{
    /// <summary>The members that the family started with.</summary>
    public int Grains { get; init; }

    /// <summary>The boxes to start from, in the order of their grains.</summary>
    public IReadOnlyList<Box> Boxes { get; init; } = [];

    /// <summary>Null if no kernel has values of grains, or runs over partners.</summary>
    public IGrainValueSource? Values { get; init; }
}

internal enum ArrayKind
{
    /// <summary>
    /// Fourier coefficients that are kept from pass to pass, and never transformed. Only mode passes use them.
    /// </summary>
    Spectrum,

    /// <summary>
    /// Carries values from one pass to the next, through a transform. The pass that receives it may overwrite it, so
    /// the values can be received only once.
    /// </summary>
    Work,

    /// <summary>
    /// Node values of one member that never change. A node pass with no kernels has the host supply them once, and any
    /// later node pass may read them.
    /// </summary>
    Constant,
}

/// <summary>
/// A table of the φ functions of a linear part, with Width values for each mode. Lines of modes along which the symbol
/// has the same values form a class, and the table stores one line for each class. A mode's values are at
/// [ClassOfLine[line], column, 0..Width).
/// </summary>
internal sealed record PlannedTable(int Width, int Classes, int[] ClassOfLine, TableSource Source);
