using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// How one box lies in memory.
/// <list type="bullet">
/// <item>At the nodes, a work array has the box's lines in turn, each padded to whole vectors.</item>
/// <item>
/// On the way to the modes, it has the real parts of all the lines of modes in the same form, and then their imaginary
/// parts. The rows are in digit-reversed order.
/// </item>
/// <item>
/// A spectrum has a tile for each batch of those lines, which has a line in each lane. A tile has a cell for each
/// column, in digit-reversed order.
/// </item>
/// </list>
/// </summary>
internal readonly struct BoxLayout
{
    private readonly int lanes;

    public BoxLayout(Box box, Lanes lanes)
    {
        (Size, ModePlanes, ModeLines, this.lanes) = (box.Size, box.ModePlanes, box.ModeLines, lanes.Count);
        (VectorsInLine, TileBytes) = ((Size.Column - 1) / lanes.Count + 1, (nint)Size.Column * lanes.CellBytes);
        LineBytes = (nint)VectorsInLine * lanes.VectorBytes;
    }

    public Triple Size { get; }

    public int ModePlanes { get; }

    public int ModeLines { get; }

    public int VectorsInLine { get; }

    public nint LineBytes { get; }

    public nint TileBytes { get; }

    public int Batches => (ModeLines - 1) / lanes + 1;

    public nint PlaneBytes => Size.Row * LineBytes;

    /// <summary>The bytes from a mode's real part to its imaginary part in a work array.</summary>
    public nint PartBytes => ModeLines * LineBytes;

    public static SlotLength SlotLength(Lanes lanes) => (kind, box) =>
    {
        var layout = new BoxLayout(box, lanes);
        return (kind == ArrayKind.Work ? 2 * layout.PartBytes : layout.Batches * layout.TileBytes) / lanes.NumberBytes;
    };

    public int LinesIn(int batch) => Math.Min(lanes, ModeLines - batch * lanes);
}
