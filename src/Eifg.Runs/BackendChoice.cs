using Eifg.Backends;
using Eifg.Cpu;
using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Transforms;
using Eifg.IO.Checkpoints;
using Eifg.Text;

namespace Eifg.Runs;

/// <summary>
/// A backend, the reason for it as a phrase to print in brackets after its name, and any lines to follow.
/// </summary>
internal sealed record Choice(Backend Backend, string Reason, params string[] Details);

/// <summary>How a choice reaches the user, and whether it may run a trial and write down the result.</summary>
internal sealed record ChoiceContext(Action<string> Tell, Action<string> Warn, bool MayTime = true)
{
    /// <summary>Ends a trial after the candidate at hand.</summary>
    public CancellationToken Stop { get; init; }

    /// <summary>Makes the trial for a job, if not with real clocks and the user's cache.</summary>
    public Func<Problems.Model, SpeedTrial> Trial { get; init; } =
        model => new SpeedTrial(model, UserCache.Named("speed-trials"));
}

/// <summary>
/// Picks the backend for a job. Whatever the options leave open is chosen by speed. An explicit choice that cannot be
/// met is an error, never a fallback.
/// </summary>
internal static class BackendChoice
{
    private const string AsAsked = "as asked";

    public static Choice Choose(DeviceRequest request, SimulationPlan plan, ChoiceContext context) => request switch
    {
        { Backend: BackendKind.Cuda } => OnDevice(DeviceApi.Cuda, request, plan, context),
        { Backend: BackendKind.OpenCL } => OnDevice(DeviceApi.OpenCL, request, plan, context),
        { Backend: BackendKind.Cpu } => new(Cpu(request), AsAsked),
        { Fft: FftEngine.Fftw } => new(Cpu(request), "FFTW runs there"),
        _ => Auto(request, plan, context),
    };

    /// <summary>
    /// The backend for a resumed run. Bit-identical results need the same device and engine, so the run keeps them
    /// unless the options name others or they can no longer be used.
    /// </summary>
    public static Choice ChooseAgain(RunOptions options, RunPlace place, SimulationPlan plan, ChoiceContext context)
    {
        DeviceRequest before = DeviceRequest.Of(place), stated = DeviceRequest.Of(options);
        var filledIn = DeviceRequest.Of(options, before);
        if (filledIn != stated && filledIn.Backend == before.Backend && filledIn.Fft == before.Fft)
        {
            try
            {
                Backend same = Choose(filledIn, plan, context).Backend;
                same.PlanMemory(plan.Plan);
                return new Choice(same, "as before");
            }
            catch (EifgException error)
            {
                context.Warn(
                    "The run cannot go on where it was, so its last digits may differ from an unbroken run's. " +
                    error.Message);
            }
        }
        return Choose(stated, plan, context);
    }

    public static CpuBackend Cpu(DeviceRequest request)
    {
        if (request.Fft is FftEngine.Vkfft or FftEngine.Cufft)
            throw new InputException("--fft", $"{Words.Of(request.Fft)} does not run on the CPU. Use builtin or fftw.");
        if (request.Device > 0)
            throw new InputException("--device", "The CPU is device 0, and there is no other.");
        return new CpuBackend(request.Fft, request.Threads);
    }

    private static Choice OnDevice(DeviceApi api, DeviceRequest request, SimulationPlan plan, ChoiceContext context)
    {
        TransformEngine.RequireFit(api, request.Fft);
        GpuDevice device = api.Find().Numbered(request.Device ?? 0);
        var asked = new Choice(new GpuBackend(device, request.Fft) { Warn = context.Warn }, AsAsked);
        if (request.Fft != FftEngine.Auto || SpeedTrial.IsSmall(plan.Model))
            return asked;
        List<string> passedOver = [];
        List<Candidate> engines = EnginesThatFit(device, request.Fft, plan.Plan, passedOver);
        return engines.Count == 0 ? asked : Fastest(engines, passedOver, plan, context) with { Reason = AsAsked };
    }

    private static Choice Auto(DeviceRequest request, SimulationPlan plan, ChoiceContext context)
    {
        DeviceList[] found = [.. DeviceApi.All.Where(api => api.MayHaveGpu).Select(api => api.Find())];
        List<string> passedOver = [.. found.Select(list => list.Problem).OfType<string>()];
        GpuDevice[] gpus =
        [
            .. found.SelectMany(list => list.Devices)
                .Where(device => device.IsGpu && device.Number == (request.Device ?? device.Number)),
        ];
        bool namesGpu = request.Device > 0 || (request.Device == 0 && passedOver.Count + gpus.Length > 0);
        string? gpuOption = request.Fft is FftEngine.Vkfft or FftEngine.Cufft ? $"--fft {Words.Of(request.Fft)}"
            : namesGpu ? $"--device {request.Device}"
            : null;
        if (gpuOption is null && gpus.Length > 0 && SpeedTrial.IsSmall(plan.Model))
            return new Choice(Cpu(request), "the job is too small to gain from a GPU");

        // A context holds memory on its card, and may lock other users out, so only the chosen card's is kept.
        GpuDevice[] unused = [.. gpus.Where(device => !DeviceSession.IsOpen(device))];
        Choice? choice = null;
        try
        {
            return choice = Among(gpus, gpuOption, passedOver, request, plan, context);
        }
        finally
        {
            foreach (GpuDevice device in unused)
            {
                if ((device.Api.Name, device.Number) != (choice?.Backend.Name, choice?.Backend.Number))
                    DeviceSession.Close(device);
            }
        }
    }

    // The CPU is a candidate too, unless an option asks for a GPU.
    private static Choice Among(
        GpuDevice[] gpus, string? gpuOption, List<string> passedOver, DeviceRequest request, SimulationPlan plan,
        ChoiceContext context)
    {
        List<Candidate> candidates =
            [.. gpus.SelectMany(device => EnginesThatFit(device, request.Fft, plan.Plan, passedOver))];
        if (candidates.Count == 0)
        {
            string reason = passedOver.Count == 0 ? "no GPU was found" : string.Join("; ", passedOver.Distinct());
            return gpuOption is null
                ? new Choice(Cpu(request), reason)
                : throw new ResourceException(
                    $"{gpuOption} cannot be met: {reason}. Leave it out, or see `eifg devices` and name a --backend.");
        }
        if (gpuOption is null && Candidate.Of(Cpu(request)) is Candidate cpu && Fits(cpu, plan.Plan, passedOver))
            candidates.Add(cpu);
        return Fastest(candidates, passedOver, plan, context);
    }

    private static Choice Fastest(
        List<Candidate> candidates, List<string> passedOver, SimulationPlan plan, ChoiceContext context)
    {
        Choice choice = candidates.Count == 1 || SpeedTrial.IsSmall(plan.Model)
            ? new Choice(new FallbackBackend(candidates, context.Warn), "the first that fits the job and the options")
            : new Ranking(context.Trial(plan.Model), plan.Model.Precision, context).Choose(candidates);
        return choice with
        {
            Details = [.. choice.Details, .. passedOver.Distinct().Select(why => $"  not used {why}")],
        };
    }

    // An engine that is simply not installed is left out without a word.
    private static List<Candidate> EnginesThatFit(GpuDevice device, FftEngine fft, Plan plan, List<string> passedOver)
    {
        List<Candidate> fitting = [];
        List<string> misfits = [];
        IEnumerable<FftEngine> engines = fft == FftEngine.Auto
            ? TransformEngine.For(device.Api).Where(engine => engine.Absence is null).Select(engine => engine.Kind)
            : [fft];
        foreach (FftEngine engine in engines)
        {
            try
            {
                if (Candidate.Of(device, engine) is Candidate candidate && Fits(candidate, plan, misfits))
                    fitting.Add(candidate);
            }
            catch (EifgException refusal)
            {
                misfits.Add(refusal.Message.TrimEnd('.'));
            }
        }

        // If no engine fits, the first one's reason stands for them all.
        passedOver.AddRange(fitting.Count > 0 ? misfits : misfits.Take(1));
        return fitting;
    }

    private static bool Fits(Candidate candidate, Plan plan, List<string> passedOver)
    {
        MemoryPlan memory = candidate.Backend.PlanMemory(plan);
        if (!memory.Fits)
        {
            passedOver.Add(
                $"the job needs {MemoryPlan.Describe(memory.NeededBytes)}, " +
                $"and {memory.Place} has {MemoryPlan.Describe(memory.AvailableBytes)} free");
        }
        return memory.Fits;
    }
}
