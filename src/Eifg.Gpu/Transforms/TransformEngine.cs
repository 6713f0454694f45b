using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Transforms;

/// <summary>An FFT implementation for a device.</summary>
internal abstract class TransformEngine
{
    // Limits the numbers in a batch of members. Small grids need many members in one launch to fill a card. Large grids
    // do not, and their scratch would take too much memory.
    private const long BatchNumbers = 1 << 24;

    public abstract FftEngine Kind { get; }

    /// <summary>The engine's name, as given to --fft.</summary>
    public string Name => NameOf(Kind);

    /// <summary>Why the engine is not available and how to fix that; null if it is available.</summary>
    public virtual string? Absence => null;

    /// <summary>
    /// For a bug report: a phrase, with a comma before it, that says which copy of the engine this is.
    /// </summary>
    public abstract string Origin { get; }

    /// <summary>Whether a pass's kernel may do the first and the last part of this engine's transforms.</summary>
    public virtual bool CanFuse => false;

    /// <summary>Whether it can mix the modes between its axes, as a <see cref="CosineTransform"/> needs.</summary>
    public virtual bool TakesWalls => false;

    /// <summary>
    /// The engines for this API, whether or not they are available. The built-in one comes first, since it moves the
    /// fewest bytes.
    /// </summary>
    public static IReadOnlyList<TransformEngine> For(DeviceApi api) => api == DeviceApi.Cuda
        ? [new BuiltinEngine(), new VkFftEngine(api), new CuFftEngine()]
        : [new BuiltinEngine(), new VkFftEngine(api)];

    public static void RequireFit(DeviceApi api, FftEngine choice)
    {
        if (choice != FftEngine.Auto && For(api).All(engine => engine.Kind != choice))
        {
            string names = string.Join(", ", For(api).Select(engine => engine.Name));
            throw new InputException(
                $"The {NameOf(choice)} transforms do not run on {api.Name}. Choose from auto, {names}.");
        }
    }

    /// <summary>The available engines that match the user's choice, the best first.</summary>
    public static IReadOnlyList<TransformEngine> Candidates(GpuDevice device, FftEngine choice)
    {
        RequireFit(device.Api, choice);
        if (choice == FftEngine.Auto)
            return [.. For(device.Api).Where(engine => (engine.Absence ?? engine.ObstacleOn(device)) is null)];
        TransformEngine chosen = For(device.Api).First(engine => engine.Kind == choice);
        return (chosen.Absence ?? chosen.ObstacleOn(device)) is string absence
            ? throw new ResourceException(
                $"The {chosen.Name} transforms are not available: {absence}. --fft builtin needs nothing installed.")
            : [chosen];
    }

    /// <summary>Why the engine cannot run on a certain device; null if it can.</summary>
    public virtual string? ObstacleOn(GpuDevice device) => null;

    /// <summary>Has a dry device note the memory and the kernels that are ours, not a library's.</summary>
    public abstract void SetUp(DryDevice dry, Plan plan);

    public abstract long ScratchBytes(DeviceSession session, Plan plan);

    /// <summary>
    /// Plans the transforms of all received arrays. <paramref name="memory"/> owns the buffers and plans that it makes.
    /// </summary>
    /// <exception cref="UnsupportedGridException">This engine cannot transform the grid, but another may.</exception>
    public abstract GridTransform<T> Prepare<T>(DeviceMemory memory, Plan plan)
        where T : unmanaged, IFloatingPointIeee754<T>;

    /// <summary>The distinct member counts of the arrays that are transformed.</summary>
    protected static int[] MemberCounts(Plan plan) =>
        [.. plan.TransformedArrays.Select(array => plan.Arrays[array].Members).Distinct()];

    /// <summary>The most members to transform at once.</summary>
    protected static int Batch(Plan plan) =>
        (int)Math.Clamp(BatchNumbers / plan.Block.MemberLength, 1, MemberCounts(plan).DefaultIfEmpty(1).Max());

    private static string NameOf(FftEngine kind) => kind.ToString().ToLowerInvariant();
}

/// <summary>A library could not plan the transforms of a grid.</summary>
internal sealed class UnsupportedGridException(string message) : Exception(message);
