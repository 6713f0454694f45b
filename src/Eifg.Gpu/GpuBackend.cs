using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Gpu.Transforms;

namespace Eifg.Gpu;

/// <summary>
/// Runs simulations on a CUDA or OpenCL device. Each simulation first checks its own compiled kernels and transforms
/// against the CPU, and throws <see cref="ResourceException"/> if they differ.
/// </summary>
public sealed class GpuBackend : Backend
{
    private readonly GpuDevice device;
    private readonly IReadOnlyList<TransformEngine> candidates;

    internal GpuBackend(GpuDevice device, FftEngine fft)
    {
        if (device.Obstacle is not null)
            throw new ResourceException($"{device} cannot be used: {device.Obstacle}.");
        this.device = device;
        candidates = TransformEngine.Candidates(device, fft);
    }

    /// <inheritdoc/>
    public override string Name => device.Api.Name;

    /// <inheritdoc/>
    public override string Device => device.Name;

    /// <summary>An NVIDIA card. It needs only its driver.</summary>
    /// <param name="device">The card's number, as <c>eifg devices</c> lists it.</param>
    /// <param name="fft">
    /// The transform engine. Auto takes the built-in one, or VkFFT and then cuFFT if that fails.
    /// </param>
    /// <exception cref="ResourceException">The driver, the card or the engine is missing.</exception>
    /// <exception cref="InputException">The engine does not run on CUDA.</exception>
    public static GpuBackend Cuda(int device = 0, FftEngine fft = FftEngine.Auto) =>
        Create(DeviceApi.Cuda, device, fft);

    /// <summary>An OpenCL device. GPUs are numbered before processors.</summary>
    /// <param name="device">The device's number, as <c>eifg devices</c> lists it.</param>
    /// <param name="fft">The transform engine. Auto takes the built-in one, or VkFFT if that fails.</param>
    /// <exception cref="ResourceException">The driver, the device or the engine is missing.</exception>
    /// <exception cref="InputException">The engine does not run on OpenCL.</exception>
    public static GpuBackend OpenCL(int device = 0, FftEngine fft = FftEngine.Auto) =>
        Create(DeviceApi.OpenCL, device, fft);

    internal override int? Number => device.Number;

    /// <summary>Is told why an engine was passed over.</summary>
    internal Action<string> Warn { get; init; } = warning => Console.Error.WriteLine($"warning: {warning}");

    internal override MemoryPlan PlanMemory(Plan plan)
    {
        TransformEngine best = EnginesFor(plan)[0];
        return DeviceSession.With(device, session => DeviceBudget.Of(plan, KernelsOf(plan, best), session, best));
    }

    // A failure may retire the device's session, so each engine asks for one anew.
    internal override Workspace Open(Plan plan, string? tuning)
    {
        TransformEngine[] engines = EnginesFor(plan);

        // No other engine can help a job that is beyond the device, or whose arrays alone do not fit.
        if (engines.Length > 1)
        {
            MemoryPlan memory = PlanMemory(plan);
            if (memory.NeededBytes - memory.Items.Single(DeviceBudget.IsScratch).Bytes > memory.AvailableBytes)
                memory.Require(plan.Precision, "--backend cpu");
        }
        for (int choice = 0; ; choice++)
        {
            try
            {
                return DeviceSession.With(device, session => Open(plan, session, engines[choice]));
            }
            catch (ResourceException failure) when (choice + 1 < engines.Length)
            {
                (string failed, string next) = (engines[choice].Name, engines[choice + 1].Name);
                Warn($"The {failed} transforms are passed over for {next}. {failure.Message}");
            }
        }
    }

    private static GpuBackend Create(DeviceApi api, int device, FftEngine fft)
    {
        TransformEngine.RequireFit(api, fft);
        return new GpuBackend(api.Find().Numbered(device), fft);
    }

    private TransformEngine[] EnginesFor(Plan plan) =>
        candidates.Where(engine => plan.Walls == 0 || engine.TakesWalls).ToArray() is [_, ..] fit
            ? fit
            : throw new InputException(
                $"The {candidates[0].Name} transforms are periodic, and domain.boundary has walls. Use --fft builtin.");

    private JobKernels KernelsOf(Plan plan, TransformEngine engine) =>
        DeviceBudget.Kernels(plan, device.Limits, device.ToString(), engine.CanFuse);

    private Workspace Open(Plan plan, DeviceSession session, TransformEngine engine)
    {
        JobKernels kernels = KernelsOf(plan, engine);
        DeviceBudget.Of(plan, kernels, session, engine).Require(plan.Precision, "--backend cpu");
        try
        {
            return plan.Precision == Precision.Double ? new GpuWorkspace<double, double>(session, plan, kernels, engine)
                : device.HasDouble ? new GpuWorkspace<float, double>(session, plan, kernels, engine)
                : new GpuWorkspace<float, float>(session, plan, kernels, engine);
        }
        catch (UnsupportedGridException refusal)
        {
            throw new ResourceException($"{refusal.Message} Try --fft builtin, which takes any grid.", refusal);
        }
    }
}
