using Eifg.Backends;
using Eifg.Cpu.Platform;

namespace Eifg.Cpu.Transforms;

/// <summary>
/// Plans FFTW's transforms. FFTW picks its plans by timing them, and different plans round differently. Its wisdom is
/// therefore saved and reused, so that runs repeat to the bit.
/// </summary>
/// <param name="library">FFTW.</param>
/// <param name="measure">Whether the job is large enough to repay the timing of plans.</param>
/// <param name="tuning">The wisdom saved by the run that is being resumed, if any.</param>
/// <param name="cache">Where wisdom is kept between runs.</param>
internal sealed class FftwEngine(FftwLibrary library, bool measure, string? tuning, UserCache cache)
    : ITransformEngine
{
    private readonly List<nint> plans = [];

    public string Name => "fftw";

    public string? Tuning { get; private set; }

    public static long ScratchCells(int length) => 2L * length + 2;

    public LaneTransform[] Plan(TransformShape[] shapes)
    {
        string grid = string.Join('x', shapes.Select(shape => shape.Length));
        string key = $"{shapes[0].Lanes.Precision}-{shapes[0].Lanes.Count}-{grid}";
        lock (FftwLibrary.Planner)
        {
            string? known = !measure ? null
                : tuning?.StartsWith("(fftw", StringComparison.Ordinal) == true ? tuning
                : cache.Read(key);
            library.SetWisdom(known);
            LaneTransform[] transforms =
            [
                .. shapes.Select(
                    shape => new FftwTransform(library, shape, Plan(shape, shape.Sign), Plan(shape, -shape.Sign))),
            ];
            Tuning = measure ? library.GetWisdom() : null;
            if (Tuning is not null && Tuning.Length != known?.Length)
                cache.Write(key, Tuning);
            return transforms;
        }
    }

    public void Dispose()
    {
        lock (FftwLibrary.Planner)
            plans.ForEach(library.Destroy);
        plans.Clear();
    }

    private nint Plan(TransformShape shape, int sign)
    {
        using var scratch = new NativeBuffer(ScratchCells(shape.Length) * shape.Lanes.CellBytes);
        plans.Add(
            library.PlanSideBySide(
                shape.Length,
                shape.Lanes.Count,
                sign,
                scratch.Address,
                FftwTransform.Output(shape, scratch.Address),
                measure));
        return plans[^1];
    }
}
