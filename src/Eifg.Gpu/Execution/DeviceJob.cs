using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Execution;

/// <summary>
/// A plan's buffers and kernels, but for its separate transforms. Made on a <see cref="DryDevice"/>, it tells what a
/// job would allocate and compile.
/// </summary>
/// <typeparam name="T">The type of the fields.</typeparam>
/// <typeparam name="TTotal">The type of the reductions: double wherever the device has it.</typeparam>
internal sealed class DeviceJob<T, TTotal>
    where T : unmanaged, INumber<T>
    where TTotal : unmanaged, INumber<TTotal>
{
    public DeviceJob(IDevice device, Plan plan, JobKernels kernels)
    {
        State = new DeviceState<T>(device, plan, kernels.Layout);
        Log = new ResultLog<TTotal>(device, plan);
        var totals = new Totals<TTotal>(
            device,
            [
                .. kernels.OfPass.Select(
                    each => (each.Key.ResultCount, each.Value.Launch(plan.Block, each.Key, device.Limits).Threads)),
            ]);
        Boxes = plan.Boxes.ToDictionary(planned => planned.Family, planned => new DeviceBoxStore<T>(State, planned));
        BoxTable[] TablesOf(Pass pass) => [.. pass.BoxFamilies.Select(family => Boxes[family].TableFor(pass))];
        Launchers = kernels.OfPass.ToDictionary(
            each => each.Key,
            each => new PassLauncher<T, TTotal>(State, Log, totals, each.Key, each.Value, TablesOf(each.Key)));
        Tables =
            device.Limits.HasDouble ? [.. plan.Tables.Select((_, table) => new TableFiller<T>(State, table))] : null;
        Sampler = plan.Passes.Any(pass => pass.Delivered.Count > 0) ? new NodeSampler<T>(device, plan) : null;
    }

    public DeviceState<T> State { get; }

    public ResultLog<TTotal> Log { get; }

    /// <summary>By family. Their arrays are allocated only when they are opened.</summary>
    public Dictionary<int, DeviceBoxStore<T>> Boxes { get; }

    /// <summary>For each pass that has any formula.</summary>
    public Dictionary<Pass, PassLauncher<T, TTotal>> Launchers { get; }

    /// <summary>Null if the device has no double, so that the host must work the tables out.</summary>
    public TableFiller<T>[]? Tables { get; }

    public NodeSampler<T>? Sampler { get; }
}

/// <summary>Where a plan's arrays lie, and the kernel of each pass that has any formula.</summary>
internal sealed record JobKernels(BufferLayout Layout, Dictionary<Pass, PassKernel> OfPass)
{
    /// <param name="plan">The job.</param>
    /// <param name="limits">The device.</param>
    /// <param name="canFuse">
    /// Whether the engine lets passes be fused. Only a step's passes are, since a fused kernel is slower to compile.
    /// </param>
    public static JobKernels For(Plan plan, DeviceLimits limits, bool canFuse)
    {
        var layout = BufferLayout.For(plan, limits);
        return new JobKernels(
            layout,
            plan.Passes.Distinct().Where(pass => pass.Kernels.Any(kernel => kernel.Formulas.Any())).ToDictionary(
                pass => pass,
                pass => PassKernel.For(plan, pass, layout, limits, canFuse && plan.StepPasses.Contains(pass))));
    }
}
