using Eifg.Backends;
using Eifg.Cpu.Platform;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// What all of a workspace's sweeps work with. The transforms are in the order of <see cref="StorageAxis"/>.
/// </summary>
internal sealed record SweepContext(
    Plan Plan, Tiling Tiling, Storage Storage, WorkerPool Pool, LaneTransform[] Transforms);

/// <summary>A kernel's code, and the arrays that it reads or stores.</summary>
internal sealed record CompiledKernel(VectorCode Code, int Members, int[] Arrays)
{
    /// <summary>Runs the kernel for one member. The worker must already point at that member's cells.</summary>
    public void Run(Worker worker, Lanes lanes, int member, int rows = 1)
    {
        lanes.Write(worker.Scalars, Pass.MaxScalars, member);
        Code(worker.Frame, worker.Scalars, worker.Reductions, rows);
    }
}

/// <summary>
/// A compiled pass. It goes through memory once, in work items that the threads share, and does all its work on an item
/// while that is in cache. <see cref="Sweeps.Tiling"/> defines the units in which it works.
/// </summary>
internal abstract class Sweep
{
    private readonly int items;
    private readonly Action<int, int> runItem;

    protected Sweep(SweepContext context, Pass pass, int items)
    {
        (Context, Pass, this.items) = (context, pass, items);
        (Lanes, Storage, Tiling) = (context.Tiling.Lanes, context.Storage, context.Tiling);
        Reductions = new Reductions(pass, items);
        Kernels =
        [
            .. pass.Kernels.Select(
                (kernel, i) => new CompiledKernel(
                    KernelCompiler.Compile(context.Plan, pass, i, Lanes), kernel.Members, ArraysOf(kernel))),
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
        Context.Pool.Run(items, runItem);
        Reductions.Total(arguments.Results.Span);
        int lowest = int.MaxValue;
        for (int thread = 0; thread < Context.Pool.Threads; thread++)
            lowest = Math.Min(lowest, Reductions.LowestTripped(Storage.Worker(thread)));
        return lowest == int.MaxValue ? null : lowest;
    }

    private static int[] ArraysOf(Kernel kernel) =>
        [
            .. kernel.Formulas.BottomUp().Where(node => node.Op == Op.Value).Select(node => node.Index)
                .Union(kernel.Stores.Select(store => store.Array)),
        ];

    protected abstract void Run(int item, Worker worker);
}
