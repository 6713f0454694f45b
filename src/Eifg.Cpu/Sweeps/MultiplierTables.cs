using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// The multiplier tables. They are stored as [strip][class][function], so that the entries for one strip stay in cache
/// while a sweep works on that strip.
/// </summary>
internal sealed class MultiplierTables
{
    /// <summary>How many cells ahead a kernel fetches the entries of a large table.</summary>
    public const int CellsAhead = 24;

    private readonly SweepContext context;
    private readonly int[][] classesOfTable;
    private readonly Action<int, int> fillClass, fillStrip;
    private (int Table, double StepSize) filling;

    public MultiplierTables(SweepContext context)
    {
        (this.context, fillClass, fillStrip) = (context, FillClass, FillStrip);
        classesOfTable = [.. context.Plan.Tables.Select(InSpectrumOrder)];
    }

    /// <summary>The most values that a table's source gives for one class.</summary>
    public static long Longest(Plan plan) =>
        plan.Block.ModeColumns * plan.Tables.Select(table => (long)table.Width).DefaultIfEmpty().Max();

    public void Fill(int table, double stepSize)
    {
        filling = (table, stepSize);
        PlannedTable planned = context.Plan.Tables[table];
        if (context.Tiling.Matrix is null)
        {
            context.Pool.Run(planned.Classes, fillClass);
            return;
        }
        planned.Source.Fill(planned.ClassOfLine[0], stepSize, LineValues(planned));
        context.Pool.Run(context.Tiling.Strips, fillStrip);
    }

    /// <summary>Points a worker's kernels at the entries for a pencil.</summary>
    public void Point(Worker worker, int strip, int row)
    {
        for (int table = 0; table < classesOfTable.Length; table++)
        {
            worker.PointTable(
                table,
                Entry(table, strip, 0),
                Marshal.UnsafeAddrOfPinnedArrayElement(classesOfTable[table], row * context.Tiling.Block.Planes));
        }
    }

    private nint Entry(int table, int strip, int lineClass)
    {
        (PlannedTable planned, Tiling tiling) = (context.Plan.Tables[table], context.Tiling);
        return context.Storage.Table(table)
            + ((nint)strip * tiling.ClassesOf(planned) + lineClass) * planned.Width * tiling.Lanes.VectorBytes;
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

    private Span<double> LineValues(PlannedTable table) =>
        context.Storage.LineValues(0, context.Plan.Block.ModeColumns * table.Width);

    // A matrix's classes are numbered in the order in which its planes are stored.
    private void FillStrip(int strip, int worker)
    {
        (Lanes lanes, LineMatrix matrix) = (context.Tiling.Lanes, context.Tiling.Matrix!);
        (int width, int first) = (context.Plan.Tables[filling.Table].Width, strip * lanes.Count);
        Span<double> values = LineValues(context.Plan.Tables[filling.Table]);
        int[] planes = context.Transforms[(int)StorageAxis.Plane].Order;
        for (int place = 0; place < planes.Length; place++)
        {
            nint entry = Entry(filling.Table, strip, place);
            for (int lane = 0; lane < Math.Min(lanes.Count, matrix.Block.ModeColumns - first); lane++)
            {
                int mode = matrix.Mode(planes[place], first + lane);
                for (int function = 0; function < width; function++)
                    lanes.Write(entry, function * lanes.Count + lane, values[mode * width + function]);
            }
        }
    }

    private int[] InSpectrumOrder(PlannedTable table)
    {
        int[] planes = context.Transforms[(int)StorageAxis.Plane].Order,
            rows = context.Transforms[(int)StorageAxis.Row].Order;
        int[] classes = GC.AllocateArray<int>(planes.Length * rows.Length + CellsAhead, pinned: true);
        for (int line = 0; line < classes.Length - CellsAhead; line++)
        {
            classes[line] = context.Tiling.Matrix is null
                ? table.ClassOfLine[planes[line % planes.Length] * rows.Length + rows[line / planes.Length]]
                : line;
        }
        return classes;
    }
}
