using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using ILGPU;
using ILGPU.Runtime.Cuda;
using ILGPU.Runtime.Cuda.API;

namespace Eifg.Gpu.Transforms;

/// <summary>
/// cuFFT, through ILGPU.Algorithms. Its plans share one work area, which this class allocates so that it counts in the
/// memory budget.
/// </summary>
internal sealed class CuFftEngine : LibraryEngine
{
    private static readonly Lazy<CuFFTAPI?> Library = new(Load);

    public override FftEngine Kind => FftEngine.Cufft;

    public override string? Absence =>
        Library.Value is null ? "cuFFT 10, 11 or 12 was not found; install the CUDA toolkit, or set CUDA_HOME" : null;

    public override string Origin =>
        Library.Value?.GetVersion(out int version) == CuFFTResult.CUFFT_SUCCESS ? $", version {version}" : "";

    public override long ScratchBytes(DeviceSession session, Plan plan)
    {
        try
        {
            return Shapes(plan).Select(shape =>
            {
                using var handle = new CuFftPlan(session, plan, shape.Target, shape.Members);
                return handle.EstimateWorkBytes();
            }).DefaultIfEmpty().Max();
        }
        catch (UnsupportedGridException)
        {
            // PlanTransforms will report the error. Until then, assume the usual work area, as large as the data.
            return Batch(plan) * plan.Block.MemberLength * plan.BytesPerNumber;
        }
    }

    protected override Action<Space, DeviceArray<T>> PlanTransforms<T>(DeviceMemory memory, Plan plan)
    {
        Dictionary<(Space Target, int Members), CuFftPlan> plans = Shapes(plan).ToDictionary(
            shape => shape, shape => memory.Own(new CuFftPlan(memory.Session, plan, shape.Target, shape.Members)));
        ArrayView<byte> workArea =
            memory.Allocate<byte>(plans.Values.Select(each => each.Make()).DefaultIfEmpty().Max()).View;
        foreach (CuFftPlan each in plans.Values)
            each.Attach(workArea);

        (int batch, long memberLength) = (Batch(plan), plan.Block.MemberLength);
        return (target, array) =>
        {
            for (long first = 0; first < array.Length; first += batch * memberLength)
            {
                int members = (int)Math.Min(batch, (array.Length - first) / memberLength);
                plans[(target, members)].Run(memory.HandleOf(array.From(first)));
            }
        };
    }

    private static CuFFTAPI? Load()
    {
        try
        {
            return CuFFTAPI.Create(version: null);
        }
        catch (Exception missing) when (missing is DllNotFoundException or EntryPointNotFoundException)
        {
            return null;
        }
    }

    // The work area grows with the batch, so a large family goes through in whole batches and a remainder.
    private static IEnumerable<(Space Target, int Members)> Shapes(Plan plan) =>
        from members in MemberCounts(plan)
            .SelectMany(count => (int[])[Math.Min(count, Batch(plan)), count % Batch(plan)]).Distinct()
        where members > 0 && plan.Block.Nodes > 1
        from target in Enum.GetValues<Space>()
        select (target, members);

    private sealed class CuFftPlan : IDisposable
    {
        private readonly CuFFTAPI api = Library.Value!;
        private readonly DeviceSession session;
        private readonly nint handle;
        private readonly CuFFTType type;
        private readonly long[] lengths, input, output;
        private readonly int members;

        public CuFftPlan(DeviceSession session, Plan plan, Space target, int members)
        {
            (this.session, this.members) = (session, members);
            lengths = plan.Block.TransformLengths;

            // Each side's storage is given in its own units: reals, or complex numbers.
            long[] real = [.. lengths[..^1], plan.Block.Pitch], complex = [.. lengths[..^1], plan.Block.ModeColumns];
            (input, output) = target == Space.Modes ? (real, complex) : (complex, real);
            type = (plan.Precision, target) switch
            {
                (Precision.Double, Space.Modes) => CuFFTType.CUFFT_D2Z,
                (Precision.Double, _) => CuFFTType.CUFFT_Z2D,
                (_, Space.Modes) => CuFFTType.CUFFT_R2C,
                _ => CuFFTType.CUFFT_C2R,
            };
            Require(api.Create(out handle));
        }

        public long EstimateWorkBytes()
        {
            Span<nuint> bytes = [0];
            Require(api.GetSizeMany(
                handle, lengths.Length, lengths, input, 1, Size(input), output, 1, Size(output), type, members, bytes));
            return (long)bytes[0];
        }

        /// <summary>Returns the bytes of work area that it needs.</summary>
        public long Make()
        {
            Span<nuint> bytes = [0];
            Require(api.SetAutoAllocation(handle, 0));
            Require(api.MakePlanMany(
                handle, lengths.Length, lengths, input, 1, Size(input), output, 1, Size(output), type, members, bytes));
            return (long)bytes[0];
        }

        public void Attach(ArrayView<byte> workArea)
        {
            Require(api.SetWorkArea(handle, workArea));
            Require(api.SetStream(handle, (CudaStream)session.Stream));
        }

        public void Run(nint data)
        {
            CuFFTResult result = type switch
            {
                CuFFTType.CUFFT_D2Z => api.ExecD2Z(handle, data, data),
                CuFFTType.CUFFT_Z2D => api.ExecZ2D(handle, data, data),
                CuFFTType.CUFFT_R2C => api.ExecR2C(handle, data, data),
                _ => api.ExecC2R(handle, data, data),
            };
            if (result != CuFFTResult.CUFFT_SUCCESS)
                throw session.Fail(new InvalidOperationException(result.ToString()));
        }

        public void Dispose() => api.Destroy(handle);

        private static long Size(long[] storage) => storage.Aggregate((a, b) => a * b);

        private void Require(CuFFTResult result)
        {
            if (result != CuFFTResult.CUFFT_SUCCESS)
                throw new UnsupportedGridException($"cuFFT cannot transform this grid on {session.Device}: {result}.");
        }
    }
}
