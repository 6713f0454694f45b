using Eifg.Backends;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Transforms;

namespace Eifg.Gpu.Execution;

/// <summary>
/// Works out the device memory that a plan needs, and checks the device's limits that do not depend on free memory.
/// </summary>
internal static class DeviceBudget
{
    // Kernels count the modes of one member, and the numbers of one line, in 32 bits. The margin is for the last,
    // partly filled, group of threads.
    private const long MostModes = int.MaxValue - (1 << 20), MostColumns = 1 << 29;

    // Each operation of a kernel takes a local variable, and IL allows 65535 of them.
    private const int MostOperations = 50_000;

    private const string Scratch = "transform scratch";

    /// <summary>Whether an item of a memory plan is the one that depends on the engine.</summary>
    public static bool IsScratch((string Purpose, long Bytes) item) =>
        item.Purpose.StartsWith(Scratch, StringComparison.Ordinal);

    public static MemoryPlan Of(Plan plan, JobKernels kernels, DeviceSession session, TransformEngine engine)
    {
        GpuDevice device = session.Device;
        var dry = new DryDevice(device.Limits);
        SetUp(dry, plan, kernels);
        long Bytes(Func<int, bool> isCounted) =>
            kernels.Layout.LengthOf.Where((_, item) => isCounted(item)).Sum() * plan.BytesPerNumber;
        long Arrays(ArrayKind kind) => Bytes(item => plan.Arrays.ElementAtOrDefault(item)?.Kind == kind);
        long[] ofBoxes = [.. BoxStore.FirstBytes(plan, BoxTable.SlotLength)];
        (string, long)[] boxes =
            ofBoxes.Length == 0 ? [] : [("grains' boxes", ofBoxes.Sum() + BoxTable.Bytes(plan))];
        (string, long)[] constant =
            Arrays(ArrayKind.Constant) is > 0 and long bytes ? [("arrays from files", bytes)] : [];
        var budget = new MemoryPlan(
            device.ToString(),
            [
                .. boxes,
                ("spectra", Arrays(ArrayKind.Spectrum)),
                ("work arrays", Arrays(ArrayKind.Work)),
                .. constant,
                ("multiplier tables", Bytes(item => item >= plan.Arrays.Count)),
                ($"{Scratch} ({engine.Name})", plan.TransformedArrays.Any() ? engine.ScratchBytes(session, plan) : 0),
                ("profiles and partial sums", dry.Bytes - Bytes(_ => true)),
            ],
            session.AvailableBytes);

        long largest = ofBoxes.Append(kernels.Layout.BufferLengths.Append(0).Max() * plan.BytesPerNumber).Max();
        if (budget.Fits && largest > device.Limits.LargestBufferBytes)
        {
            throw new ResourceException(
                $"The job needs an array of {MemoryPlan.Describe(largest)}, and the driver of {device} allows " +
                $"{MemoryPlan.Describe(device.Limits.LargestBufferBytes)} in one piece. " +
                "Try fewer domain.points, a lower count, or --backend cpu.");
        }
        return budget;
    }

    /// <summary>Plans a job's kernels, or says why a device cannot run it however much memory it has.</summary>
    /// <param name="plan">The job.</param>
    /// <param name="limits">The device.</param>
    /// <param name="name">The device's name in messages.</param>
    /// <param name="canFuse">Whether the engine lets passes be fused.</param>
    public static JobKernels Kernels(Plan plan, DeviceLimits limits, string name, bool canFuse)
    {
        if (plan.Precision == Precision.Double && !limits.HasDouble)
        {
            throw new ResourceException(
                $"{name} has no double precision. Try solver.precision = \"single\", or --backend cpu.");
        }
        if (plan.Block.Modes > MostModes || plan.Block.Columns > MostColumns)
        {
            throw new ResourceException(
                "The GPU backend takes grids of up to about 4.2e9 nodes (1620³), and 5e8 along an axis. " +
                "Try fewer domain.points, or --backend cpu.");
        }
        var kernels = JobKernels.For(plan, limits, canFuse);
        foreach ((Pass pass, PassKernel kernel) in kernels.OfPass)
        {
            if (PassProgram.LeastArgumentBytes(pass, kernel.Program.ViewItems.Length, limits) > limits.ArgumentBytes)
            {
                throw new ResourceException(
                    $"The arrays of one stage fill {kernel.Program.ViewItems.Length} of the largest buffers that " +
                    $"{name} allows, which is more than a kernel can be given. " +
                    "Try fewer domain.points, or --backend cpu.");
            }
            if (kernel.Program.Operations > MostOperations)
            {
                throw new ResourceException(
                    "The formulas are too long for one GPU kernel. Simplify them, or try --backend cpu.");
            }
        }
        return kernels;
    }

    /// <summary>Has a dry device note all that a job asks for, but for its separate transforms.</summary>
    public static void SetUp(DryDevice dry, Plan plan, JobKernels kernels) =>
        _ = plan.Precision == Precision.Double ? new DeviceJob<double, double>(dry, plan, kernels)
            : dry.Limits.HasDouble ? new DeviceJob<float, double>(dry, plan, kernels)
            : (object)new DeviceJob<float, float>(dry, plan, kernels);
}
