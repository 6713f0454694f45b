using Eifg.Backends;
using Eifg.Cpu.Platform;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// What all of a workspace's sweeps work with. The transforms are in the order of <see cref="StorageAxis"/>.
/// </summary>
internal sealed record SweepContext(
    Plan Plan, Tiling Tiling, Storage Storage, WorkerPool Pool, LaneTransform[] Transforms)
{
    /// <summary>Null unless the grid is a <see cref="LineMatrix"/>.</summary>
    public MatrixOrder? MatrixOrder { get; } = Tiling.Matrix is null ? null : new(Plan, Tiling, Transforms);

    /// <summary>For the planes and the rows, what follows the FFT if they have walls.</summary>
    public ModeMixing?[] Mixings { get; } =
    [
        .. Enum.GetValues<StorageAxis>()[..2]
            .Select(axis => Plan.HasWalls(axis) ? new ModeMixing(Tiling.Lanes, Transforms[(int)axis]) : null),
    ];

    /// <summary>The transform along the planes, for each strip.</summary>
    public LaneTransform[] AlongPlanes { get; } = Tiling.Matrix is null
        ? [.. Enumerable.Repeat(Transforms[(int)StorageAxis.Plane], Tiling.Strips)]
        : MatrixTransform.OfStrips(Tiling.Matrix, Tiling.Lanes, Transforms[(int)StorageAxis.Plane], Tiling.Strips);
}

/// <summary>A kernel's code, and the arrays that it reads or stores.</summary>
internal sealed record CompiledKernel(VectorCode Code, int Members, int[] Arrays)
{
    /// <summary>
    /// Runs the kernel for one member. The worker must already point at that member's cells. The kernel's compiler says
    /// what the last arguments mean.
    /// </summary>
    public void Run(Worker worker, Lanes lanes, int member, int count = 1, int secondCount = 0, nint bytes = 0)
    {
        lanes.Write(worker.Scalars, Pass.MaxScalars, member);
        Code(worker.Frame, worker.Scalars, worker.Reductions, count, secondCount, bytes);
    }
}

/// <summary>
/// A compiled pass. It goes through memory once, in work items that the threads share, and does all its work on an item
/// while that is in cache. <see cref="Sweeps.Tiling"/> defines the units in which it works.
/// </summary>
internal abstract class Sweep
{
    private readonly Action<int, int> runItem;

    /// <param name="context">What it works with.</param>
    /// <param name="pass">What it does.</param>
    /// <param name="compilerOf">The compiler of a kernel, by its index; by default one for the whole grid.</param>
    protected Sweep(SweepContext context, Pass pass, Func<int, KernelCompiler>? compilerOf = null)
    {
        (Context, Pass) = (context, pass);
        (Lanes, Storage, Tiling) = (context.Tiling.Lanes, context.Storage, context.Tiling);
        Reductions = new Reductions(pass);
        compilerOf ??= index => new GridKernelCompiler(context.Plan, pass, index, Tiling);
        Kernels =
        [
            .. pass.Kernels.Select(
                (kernel, i) => new CompiledKernel(compilerOf(i).Compile(), kernel.Members, [.. kernel.Arrays])),
        ];
        IsShared = [.. context.Plan.Arrays.Select(array => array.Members == 1)];
        runItem = (item, worker) =>
        {
            Reductions.BeginItem(item);
            Run(item, Storage.Worker(worker));
        };
    }

    protected SweepContext Context { get; }

    protected Pass Pass { get; }

    protected Lanes Lanes { get; }

    protected Storage Storage { get; }

    protected Tiling Tiling { get; }

    protected Reductions Reductions { get; }

    protected CompiledKernel[] Kernels { get; }

    /// <summary>For each array, whether it has one member, which all of a family's members then see.</summary>
    protected bool[] IsShared { get; }

    /// <summary>The host's callbacks, while the pass runs.</summary>
    protected NodeSource[] Sources { get; private set; } = [];

    protected NodeSink?[] Sinks { get; private set; } = [];

    /// <summary>How many work items there are.</summary>
    protected abstract int Items { get; }

    /// <summary>Runs the pass. Returns the lowest error code among the guards that tripped, or null.</summary>
    public virtual int? Run(in PassArguments arguments)
    {
        for (int thread = 0; thread < Context.Pool.Threads; thread++)
        {
            Worker worker = Storage.Worker(thread);
            Reductions.BeginPass(worker);
            for (int i = 0; i < arguments.Scalars.Length; i++)
                Lanes.Write(worker.Scalars, i, arguments.Scalars[i]);
        }
        Reductions.Expect(Items);
        (Sources, Sinks) = (arguments.Sources ?? [], arguments.Sinks ?? []);
        try
        {
            Context.Pool.Run(Items, runItem);
        }
        finally
        {
            // Release the callbacks, since they may keep a whole grid of values alive.
            (Sources, Sinks) = ([], []);
        }
        Reductions.Total(arguments.Results.Span);
        int lowest = int.MaxValue;
        for (int thread = 0; thread < Context.Pool.Threads; thread++)
            lowest = Math.Min(lowest, Reductions.LowestTripped(Storage.Worker(thread)));
        return lowest == int.MaxValue ? null : lowest;
    }

    protected abstract void Run(int item, Worker worker);
}
