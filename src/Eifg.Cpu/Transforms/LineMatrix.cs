using Eifg.Cpu.Simd;
using Eifg.Grids;

namespace Eifg.Cpu.Transforms;

/// <summary>
/// A 1D grid laid out as a 2D one, so that it fills the SIMD lanes and can be shared among threads. The line's
/// transform is the matrix's, with twiddle factors between the two axes (the four-step method), which
/// <see cref="MatrixTransform"/> adds. The drawing is for 24 nodes.
/// <code>
///     column       0  1  2  3  4  5              0   1   2   3
///     plane 0      0  4  8 12 16 20              0   1   2   3
///     plane 1      1  5  9 13 17 21              6   7   8   9
///     plane 2      2  6 10 14 18 22             12  11  10  (9)       conjugated
///     plane 3      3  7 11 15 19 23             (6)  5   4  (3)       conjugated
///                       nodes                        modes
/// </code>
/// The later planes come out as modes beyond the middle of the line. They are conjugated, so that kernels see the modes
/// 0 to n/2 as on any backend. Those in brackets are COPIES: they always have the bits of their originals, so a
/// checkpoint can leave them out, and reductions must.
/// </summary>
internal sealed record LineMatrix(int Planes, int Columns)
{
    private const int ShortestLength = 16;

    public int Length => Planes * Columns;

    public LocalBlock Block { get; } = LocalBlock.Whole(Planes, 1, Columns, Columns / 2 + 1);

    /// <summary>The fastest matrix for a line; null if the line is best left as it is.</summary>
    public static LineMatrix? Choose(int length, Lanes lanes)
    {
        if (length < ShortestLength)
            return null;
        int planes = Enumerable.Range(1, (int)Math.Sqrt(length)).Where(factor => length % factor == 0)
            .SelectMany(factor => new[] { factor, length / factor })
            .MinBy(planes => Cost(planes, length / planes, lanes));
        return planes == 1 ? null : new LineMatrix(planes, length / planes);
    }

    public int Node(int plane, int column) => column * Planes + plane;

    public int Mode(int plane, int column) =>
        IsConjugated(plane) ? Length - (plane * Columns + column) : plane * Columns + column;

    public bool IsConjugated(int plane) => 2 * plane >= Planes;

    /// <summary>Whether a column has each of its modes twice, but for the real modes 0 and n/2.</summary>
    public bool HasCopies(int column) => column == 0 || 2 * column == Columns;

    /// <summary>In a column with copies, the other plane that has the same mode. A real mode has its own.</summary>
    public int Mirror(int plane, int column) => column == 0 ? (Planes - plane) % Planes : Planes - 1 - plane;

    public bool IsCopy(int plane, int column) => HasCopies(column) && Mirror(plane, column) < plane;

    // A rough time for a stage, which counts the padding of the last bundle and of the last strip.
    private static double Cost(int planes, int columns, Lanes lanes) =>
        Math.Ceiling(planes / (2.0 * lanes.Count)) * Cost(columns, lanes)
        + Math.Ceiling((columns / 2 + 1.0) / lanes.Count) * Cost(planes, lanes);

    // The same for one bundle or pencil, in units of one cell through one radix-2 pass.
    private static double Cost(int cells, Lanes lanes)
    {
        const double Calls = 70, KernelsOfCell = 8, BluesteinFactor = 5, CachedBytes = 32 * 1024;
        double passes = Math.Log2(cells) + Math.Max(0, Math.Log2(cells * (lanes.CellBytes / CachedBytes)));
        return Calls + cells * (KernelsOfCell + (Radices.AreSmall(cells) ? 1 : BluesteinFactor) * passes);
    }
}
