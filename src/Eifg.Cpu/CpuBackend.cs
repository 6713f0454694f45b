using Eifg.Backends;
using Eifg.Cpu.Boxes;
using Eifg.Cpu.Platform;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Cpu.Transforms;

namespace Eifg.Cpu;

/// <summary>Runs simulations on the processor. Results have the same bits for any number of threads.</summary>
public sealed class CpuBackend : Backend
{
    private const int MostThreads = 1024;

    // With fewer nodes per thread than this, handing work to a thread takes longer than doing it.
    private const int NodesWorthAThread = 8192;

    // On a grid of at least this many nodes, measuring FFTW's plans saves more time than it takes.
    private const int NodesWorthMeasuring = 1 << 18;

    private readonly FftEngine fft;

    /// <summary>Chooses the transform engine and the threads.</summary>
    /// <param name="fft">Builtin or Fftw. Auto means Builtin, which is the faster.</param>
    /// <param name="threads">The most threads to use. The default is one for each logical processor.</param>
    /// <exception cref="InputException">The engine is a GPU's, or the thread count is out of range.</exception>
    public CpuBackend(FftEngine fft = FftEngine.Auto, int? threads = null)
    {
        if (fft is not (FftEngine.Auto or FftEngine.Builtin or FftEngine.Fftw))
        {
            throw new InputException(
                $"The CPU has no {fft.ToString().ToLowerInvariant()} engine. Use builtin or fftw, or a GPU backend.");
        }

        if (threads is < 1 or > MostThreads)
            throw new InputException($"Use 1 to {MostThreads} threads, not {threads}.");
        (this.fft, Threads) = (fft, threads ?? Environment.ProcessorCount);
    }

    /// <inheritdoc/>
    public override string Name => "cpu";

    /// <inheritdoc/>
    public override string Device => Processor.Name();

    internal override int Threads { get; }

    /// <summary>
    /// Overrides the SIMD vector width, so that this processor can run the code that narrower ones get.
    /// </summary>
    internal int? VectorBytes { get; init; }

    /// <summary>Where FFTW's wisdom is kept, if not in the user's cache.</summary>
    internal UserCache? Wisdom { get; init; }

    /// <summary>The main memory that is free at the moment.</summary>
    internal Func<long> AvailableBytes { get; init; } = () => HostMemory.AvailableBytes;

    internal override MemoryPlan PlanMemory(Plan plan)
    {
        if (fft == FftEngine.Fftw)
            FindFftw(plan.Precision);
        (Tiling tiling, int threads) = (TilingOf(plan), ThreadsFor(plan));
        (string Purpose, long Bytes)[] items =
        [
            .. BoxMemory.Needs(plan, tiling.Lanes, threads),
            .. Storage.Needs(plan, tiling, ScratchCells(plan, tiling), threads),
        ];
        return new MemoryPlan(HostMemory.Name, Array.FindAll(items, item => item.Bytes > 0), AvailableBytes());
    }

    internal override Workspace Open(Plan plan, string? tuning)
    {
        PlanMemory(plan).Require(plan.Precision, "a machine with more memory");
        ITransformEngine engine = fft == FftEngine.Fftw
            ? new FftwEngine(
                FindFftw(plan.Precision),
                plan.Block.Nodes >= NodesWorthMeasuring,
                tuning,
                Wisdom ?? UserCache.Named("fftw-wisdom"))
            : new BuiltinEngine();
        Tiling tiling = TilingOf(plan);
        return new CpuWorkspace(plan, tiling, engine, ScratchCells(plan, tiling), ThreadsFor(plan), AvailableBytes);
    }

    private static FftwLibrary FindFftw(Precision precision) =>
        FftwLibrary.Find(precision) ?? throw new ResourceException(
            $"FFTW for {precision.ToString().ToLowerInvariant()} precision was not found. " +
            "Install it (Debian: libfftw3-double3 and libfftw3-single3; Homebrew: " +
            "fftw; Windows: libfftw3-3.dll and libfftw3f-3.dll on the PATH), or use the builtin engine.");

    private Tiling TilingOf(Plan plan)
    {
        var lanes = new Lanes(plan.Precision, VectorBytes ?? Lanes.WidestBytes);
        if (plan.Block.Lines > 1)
            return new Tiling(plan.Block, lanes);

        // Boxes are stretches of the line, and need the whole grids in its order.
        if (plan.Boxes.Count == 0 && LineMatrix.Choose(plan.Block.Columns, lanes) is LineMatrix matrix)
            return new Tiling(matrix, lanes);

        // A plain line's transform uses one lane whatever the width, so a wide vector would only take more memory.
        return new Tiling(plan.Block, lanes with { VectorBytes = VectorBytes ?? 16 });
    }

    private int ThreadsFor(Plan plan) => (int)Math.Clamp(plan.Block.Nodes / NodesWorthAThread, 1, Threads);

    // Boxes take the built-in transforms whatever the engine.
    private long ScratchCells(Plan plan, Tiling tiling) => tiling.Shapes
        .Select(shape => shape.Length)
        .Select(length => fft == FftEngine.Fftw ? FftwEngine.ScratchCells(length) : BuiltinEngine.ScratchCells(length))
        .Concat(plan.Boxes.SelectMany(
            _ => Enumerable.Range(0, 3), (boxes, axis) => BuiltinEngine.ScratchCells(boxes.Sizes.Longest[axis])))
        .Max();
}
