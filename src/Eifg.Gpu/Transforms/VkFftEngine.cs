using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.OpenCL;

namespace Eifg.Gpu.Transforms;

/// <summary>VkFFT, on ILGPU's own context, stream and buffers.</summary>
internal sealed class VkFftEngine(DeviceApi api) : LibraryEngine
{
    public override FftEngine Kind => FftEngine.Vkfft;

    public override string? Absence => VkFftShim.Find(api).Absence;

    public override string Origin => $", {VkFftShim.Find(api).Shim?.Origin}";

    // NVIDIA's compiler would refuse each kernel, and VkFFT would print all of its source before it gave up.
    public override string? ObstacleOn(GpuDevice device) =>
        device.Handle is CudaDevice { Architecture: CudaArchitecture card }
        && VkFftShim.Find(api).Shim?.OldestCard is int oldest && 10 * card.Major + card.Minor < oldest
            ? $"the CUDA toolkit that the VkFFT shim was built with compiles for compute capability {oldest / 10}." +
                $"{oldest % 10} and later, and this card has {card.Major}.{card.Minor}; build the shim with an " +
                "older toolkit"
            : null;

    /// <summary>
    /// An estimate: VkFFT allocates a buffer of its own when an axis is too long for shared memory. Version 1.3 makes
    /// it twice the size of the data, and 1.2 half of that.
    /// </summary>
    public override long ScratchBytes(DeviceSession session, Plan plan)
    {
        long[] lengths = plan.Block.TransformLengths;
        int coalescedBytes = api == DeviceApi.Cuda ? 32 : 64;
        double growth = 0;
        foreach ((int axis, long length) in lengths.Index())
        {
            bool isContiguous = axis == lengths.Length - 1;
            long padded = Axis.Pad((int)length);
            int elementBytes = isContiguous ? 2 * plan.BytesPerNumber : coalescedBytes;
            if (padded * elementBytes > session.Accelerator.MaxSharedMemoryPerGroup)
                growth = Math.Max(growth, (double)padded / length);
        }
        return (long)(2 * growth * plan.Block.MemberLength * plan.BytesPerNumber * MemberCounts(plan).Sum());
    }

    protected override Action<Space, DeviceArray<T>> PlanTransforms<T>(DeviceMemory memory, Plan plan)
    {
        VkFftShim shim = VkFftShim.Find(api).Shim!;
        Dictionary<long, VkFftPlan> byLength = MemberCounts(plan).ToDictionary(
            members => members * plan.Block.MemberLength,
            members => memory.Own(new VkFftPlan(shim, memory.Session, plan, members)));
        return (target, array) => byLength[array.Length].Run(target, memory.HandleOf(array));
    }

    private sealed class VkFftPlan : IDisposable
    {
        private readonly VkFftShim shim;
        private readonly DeviceSession session;
        private readonly nint handle;

        public VkFftPlan(VkFftShim shim, DeviceSession session, Plan plan, int members)
        {
            (this.shim, this.session) = (shim, session);
            (nint, nint, nint) handles = session.Accelerator is CLAccelerator openCL
                ? (openCL.DeviceId, openCL.NativePtr, ((CLStream)session.Stream).CommandQueue)
                : (((CudaAccelerator)session.Accelerator).DeviceId, session.Accelerator.NativePtr,
                    ((CudaStream)session.Stream).StreamPtr);
            long[] lengths = [.. plan.Block.TransformLengths.Reverse()];
            int result = shim.Plan(out handle, handles, lengths, members, plan.Precision == Precision.Double);
            if (result != 0)
            {
                throw new UnsupportedGridException(
                    $"VkFFT cannot transform this grid on {session.Device}: {Describe(result)}.");
            }
        }

        public void Run(Space target, nint buffer)
        {
            int result = shim.Transform(handle, buffer, isInverse: target == Space.Nodes);
            if (result != 0)
                throw session.Fail(new InvalidOperationException(Describe(result)));
        }

        public void Dispose() => shim.Free(handle);

        private static string Describe(int result) => result switch
        {
            >= 3001 and <= 3003 => "it does not support the length of an axis",
            1 or 4001 => "it ran out of memory",
            4031 or 4035 => "its kernels did not build",
            4039 => "a transform did not launch",
            _ => "the library failed",
        } + $" (VkFFT error {result})";
    }
}
