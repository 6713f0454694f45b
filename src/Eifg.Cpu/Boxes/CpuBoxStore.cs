using System.Numerics;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Eifg.Backends;
using Eifg.Cpu.Platform;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// One family's boxes in main memory. Room that no box has used is never touched, and so costs nothing.
/// </summary>
internal sealed unsafe class CpuBoxStore : BoxStore, IDisposable
{
    private readonly bool[] isWork;
    private readonly Lanes lanes;
    private readonly WorkerPool pool;
    private readonly Func<long> availableBytes;
    private readonly NativeBuffer?[] buffers;
    private readonly Triple grid, slab;
    private PinnedNumbers? values;

    public CpuBoxStore(SweepContext context, PlannedBoxes planned, Func<long> availableBytes)
        : base(context.Plan, planned, BoxLayout.SlotLength(context.Tiling.Lanes))
    {
        Plan plan = context.Plan;
        (lanes, pool, this.availableBytes) = (context.Tiling.Lanes, context.Pool, availableBytes);
        (grid, slab) = (planned.Sizes.Grid, new SlabLayout(plan.Block, lanes).Size);
        buffers = new NativeBuffer?[plan.Arrays.Count];
        isWork = [.. plan.Arrays.Select(array => array.Kind == ArrayKind.Work)];
    }

    /// <summary>The boxes that reach into each slab of a <see cref="BoxNodeSweep"/>.</summary>
    public BoxBins Slabs { get; private set; } = null!;

    protected override (string Place, long AvailableBytes) Memory => (HostMemory.Name, availableBytes());

    /// <summary>Where a box is in one of the family's arrays.</summary>
    public nint Slot(int array, in PlacedBox box) => buffers[array]!.Address
        + (nint)((isWork[array] ? box.InWork : box.InSpectra) * lanes.NumberBytes);

    /// <summary>Where one of <see cref="GrainValues.Values"/> is.</summary>
    public nint ValueAt(int index) => values!.Address + (nint)index * lanes.NumberBytes;

    public void Swap(int first, int second) => (buffers[first], buffers[second]) = (buffers[second], buffers[first]);

    public override void Survey(double lower, double upper, byte[] levels)
    {
        int[] starts = new int[Boxes.Length + 1];
        for (int i = 0; i < Boxes.Length; i++)
            starts[i + 1] = starts[i] + Boxes[i].Box.Size.Sum;
        pool.Run(Boxes.Length, (i, _) =>
        {
            if (lanes.IsDouble)
                Survey(Boxes[i], lower, upper, levels.AsSpan(starts[i]..starts[i + 1]));
            else
                Survey(Boxes[i], (float)lower, (float)upper, levels.AsSpan(starts[i]..starts[i + 1]));
        });
    }

    public override void ReadModes(int array, PlacedBox box, long firstLine, Span<double> modes)
    {
        int[] places = AxisCode.Of(lanes, box.Box.Size.Column).Places;
        for (int at = 0; at < modes.Length;)
        {
            nint line = ModeLine(array, box, (int)firstLine + at / 2 / places.Length);
            foreach (int place in places)
                (modes[at++], modes[at++]) = (lanes.Read(line, Number(place, 0)), lanes.Read(line, Number(place, 1)));
        }
    }

    public override void WriteModes(int array, PlacedBox box, long firstLine, ReadOnlySpan<double> modes)
    {
        // Kernels run on the last tile's spare lanes too, so those must be finite.
        var layout = new BoxLayout(box.Box, lanes);
        nint lastTile = Slot(array, box) + (layout.Batches - 1) * layout.TileBytes;
        if (firstLine == 0)
            NativeMemory.Clear((void*)lastTile, (nuint)layout.TileBytes);

        int[] places = AxisCode.Of(lanes, box.Box.Size.Column).Places;
        for (int at = 0; at < modes.Length;)
        {
            nint line = ModeLine(array, box, (int)firstLine + at / 2 / places.Length);
            foreach (int place in places)
            {
                lanes.Write(line, Number(place, 0), modes[at++]);
                lanes.Write(line, Number(place, 1), modes[at++]);
            }
        }
    }

    public void Dispose() => Array.ForEach(buffers, buffer => buffer?.Dispose());

    protected override void Resize(int array, long length)
    {
        NativeBuffer? old = buffers[array];
        if (old?.Bytes == length * lanes.NumberBytes)
            return;
        var resized = new NativeBuffer(length * lanes.NumberBytes);
        if (old is not null)
            NativeMemory.Copy((void*)old.Address, (void*)resized.Address, (nuint)Math.Min(old.Bytes, resized.Bytes));
        old?.Dispose();
        buffers[array] = resized;
    }

    protected override void Move(IReadOnlyList<(PlacedBox From, PlacedBox To)> moves) =>
        pool.Run(moves.Count, (i, _) => Move(moves[i].From, moves[i].To));

    protected override void BoxesChanged()
    {
        Slabs = new BoxBins(Boxes, grid, slab);
        values = Values is null ? null : new PinnedNumbers(lanes, Values.Values);
    }

    private void Move(PlacedBox from, PlacedBox to)
    {
        (BoxLayout source, BoxLayout target) = (new(from.Box, lanes), new(to.Box, lanes));
        (nint sourceNodes, nint targetLine) = (Slot(Planned.NodeArray, from), Slot(Planned.NodeArray, to));

        // The columns that the boxes share are in up to two stretches, since either box may wrap round.
        int shifted = to.Box.Local(2, from.Box.First.Column, grid);
        ReadOnlySpan<Overlap> shared =
        [
            Overlap.Of(shifted, from.Box.Nodes(2), new(0, to.Box.Nodes(2))),
            Overlap.Of(shifted - grid.Column, from.Box.Nodes(2), new(0, to.Box.Nodes(2))),
        ];
        for (int plane = 0; plane < target.Size.Plane; plane++)
        {
            int oldPlane = from.Box.Local(0, to.Box.Global(0, plane, grid), grid);
            NativeMemory.Clear((void*)targetLine, (nuint)target.PlaneBytes);
            for (int row = 0; row < target.Size.Row; row++, targetLine += target.LineBytes)
            {
                int oldRow = from.Box.Local(1, to.Box.Global(1, row, grid), grid);
                nint sourceLine = sourceNodes + oldPlane * source.PlaneBytes + oldRow * source.LineBytes;
                foreach ((int inSource, int inTarget, int count) in shared)
                {
                    if (count > 0 && oldPlane < from.Box.Nodes(0) && oldRow < from.Box.Nodes(1))
                    {
                        NativeMemory.Copy(
                            (void*)(sourceLine + inSource * lanes.NumberBytes),
                            (void*)(targetLine + inTarget * lanes.NumberBytes),
                            (nuint)(count * lanes.NumberBytes));
                    }
                }
            }
        }
    }

    // The lines' padding is 0 to rounding after an inverse transform, so whole vectors can be read.
    private void Survey<T>(in PlacedBox box, T lower, T upper, Span<byte> levels)
        where T : unmanaged, INumber<T>
    {
        (int planes, int rows, int columns) = box.Box.Size;
        int pitch = (int)new BoxLayout(box.Box, lanes).LineBytes / sizeof(Vector128<T>);
        Span<Vector128<T>> ofColumns = new Vector128<T>[pitch], ofLines = new Vector128<T>[planes + rows];
        var nodes = (Vector128<T>*)Slot(Planned.NodeArray, box);
        for (int plane = 0; plane < planes; plane++)
        {
            Vector128<T> ofPlane = default;
            foreach (ref Vector128<T> ofRow in ofLines[planes..])
            {
                Vector128<T> ofLine = default;
                foreach (ref Vector128<T> ofColumn in ofColumns)
                {
                    var size = Vector128.Abs(*nodes++);
                    (ofLine, ofColumn) = (Vector128.MaxNative(ofLine, size), Vector128.MaxNative(ofColumn, size));
                }
                (ofPlane, ofRow) = (Vector128.MaxNative(ofPlane, ofLine), Vector128.MaxNative(ofRow, ofLine));
            }
            ofLines[plane] = ofPlane;
        }

        byte Level(Vector128<T> sizes) => (byte)(
            Vector128.GreaterThanAny(sizes, Vector128.Create(upper)) ? 2
            : Vector128.GreaterThanAny(sizes, Vector128.Create(lower)) ? 1
            : 0);
        for (int i = 0; i < planes + rows; i++)
            levels[i] = Level(ofLines[i]);
        Span<T> ofEachColumn = MemoryMarshal.Cast<Vector128<T>, T>(ofColumns);
        for (int column = 0; column < columns; column++)
            levels[planes + rows + column] = Level(Vector128.Create(ofEachColumn[column]));
    }

    // The address of the first number of a line of modes, which is given by its number in natural order.
    private nint ModeLine(int array, in PlacedBox box, int line)
    {
        int rows = box.Box.Size.Row, stored = line - line % rows + AxisCode.Of(lanes, rows).Places[line % rows];
        return Slot(array, box) + stored / lanes.Count * new BoxLayout(box.Box, lanes).TileBytes
            + stored % lanes.Count * lanes.NumberBytes;
    }

    private long Number(int place, int part) => (2L * place + part) * lanes.Count;
}
