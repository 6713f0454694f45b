using System.Collections.Concurrent;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// Runs a mode pass on boxes. A thread takes one box through its forward transforms, the kernel and its inverse
/// transforms, while the box stays in cache. The threads share a box that is too large for that, an axis at a time.
/// </summary>
internal sealed class BoxModeSweep : Sweep
{
    private const int NodesOfALargeBox = 1 << 19, SharesOfALargeBox = 64;

    private readonly BoxMemory memory;
    private readonly CpuBoxStore store;
    private readonly StorageAxis[] axes;
    private readonly int[] receives, sends, transformed, spectra, arrays;
    private readonly ConcurrentDictionary<(int Profile, int Length, bool IsMirrored), PinnedNumbers> profiles = new();
    private readonly List<(PlacedBox Box, Share Share)> items = [];
    private readonly int? onlySent;
    private PlacedBox[]? listed;
    private PlacedBox[] large = [];

    public BoxModeSweep(SweepContext context, Pass pass, BoxMemory memory)
        : base(context, pass, _ => new BoxModeCompiler(context.Plan, pass, context.Tiling.Lanes))
    {
        (this.memory, store) = (memory, memory[pass.BoxFamilies[0]]);
        (receives, sends, transformed) = ([.. pass.Receives], [.. pass.Sends], [.. pass.Receives.Union(pass.Sends)]);
        axes = [.. pass.Profiles.Select(profile => profile.Axis)];
        spectra = [.. Kernels[0].Arrays.Except(transformed)];
        arrays = [.. transformed, .. spectra];
        onlySent = sends.Except(receives).Cast<int?>().FirstOrDefault();
    }

    protected override int Items => items.Count;

    public override int? Run(in PassArguments arguments)
    {
        List(Pass.IsForRefitted ? store.Refitted : store.Boxes);
        if (Context.Plan.Walls != 0 && large.Length > 0)
            ShareLarge((box, share, _) => Array.ForEach(receives, array => FillGhosts(array, box, share)));
        ShareLarge(receives, (fft, work, share) => fft.AlongPlanes(work, isForward: true, share, 0));
        ShareLarge(receives, (fft, work, share) => fft.AlongRows(work, isForward: true, share, 0));
        int? errorCode = base.Run(arguments);
        ShareLarge(sends, (fft, work, share) => fft.AlongRows(work, isForward: false, share, 0));
        ShareLarge(sends, (fft, work, share) => fft.AlongPlanes(work, isForward: false, share, 0));
        return errorCode;
    }

    protected override void Run(int item, Worker worker)
    {
        (PlacedBox box, Share share) = items[item];
        (BoxFft fft, BoxLayout layout) = (FftOf(box, worker), new BoxLayout(box.Box, Lanes));
        foreach (int array in share.Count == 1 ? receives : [])
        {
            // An array that is only sent, such as a Laplacian, would otherwise be out of cache when it is written.
            nint ahead = onlySent is int sent && array == receives[^1] ? store.Slot(sent, box) : 0;
            FillGhosts(array, box, share);
            fft.AlongPlanes(store.Slot(array, box), isForward: true, share, 0);
            fft.AlongRows(store.Slot(array, box), isForward: true, share, ahead);
        }

        for (int i = 0; i < transformed.Length; i++)
            worker.PointArray(transformed[i], memory.Scratch(worker) + (1 + i) * memory.TileBytes);
        Span<nint> values = stackalloc nint[Pass.Profiles.Count];
        for (int i = 0; i < values.Length; i++)
            values[i] = ProfileOf(i, box.Box);
        Span<nint> slots = stackalloc nint[Context.Plan.Arrays.Count];
        foreach (int array in arrays)
            slots[array] = store.Slot(array, box);
        for ((int batch, int end) = share.Of(layout.Batches); batch < end; batch++)
        {
            PointProfiles(values, layout, batch, worker);
            RunBatch(box.Box.Grain, slots, fft, layout, batch, worker);
            Reductions.Fold(worker, item, layout.LinesIn(batch));
        }

        // The last transform prefetches the box that this thread will probably take next.
        nint next = receives.Length > 0 && item + 1 < items.Count ? store.Slot(receives[0], items[item + 1].Box) : 0;
        foreach (int array in share.Count == 1 ? sends : [])
        {
            fft.AlongRows(store.Slot(array, box), isForward: false, share, 0);
            fft.AlongPlanes(store.Slot(array, box), isForward: false, share, array == sends[^1] ? next : 0);
        }
    }

    private void RunBatch(
        int grain, ReadOnlySpan<nint> slots, in BoxFft fft, in BoxLayout layout, int batch, Worker worker)
    {
        foreach (int array in spectra)
            worker.PointArray(array, slots[array] + batch * layout.TileBytes);

        // Each transform prefetches the next tile of one spectrum.
        (int fetched, nint next) = (0, (batch + 1) * layout.TileBytes);
        foreach (int array in receives)
            fft.ColumnsToModes(slots[array], batch, worker.ArrayAt(array), Ahead(slots, fetched++, next));
        int pairs = (layout.Size.Column - 1) / 2;
        Kernels[0].Run(worker, Lanes, grain, pairs, layout.Size.Column - 2 * pairs, fft.Columns.PairsFirst);
        foreach (int array in sends)
            fft.ColumnsToNodes(worker.ArrayAt(array), batch, slots[array], Ahead(slots, fetched++, next));
    }

    private Lookahead Ahead(ReadOnlySpan<nint> slots, int spectrum, nint offset) =>
        spectrum < spectra.Length ? new(slots[spectra[spectrum]] + offset, Lanes.CellBytes) : default;

    private void List(PlacedBox[] boxes)
    {
        if (boxes == listed)
            return;
        (listed, large) = (boxes, [.. boxes.Where(IsLarge)]);
        items.Clear();
        foreach (PlacedBox box in boxes)
        {
            for (int share = 0, shares = IsLarge(box) ? SharesOfALargeBox : 1; share < shares; share++)
                items.Add((box, new Share(share, shares)));
        }

        static bool IsLarge(PlacedBox box) => box.Box.Size.Product >= NodesOfALargeBox;
    }

    private void FillGhosts(int array, in PlacedBox box, Share share)
    {
        if (box.Box.Mirrors != 0)
            Ghosts.Fill(store.Slot(array, box), box.Box, Lanes, Pass.ReceivedSines.GetValueOrDefault(array), share);
    }

    private void ShareLarge(int[] some, Action<BoxFft, nint, Share> transform)
    {
        if (large.Length == 0)
            return;
        ShareLarge((box, share, worker) =>
        {
            BoxFft fft = FftOf(box, worker);
            foreach (int array in some)
                transform(fft, store.Slot(array, box), share);
        });
    }

    private void ShareLarge(Action<PlacedBox, Share, Worker> work) => Context.Pool.Run(
        large.Length * SharesOfALargeBox,
        (item, thread) => work(
            large[item / SharesOfALargeBox], new(item % SharesOfALargeBox, SharesOfALargeBox), Storage.Worker(thread)));

    private BoxFft FftOf(PlacedBox box, Worker worker) => new(box.Box, Lanes, worker.Scratch, memory.Scratch(worker));

    // A profile's values for a box, in the order in which its modes are stored. They start again after the last, as the
    // rows in a batch's lanes do.
    private nint ProfileOf(int profile, Box box) => profiles.GetOrAdd(
        (profile, box.Size[(int)axes[profile]], box.IsMirrored((int)axes[profile])),
        static (key, sweep) =>
        {
            (StorageAxis axis, double[] values) = sweep.Pass.Profiles[key.Profile];
            int start = sweep.store.Planned.Sizes.StartOf((int)axis, key.Length, key.IsMirrored);
            int[] order = axis == StorageAxis.Plane
                ? [.. Enumerable.Range(0, key.Length)]
                : AxisCode.Of(sweep.Lanes, key.Length).Fft.Order;
            return new PinnedNumbers(
                sweep.Lanes,
            [
                .. Enumerable.Range(0, key.Length + sweep.Lanes.Count).Select(
                    i => values[start + order[i % key.Length]]),
            ]);
        },
        this).Address;

    private void PointProfiles(ReadOnlySpan<nint> values, in BoxLayout layout, int batch, Worker worker)
    {
        (Lanes lanes, int rows) = (Lanes, layout.Size.Row);
        (int firstPlane, int firstRow) = Math.DivRem(batch * lanes.Count, rows);
        for (int i = 0; i < values.Length; i++)
        {
            if (axes[i] != StorageAxis.Plane)
            {
                worker.PointProfile(i, values[i] + (axes[i] == StorageAxis.Row ? firstRow * lanes.NumberBytes : 0));
                continue;
            }

            // Each plane fills a whole vector from its first lane on, and the next plane writes over the rest.
            nint vector = worker.LineProfiles + i * lanes.CellBytes;
            for (int lane = -firstRow, plane = firstPlane; lane < lanes.Count; lane += rows, plane++)
                lanes.Fill(vector, Math.Max(lane, 0), lanes.Read(values[i], plane));
            worker.PointProfile(i, vector);
        }
    }
}
