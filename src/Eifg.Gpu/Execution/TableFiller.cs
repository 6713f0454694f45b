using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Kernels;

namespace Eifg.Gpu.Execution;

/// <summary>Fills one table on a device that has double, with one launch and no copy.</summary>
internal sealed class TableFiller<T>
    where T : unmanaged, INumber<T>
{
    private readonly GroupLaunch launch;
    private readonly KernelArguments arguments;
    private readonly int groups;

    public TableFiller(DeviceState<T> state, int table)
    {
        (IDevice device, PlannedTable planned) = (state.Device, state.Plan.Tables[table]);
        (TableSource source, int columns) = (planned.Source, state.Plan.Block.ModeColumns);
        var kernel = new TableKernel(source, state.Plan.Precision);
        launch = device.Load(kernel);
        groups = (int)(((long)planned.Classes * columns - 1) / device.Limits.GroupThreads + 1);

        DeviceArray<double> factors = device.Upload<double>(
            (long)planned.Classes * source.ClassFactors[0].Length + (long)columns * source.ColumnFactors.Count,
            () => [.. source.ClassFactors.Concat(source.ColumnFactors).SelectMany(values => values)]);
        arguments = new KernelArguments(new object[TableKernel.Views], new long[TableKernel.Integers], kernel.Numbers);
        (object[] views, long[] integers, _) = arguments;
        (views[TableKernel.TableView], integers[TableKernel.Offset], _) = state.Table(table);
        views[TableKernel.FactorView] = factors.Buffer;
        (integers[TableKernel.Classes], integers[TableKernel.Columns]) = (planned.Classes, columns);
    }

    public void Fill(double stepSize)
    {
        arguments.Numbers[0] = stepSize;
        launch(groups, 1, arguments);
    }
}
