using Eifg.Backends;
using Eifg.Cpu.Platform;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// All that a plan's boxes take: each family's arrays, the node values of the whole grids that they are coupled to, and
/// each thread's scratch space.
/// </summary>
internal sealed class BoxMemory : IDisposable
{
    private readonly Dictionary<int, CpuBoxStore> stores = [];
    private readonly Dictionary<int, NativeBuffer> grids = [];
    private readonly List<NativeBuffer> scratch = [];
    private readonly PartnerSquares[] squares;
    private readonly long lines;

    public BoxMemory(SweepContext context, Func<long> availableBytes)
    {
        (Plan plan, Lanes lanes) = (context.Plan, context.Tiling.Lanes);
        (Slabs, lines, TileBytes) = (new SlabLayout(plan.Block, lanes), plan.Block.Lines, TileBytesOf(plan, lanes));
        squares =
        [
            .. Enumerable.Range(0, context.Pool.Threads)
                .Select(_ => new PartnerSquares(lanes, Triple.NodesOf(plan.Block), Slabs.LineBytes)),
        ];
        try
        {
            foreach (PlannedBoxes planned in plan.Boxes)
                (stores[planned.Family] = new CpuBoxStore(context, planned, availableBytes)).Open();
            foreach (int array in CoupledArrays(plan))
                (grids[array] = new NativeBuffer(GridBytes(plan, lanes, array))).Clear(context.Pool);
            while (scratch.Count < context.Pool.Threads)
            {
                scratch.Add(new NativeBuffer(ScratchBytes(plan, lanes)));
                scratch[^1].Clear(context.Pool);
            }
        }
        catch (OutOfMemoryException exception)
        {
            Dispose();
            throw Storage.Refused(exception);
        }
    }

    public SlabLayout Slabs { get; }

    /// <summary>The size of a tile, which holds the longest axis of any box.</summary>
    public nint TileBytes { get; }

    public CpuBoxStore this[int family] => stores[family];

    public static (string Purpose, long Bytes)[] Needs(Plan plan, Lanes lanes, int threads) => plan.Boxes.Count == 0
        ? []
        :
        [
            ("grains' boxes", BoxStore.FirstBytes(plan, BoxLayout.SlotLength(lanes)).Sum()),
            ("whole-grid values beside the boxes",
                CoupledArrays(plan).Sum(array => GridBytes(plan, lanes, array)) + threads * ScratchBytes(plan, lanes)),
        ];

    /// <summary>The whole-grid arrays of a node pass that last only while it works on one slab.</summary>
    public static int[] SlabArrays(Plan plan, Pass pass) =>
    [
        .. pass.Kernels.SelectMany(kernel => kernel.Arrays).Union(pass.Supplied)
            .Where(array => plan.Arrays[array].BoxFamily is null).Except(CoupledArrays(plan, pass)),
    ];

    /// <summary>Whether a node pass with boxes receives or sends an array, or reads it as a constant one.</summary>
    public bool HasGrid(int array) => grids.ContainsKey(array);

    /// <summary>The first node of a line, in such an array.</summary>
    public nint GridLine(int array, int member, long line) => Slabs.Line(grids[array].Address, member * lines + line);

    public nint Scratch(Worker worker) => scratch[worker.Number].Address;

    public PartnerSquares Squares(Worker worker) => squares[worker.Number];

    public void Dispose()
    {
        foreach (IDisposable memory in stores.Values.Concat<IDisposable>(grids.Values).Concat(scratch).Concat(squares))
            memory.Dispose();
    }

    private static IEnumerable<int> CoupledArrays(Plan plan) => plan.Passes
        .Where(pass => pass.Space == Space.Nodes && pass.HasBoxes)
        .SelectMany(pass => CoupledArrays(plan, pass)).Distinct();

    private static IEnumerable<int> CoupledArrays(Plan plan, Pass pass) => pass.Receives.Concat(pass.Sends).Concat(
        pass.Kernels.SelectMany(kernel => kernel.Arrays).Where(array => plan.Arrays[array].Kind == ArrayKind.Constant));

    private static long GridBytes(Plan plan, Lanes lanes, int array) =>
        new SlabLayout(plan.Block, lanes).BytesOf(plan.Arrays[array].Members * plan.Block.Lines);

    private static nint TileBytesOf(Plan plan, Lanes lanes) =>
        (nint)(Enumerable.Range(0, 3).Max(axis => plan.Boxes[0].Sizes.Longest[axis]) + lanes.Count) * lanes.CellBytes;

    // Each kind of sweep takes one more slab or tile than it has arrays.
    private static long ScratchBytes(Plan plan, Lanes lanes) => plan.Passes.Where(pass => pass.HasBoxes).Max(
        pass => pass.Space == Space.Nodes
            ? (SlabArrays(plan, pass).Length + 1) * new SlabLayout(plan.Block, lanes).SlabBytes
                + PartnerSquares.VectorBytes
            : (pass.Receives.Union(pass.Sends).Count() + 1) * TileBytesOf(plan, lanes));
}
