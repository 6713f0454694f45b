using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Copies modes between this backend's storage order and the natural order, which all backends share.
/// </summary>
internal sealed class SpectrumLines(SweepContext context)
{
    private readonly int[] placeOfPlane = context.Transforms[(int)StorageAxis.Plane].Order.Inverse();
    private readonly int[] placeOfRow = context.Transforms[(int)StorageAxis.Row].Order.Inverse();
    private readonly Lanes lanes = context.Tiling.Lanes;
    private readonly int columns = context.Plan.Block.ModeColumns;

    public void Read(nint spectrum, long firstLine, Span<double> modes)
    {
        if (context.MatrixOrder is MatrixOrder order)
        {
            ReadMatrix(order, spectrum, modes);
            return;
        }
        for (int at = 0; at < modes.Length;)
        {
            (nint cell, int count) = Cell(firstLine, at);
            for (int lane = 0; lane < count; lane++, at += 2)
            {
                (modes[at], modes[at + 1]) =
                    (lanes.Read(spectrum + cell, lane), lanes.Read(spectrum + cell + lanes.VectorBytes, lane));
            }
        }
    }

    public void Write(nint spectrum, long firstLine, ReadOnlySpan<double> modes)
    {
        if (context.MatrixOrder is MatrixOrder order)
        {
            WriteMatrix(order, spectrum, modes);
            return;
        }
        for (int at = 0; at < modes.Length;)
        {
            (nint cell, int count) = Cell(firstLine, at);
            for (int lane = 0; lane < count; lane++, at += 2)
            {
                lanes.Write(spectrum + cell, lane, modes[at]);
                lanes.Write(spectrum + cell + lanes.VectorBytes, lane, modes[at + 1]);
            }
        }
    }

    private void ReadMatrix(MatrixOrder order, nint spectrum, Span<double> modes)
    {
        foreach ((int cell, int lane, int mode, _) in order.Modes().Where(each => !each.IsCopy))
        {
            nint real = spectrum + (nint)cell * lanes.CellBytes;
            (modes[2 * mode], modes[2 * mode + 1]) =
                (lanes.Read(real, lane), lanes.Read(real + lanes.VectorBytes, lane));
        }
    }

    private void WriteMatrix(MatrixOrder order, nint spectrum, ReadOnlySpan<double> modes)
    {
        foreach ((int cell, int lane, int mode, _) in order.Modes())
        {
            nint real = spectrum + (nint)cell * lanes.CellBytes;
            lanes.Write(real, lane, modes[2 * mode]);
            lanes.Write(real + lanes.VectorBytes, lane, modes[2 * mode + 1]);
        }
    }

    private (nint Offset, int Modes) Cell(long firstLine, int number)
    {
        (int line, int column) = Math.DivRem(number / 2, columns);
        (int plane, int row) = Math.DivRem((int)firstLine + line, placeOfRow.Length);
        return (
            context.Tiling.InSpectrum(column / lanes.Count, placeOfRow[row], placeOfPlane[plane]),
            Math.Min(lanes.Count, columns - column));
    }
}
