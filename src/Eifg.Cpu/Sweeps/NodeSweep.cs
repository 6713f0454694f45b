using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Runs a node pass. For each slab (see <see cref="Tiling"/>) it finishes the inverse transform along rows and columns,
/// runs the kernels on one bundle at a time, and starts the forward transform along the same two axes.
/// </summary>
internal unsafe class NodeSweep : Sweep
{
    private readonly LocalBlock block;
    private readonly LaneTransform alongRows, alongColumns;
    private readonly LinePairing pairing;
    private readonly PinnedNumbers?[] columnProfiles;
    private readonly int[] receives, sends;
    private readonly bool[] isConstant;
    private readonly MatrixExchange? exchange;
    private readonly ModeMixing? mixing;

    public NodeSweep(SweepContext context, Pass pass)
        : base(context, pass)
    {
        (block, receives, sends) = (Tiling.Block, [.. pass.Receives], [.. pass.Sends]);
        (alongRows, alongColumns) =
            (context.Transforms[(int)StorageAxis.Row], context.Transforms[(int)StorageAxis.Column]);
        mixing = context.Mixings[(int)StorageAxis.Row];
        ColumnOrder = Tiling.Matrix is null
            ? Array.ConvertAll(alongColumns.Order, column => context.Plan.NodeAt(StorageAxis.Column, column))
            : alongColumns.Order;
        isConstant = [.. context.Plan.Arrays.Select(array => array.Kind == ArrayKind.Constant)];
        pairing = new LinePairing(Lanes, block.Columns, Tiling.StripPitch);
        columnProfiles =
        [
            .. pass.Profiles.Select(profile =>
                context.MatrixOrder is MatrixOrder order ? order.AtNodes(profile)
                : profile.Axis == StorageAxis.Column
                    ? new PinnedNumbers(Lanes, [.. ColumnOrder.Select(column => profile.Values[column])])
                : null),
        ];
        exchange = Tiling.Matrix is null ? null : new MatrixExchange(context, pass);
    }

    protected override int Items => Tiling.Slabs;

    /// <summary>The column of each cell of a bundle's tile.</summary>
    protected int[] ColumnOrder { get; }

    public override int? Run(in PassArguments arguments)
    {
        if (exchange is null)
            return base.Run(arguments);
        int? errorCode = base.Run(exchange.Begin(arguments));
        exchange.End(arguments);
        return errorCode;
    }

    protected override void Run(int item, Worker worker)
    {
        foreach (int array in receives)
            InvertRows(array, 0, item, worker);
        for (int index = 0; index < BundlesIn(item); index++)
        {
            Bundle bundle = BundleOf(item, index);
            foreach (int array in receives)
                InvertColumns(Storage.Array(array, 0), bundle, worker.Tile(array, 0), worker);
            Supply(bundle, 0, worker);
            PointProfiles(bundle, worker);
            foreach (CompiledKernel kernel in Kernels)
            {
                foreach (int array in kernel.Arrays)
                    worker.PointArray(array, TileOf(array, 0, bundle, worker));
                kernel.Run(worker, Lanes, 0);
            }
            Deliver(bundle, 0, worker);
            foreach (int array in sends)
                TransformColumns(worker.Tile(array, 0), bundle, Storage.Array(array, 0), worker);
            Reductions.Fold(worker, item, bundle.Lines);
        }
        foreach (int array in sends)
            TransformRows(array, 0, item, worker);
    }

    protected int BundlesIn(int slab) => Tiling.Ceiling(Tiling.PlanesIn(slab) * block.Rows, Tiling.BundleLines);

    protected Bundle BundleOf(int slab, int index)
    {
        int line = index * Tiling.BundleLines,
            lines = Math.Min(Tiling.BundleLines, Tiling.PlanesIn(slab) * block.Rows - line);
        return new Bundle(
            OffsetOf(slab) + (nint)line * Lanes.CellBytes,
            slab * Tiling.PlanesInSlab * block.Rows + line,
            lines,
            Tiling.InConstant(slab, index));
    }

    /// <summary>A bundle's node values: one of the thread's tiles, or a constant array's own.</summary>
    protected nint TileOf(int array, int tile, in Bundle bundle, Worker worker) =>
        isConstant[array] ? Storage.Array(array, 0) + bundle.InConstant : worker.Tile(array, tile);

    /// <summary>The number of a bundle's line, as the host counts. A short bundle repeats its last line.</summary>
    protected long LineOf(in Bundle bundle, int lane)
    {
        int place = bundle.FirstLine + Math.Min(lane, bundle.Lines - 1);
        return exchange is null ? Context.Plan.LineAt(place) : place;
    }

    protected void InvertRows(int array, int member, int slab, Worker worker)
    {
        bool isSine = mixing is not null && Pass.ReceivesSines(array, StorageAxis.Row);
        nint strip = Storage.Array(array, member) + OffsetOf(slab), pitch = (nint)Tiling.StripPitch;
        for (int left = Tiling.Strips; block.Rows > 1 && left > 0; left--, strip += pitch)
        {
            Lookahead ahead = left > 1 ? new Lookahead(strip + pitch, Lanes.CellBytes) : default;
            mixing?.Run(strip, Tiling.PlanesIn(slab), isSine, isInverse: true);
            alongRows.FromDigitReversed(strip, strip, Tiling.PlanesIn(slab), worker.Scratch, ahead);
        }
    }

    protected void TransformRows(int array, int member, int slab, Worker worker)
    {
        bool isSine = mixing is not null && Pass.SendsSines(array, StorageAxis.Row);
        nint strip = Storage.Array(array, member) + OffsetOf(slab), pitch = (nint)Tiling.StripPitch;
        for (int left = Tiling.Strips; block.Rows > 1 && left > 0; left--, strip += pitch)
        {
            alongRows.ToDigitReversed(strip, strip, Tiling.PlanesIn(slab), worker.Scratch);
            mixing?.Run(strip, Tiling.PlanesIn(slab), isSine, isInverse: false);
        }
    }

    protected void InvertColumns(nint member, Bundle bundle, nint tile, Worker worker, Lookahead ahead = default)
    {
        Pad(member + bundle.Offset, bundle);
        pairing.Pair(member + bundle.Offset, tile);
        alongColumns.ToDigitReversed(tile, tile, 1, worker.Scratch, ahead);
    }

    protected void TransformColumns(nint tile, Bundle bundle, nint member, Worker worker, Lookahead ahead = default)
    {
        alongColumns.FromDigitReversed(tile, tile, 1, worker.Scratch, ahead);
        pairing.Separate(tile, member + bundle.Offset);
    }

    /// <summary>Fills one of the tiles of each supplied array.</summary>
    protected void Supply(Bundle bundle, int tile, Worker worker)
    {
        for (int i = 0; i < Sources.Length; i++)
            Supply(Sources[i], TileOf(Pass.Supplied[i], tile, bundle, worker), bundle, worker.Values(block.Columns));
    }

    /// <summary>Passes one of the tiles of each delivered array to its sink.</summary>
    protected void Deliver(Bundle bundle, int tile, Worker worker)
    {
        for (int i = 0; i < Sinks.Length; i++)
            Deliver(Sinks[i]!, worker.Tile(Pass.Delivered[i], tile), bundle, worker.Values(block.Columns));
    }

    protected nint OffsetOf(int slab) => (nint)(slab * Tiling.PlanesInSlab * Tiling.PlanePitch);

    // Pads a short bundle with copies of its last line. Zeros could lie outside a formula's domain, and the resulting
    // NaN would spread to the real line that shares its complex transform.
    private void Pad(nint cells, Bundle bundle)
    {
        for (int strip = 0; bundle.Lines < Tiling.BundleLines && strip < Tiling.Strips; strip++)
        {
            byte* first = (byte*)cells + strip * Tiling.StripPitch;
            for (int line = bundle.Lines; line < Tiling.BundleLines; line++)
            {
                NativeMemory.Copy(
                    first + (bundle.Lines - 1) * Lanes.CellBytes,
                    first + line * Lanes.CellBytes,
                    (nuint)Lanes.CellBytes);
            }
        }
    }

    protected void PointProfiles(Bundle bundle, Worker worker)
    {
        for (int i = 0; i < columnProfiles.Length; i++)
        {
            if (columnProfiles[i] is PinnedNumbers values)
            {
                worker.PointProfile(i, values.Address + (Tiling.Matrix is null ? 0 : bundle.InConstant));
                continue;
            }
            nint cell = worker.LineProfiles + i * Lanes.CellBytes;
            worker.PointProfile(i, cell);
            Profile profile = Pass.Profiles[i];
            for (int lane = 0; lane < Tiling.BundleLines; lane++)
            {
                (int plane, int row) = Math.DivRem((int)LineOf(bundle, lane), block.Rows);
                Lanes.Write(cell, lane, profile.Values[profile.Axis == StorageAxis.Plane ? plane : row]);
            }
        }
    }

    private void Supply(NodeSource source, nint tile, Bundle bundle, Span<double> values)
    {
        (Lanes lanes, int[] order, long width) = (Lanes, ColumnOrder, Tiling.BundleLines);
        for (int lane = 0; lane < width; lane++)
        {
            if (lane < bundle.Lines)
                source(LineOf(bundle, lane) * order.Length, values);
            for (int place = 0; place < order.Length; place++)
                lanes.Write(tile, place * width + lane, values[order[place]]);
        }
    }

    private void Deliver(NodeSink sink, nint tile, Bundle bundle, Span<double> values)
    {
        (Lanes lanes, int[] order, long width) = (Lanes, ColumnOrder, Tiling.BundleLines);
        for (int lane = 0; lane < bundle.Lines; lane++)
        {
            for (int place = 0; place < order.Length; place++)
                values[order[place]] = lanes.Read(tile, place * width + lane);
            sink(LineOf(bundle, lane) * order.Length, values);
        }
    }

    /// <summary>
    /// Where a bundle is: its offset in bytes within each strip of a work array, its first line, its line count,
    /// and its offset in a constant array.
    /// </summary>
    protected readonly record struct Bundle(nint Offset, int FirstLine, int Lines, nint InConstant);
}
