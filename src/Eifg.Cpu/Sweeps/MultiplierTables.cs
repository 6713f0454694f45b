using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// The multiplier tables. They are stored as [strip][class][function], so that the entries for one strip stay in cache
/// while a sweep works on that strip.
/// </summary>
internal sealed class MultiplierTables
{
    private readonly SweepContext context;
    private readonly int[][] classesOfTable;
    private readonly Action<int, int> fillClass;
    private (int Table, double StepSize) filling;

    public MultiplierTables(SweepContext context)
    {
        (this.context, fillClass) = (context, FillClass);
        classesOfTable = [.. context.Plan.Tables.Select(InSpectrumOrder)];
    }

    public void Fill(int table, double stepSize)
    {
        filling = (table, stepSize);
        context.Pool.Run(context.Plan.Tables[table].Classes, fillClass);
    }

    /// <summary>Points a worker's kernels at the entries for a pencil.</summary>
    public void Point(Worker worker, int strip, int row)
    {
        for (int table = 0; table < classesOfTable.Length; table++)
        {
            worker.PointTable(
                table,
                Entry(table, strip, 0),
                Marshal.UnsafeAddrOfPinnedArrayElement(classesOfTable[table], row * context.Plan.Block.Planes));
        }
    }

    private nint Entry(int table, int strip, int lineClass)
    {
        PlannedTable planned = context.Plan.Tables[table];
        return context.Storage.Table(table)
            + ((nint)strip * planned.Classes + lineClass) * planned.Width * context.Tiling.Lanes.VectorBytes;
    }

    private void FillClass(int lineClass, int worker)
    {
        (Lanes lanes, int width, int columns) =
            (context.Tiling.Lanes, context.Plan.Tables[filling.Table].Width, context.Plan.Block.ModeColumns);
        Span<double> values = context.Storage.Worker(worker).Values(columns * width);
        context.Plan.Tables[filling.Table].Source.Fill(lineClass, filling.StepSize, values);
        for (int strip = 0, column = 0; column < columns; strip++)
        {
            nint entry = Entry(filling.Table, strip, lineClass);
            for (int lane = 0; lane < lanes.Count && column < columns; lane++, column++)
            {
                for (int function = 0; function < width; function++)
                    lanes.Write(entry, function * lanes.Count + lane, values[column * width + function]);
            }
        }
    }

    private int[] InSpectrumOrder(PlannedTable table)
    {
        int[] planes = context.Transforms[(int)StorageAxis.Plane].Order,
            rows = context.Transforms[(int)StorageAxis.Row].Order;
        int[] classes = GC.AllocateArray<int>(table.ClassOfLine.Length, pinned: true);
        for (int line = 0; line < classes.Length; line++)
            classes[line] = table.ClassOfLine[planes[line % planes.Length] * rows.Length + rows[line / planes.Length]];
        return classes;
    }
}
