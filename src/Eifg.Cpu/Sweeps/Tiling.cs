using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// How the CPU backend arranges arrays in memory, and the units in which sweeps work on them. A line is all the columns
/// of one row of one plane. The drawings are for SIMD vectors of two lanes.
/// <code>
/// A CELL is two SIMD vectors, and is the unit of all storage. It holds one complex number in each lane: the real parts
/// in the first vector, and the imaginary parts in the second.
///
///     [ re0 re1 | im0 im1 ]
///
/// A STRIP is the cell at the same position in every line. In an array, a cell's lanes are neighbouring mode columns of
/// one line, and the last cell of a line may end in padding.
///
///                  strip 0    strip 1    strip 2
///     line 0      [ k0 k1 ]  [ k2 k3 ]  [ k4 -- ]
///     line 1      [ k0 k1 ]  [ k2 k3 ]  [ k4 -- ]
///     line 2      [ k0 k1 ]  [ k2 k3 ]  [ k4 -- ]
///
/// A SLAB is one or more consecutive whole planes, across all strips. It is one thread's work item in a node sweep. It
/// has one plane if that fills its bundles well, or else the fewest planes that make a whole number of bundles.
///
///     row          0 1 2 3 4 5
///     plane 0      x x x x x x   \ slab 0          (each x is a line)
///     plane 1      x x x x x x   /
///     plane 2      x x x x x x   \ slab 1
///     plane 3      x x x x x x   /
///
/// A BUNDLE is consecutive lines of a slab, twice as many as there are lanes. A node sweep transforms them together
/// along the columns, and runs the kernels on them. The last bundle of a slab may be short.
///
///     row          0 1 2 3 4 5
///     plane 0      a a a a b b                     (one slab, with bundles a, b and c)
///     plane 1      b b c c c c
///
/// A PENCIL is the cells of one strip in one row, through all the planes. If there are few planes, it takes several
/// rows. A mode sweep transforms one pencil at a time along the planes, and runs the kernels on it.
///
///     row          0 1 2 3 4 5
///     plane 0      . p . . . .                     (one strip; each mark is a cell, and p is one pencil)
///     plane 1      . p . . . .
///       :            :
///     plane 63     . p . . . .
///
/// A TILE is a buffer in a thread's scratch space. It holds one bundle or pencil, of one member of a work array, while
/// kernels work on it. A pencil's tile has a cell for each plane, row after row. A bundle's tile has a cell for each
/// column, which holds the real values of all the bundle's lines at that column. Both are in digit-reversed order.
///
///     pencil      [ re0 re1 | im0 im1 ]  [ re0 re1 | im0 im1 ]  ...     (a cell for each plane)
///     bundle      [  u0  u1 |  u2  u3 ]  [  u0  u1 |  u2  u3 ]  ...     (a cell for each column; uN is on line N)
/// </code>
/// A work array's cells are stored as [strip][plane][row], the order in which a node sweep reads each strip. A
/// spectrum's are stored as [strip][row][plane], the order in which a mode sweep reads them. A 1D grid is tiled as the
/// 2D grid of its <see cref="LineMatrix"/>, if it has one.
/// </summary>
internal sealed class Tiling
{
    // Addresses this far apart map to the same sets of the second-level cache.
    private const int CachePeriodBytes = 128 * 1024;

    public Tiling(LocalBlock block, Lanes lanes)
    {
        (Block, Lanes) = (block, lanes);
        Strips = Ceiling(block.ModeColumns, lanes.Count);
        bool planeFillsBundles =
            block.Rows >= 2 * BundleLines && (block.Rows % BundleLines == 0 || block.Rows >= 6 * BundleLines);
        PlanesInSlab = planeFillsBundles
            ? 1
            : Enumerable.Range(1, BundleLines).First(planes => planes * block.Rows % BundleLines == 0);

        // Where possible a pitch is an odd number of cells. Otherwise the planes or strips of a power-of-two grid would
        // all map to the same few cache sets.
        int planeCells = planeFillsBundles ? Ceiling(block.Rows, BundleLines) * BundleLines + 1 : block.Rows;
        PlanePitch = (long)planeCells * lanes.CellBytes;
        Slabs = Ceiling(block.Planes, PlanesInSlab);
        long lastSlabCells = Ceiling(PlanesIn(Slabs - 1) * block.Rows, BundleLines) * BundleLines;
        long stripBytes = (Slabs - 1L) * PlanesInSlab * PlanePitch + lastSlabCells * lanes.CellBytes;
        StripPitch = stripBytes < 8 * CachePeriodBytes
            ? stripBytes | (uint)lanes.CellBytes
            : (stripBytes + CachePeriodBytes - 1) / CachePeriodBytes * CachePeriodBytes
                + (PlanesInSlab * PlanePitch | (uint)lanes.CellBytes);
        RowsInPencil = block.Planes >= 32 ? 1 : Math.Min(128 / block.Planes, block.Rows);
    }

    public Tiling(LineMatrix matrix, Lanes lanes)
        : this(matrix.Block, lanes) => Matrix = matrix;

    /// <summary>The grid that sweeps see: the plan's own, or its <see cref="Matrix"/>.</summary>
    public LocalBlock Block { get; }

    public LineMatrix? Matrix { get; }

    public Lanes Lanes { get; }

    public int Strips { get; }

    public int BundleLines => 2 * Lanes.Count;

    public int BundlesInSlab => Ceiling(PlanesInSlab * Block.Rows, BundleLines);

    public int Slabs { get; }

    public int PlanesInSlab { get; }

    /// <summary>The rows in a pencil. It is 1 unless the grid has few planes.</summary>
    public int RowsInPencil { get; }

    /// <summary>The bytes from one plane to the next in a work array.</summary>
    public long PlanePitch { get; }

    /// <summary>The bytes from one strip to the next in a work array.</summary>
    public long StripPitch { get; }

    /// <summary>The size of a tile, which must hold either a bundle or a pencil.</summary>
    public long TileBytes => (Math.Max(Block.Columns, RowsInPencil * Block.Planes) + 2L) * Lanes.CellBytes;

    /// <summary>
    /// The transforms along planes, rows and columns. Along planes and rows, the modes are in digit-reversed order and
    /// the nodes in natural order. Along columns it is the other way round.
    /// </summary>
    public TransformShape[] Shapes =>
    [
        new(
            Lanes,
            Block.Planes,
            Sign: -1,
            Matrix is null ? new Spacing(PlanePitch, Lanes.CellBytes) : Spacing.Packed(Lanes, Block.Planes)),
        new(Lanes, Block.Rows, Sign: -1, Spacing.Packed(Lanes, Block.Rows)),
        new(Lanes, Block.Columns, Sign: 1, Spacing.Packed(Lanes, Block.Columns)),
    ];

    public long MemberBytes(ArrayKind kind) => kind == ArrayKind.Constant
        ? InConstant(Slabs, 0)
        : Strips * (kind == ArrayKind.Work ? StripPitch : Block.Lines * Lanes.CellBytes);

    /// <summary>Where a bundle's tile is in a constant array, which is one tile after another.</summary>
    public nint InConstant(int slab, int bundle) =>
        (nint)(((long)slab * BundlesInSlab + bundle) * Block.Columns * Lanes.CellBytes);

    /// <summary>The classes that are stored. In a matrix every plane has other modes, and so is a class.</summary>
    public int ClassesOf(PlannedTable table) => Matrix?.Planes ?? table.Classes;

    public long TableBytes(PlannedTable table) => (long)Strips * ClassesOf(table) * table.Width * Lanes.VectorBytes;

    public int PlanesIn(int slab) => Math.Min(PlanesInSlab, Block.Planes - slab * PlanesInSlab);

    public nint InSpectrum(int strip, int row, int plane = 0) =>
        (nint)((strip * Block.Lines + (long)row * Block.Planes + plane) * Lanes.CellBytes);

    public static int Ceiling(int count, int each) => (count + each - 1) / each;
}
