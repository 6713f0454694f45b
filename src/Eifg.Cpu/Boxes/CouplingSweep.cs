using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// Runs the pass with no kernels that comes before or after a <see cref="BoxNodeSweep"/>. It brings whole grids to the
/// nodes, in natural order, or takes them from there. It also loads constant arrays, in that order too where
/// boxes read them.
/// </summary>
internal sealed class CouplingSweep(SweepContext context, Pass pass, BoxMemory memory) : NodeSweep(context, pass)
{
    private readonly int[] arrays = [.. pass.Receives, .. pass.Sends];

    protected override void Run(int item, Worker worker)
    {
        foreach (int array in arrays)
        {
            for (int member = 0; member < Context.Plan.Arrays[array].Members; member++)
                Run(array, member, item, worker, toNodes: Pass.Receives.Count > 0);
        }

        for (int index = 0; Pass.Supplied.Count > 0 && index < BundlesIn(item); index++)
            Load(BundleOf(item, index), worker);
    }

    private void Load(Bundle bundle, Worker worker)
    {
        Supply(bundle, 0, worker);
        foreach (int array in Pass.Supplied.Where(memory.HasGrid))
        {
            nint tile = TileOf(array, 0, bundle, worker);
            for (int lane = 0; lane < bundle.Lines; lane++)
                Copy(tile + lane * Lanes.NumberBytes, memory.GridLine(array, 0, LineOf(bundle, lane)), toLine: true);
        }
    }

    private void Run(int array, int member, int slab, Worker worker, bool toNodes)
    {
        nint work = Storage.Array(array, member), tile = worker.Tile(array, 0);
        if (toNodes)
            InvertRows(array, member, slab, worker);
        for (int index = 0; index < BundlesIn(slab); index++)
        {
            Bundle bundle = BundleOf(slab, index);
            if (toNodes)
                InvertColumns(work, bundle, tile, worker);

            // A short bundle is filled up with its last line.
            for (int lane = 0; lane < (toNodes ? bundle.Lines : Tiling.BundleLines); lane++)
            {
                nint line = memory.GridLine(array, member, LineOf(bundle, lane));
                Copy(tile + lane * Lanes.NumberBytes, line, toNodes);
            }
            if (!toNodes)
                TransformColumns(tile, bundle, work, worker);
        }
        if (!toNodes)
            TransformRows(array, member, slab, worker);
    }

    private void Copy(nint lane, nint line, bool toLine)
    {
        (Lanes lanes, int[] order, long width) = (Lanes, ColumnOrder, Tiling.BundleLines);
        for (int place = 0; place < order.Length; place++)
        {
            if (toLine)
                lanes.Write(line, order[place], lanes.Read(lane, place * width));
            else
                lanes.Write(lane, place * width, lanes.Read(line, order[place]));
        }
    }
}
