using System.Runtime.Intrinsics;
using Eifg.Backends;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Runs a node pass that has a family in it. A slab (see <see cref="Tiling"/>) of all the members is far larger than a
/// core's cache, so each kernel takes one member at a time through the whole slab. A member is transformed to the nodes
/// just before the first kernel that uses it, and back just after the last. Between kernels, its node values are kept
/// in the work array, in place of its modes. An array that all members share has a tile for each bundle of the slab.
/// </summary>
internal sealed unsafe class FamilySweep : NodeSweep
{
    private readonly int[] sharedReceives, sharedSends;
    private readonly Use[][] usesOfKernel;

    public FamilySweep(SweepContext context, Pass pass)
        : base(context, pass)
    {
        sharedReceives = [.. pass.Receives.Where(array => IsShared[array])];
        sharedSends = [.. pass.Sends.Where(array => IsShared[array])];
        usesOfKernel =
        [
            .. Kernels.Select((kernel, i) => kernel.Arrays.Where(array => !IsShared[array])
                .Select(array => UseOf(array, i)).ToArray()),
        ];
    }

    private enum Transfer
    {
        None,
        Copy,
        Transform,
    }

    public static bool IsNeededFor(Pass pass) =>
        pass.Space == Space.Nodes && pass.Kernels.Any(kernel => kernel.Members > 1);

    protected override void Run(int item, Worker worker)
    {
        foreach (int array in sharedReceives)
            InvertRows(array, 0, item, worker);
        for (int index = 0; index < BundlesIn(item); index++)
        {
            foreach (int array in sharedReceives)
                InvertColumns(Storage.Array(array, 0), BundleOf(item, index), worker.Tile(array, index), worker);
            Supply(BundleOf(item, index), index, worker);
        }
        for (int kernel = 0; kernel < Kernels.Length; kernel++)
        {
            for (int member = 0; member < Kernels[kernel].Members; member++)
                Run(Kernels[kernel], usesOfKernel[kernel], member, item, worker);
        }
        for (int index = 0; index < BundlesIn(item); index++)
        {
            Deliver(BundleOf(item, index), index, worker);
            foreach (int array in sharedSends)
                TransformColumns(worker.Tile(array, index), BundleOf(item, index), Storage.Array(array, 0), worker);
        }
        foreach (int array in sharedSends)
            TransformRows(array, 0, item, worker);
    }

    private Use UseOf(int array, int kernel)
    {
        bool IsIn(CompiledKernel other) => other.Arrays.Contains(array);
        bool isStored = Pass.Kernels[kernel].Stores.Any(store => store.Array == array);
        Transfer before = Kernels[..kernel].Any(IsIn) ? Transfer.Copy
            : Pass.Receives.Contains(array) ? Transfer.Transform
            : Transfer.None;
        Transfer after =
            !Kernels[(kernel + 1)..].Any(IsIn) ? (Pass.Sends.Contains(array) ? Transfer.Transform : Transfer.None)
            : isStored || before == Transfer.Transform ? Transfer.Copy
            : Transfer.None;
        return new Use(array, before, after);
    }

    private void Run(CompiledKernel kernel, Use[] uses, int member, int slab, Worker worker)
    {
        foreach (Use use in uses)
        {
            if (use.Before == Transfer.Transform)
                InvertRows(use.Array, member, slab, worker);
        }
        for (int index = 0; index < BundlesIn(slab); index++)
        {
            Bundle bundle = BundleOf(slab, index);
            foreach (Use use in uses)
                Load(use, Storage.Array(use.Array, member), bundle, worker, Ahead(use, index));
            foreach (int array in kernel.Arrays)
                worker.PointArray(array, TileOf(array, IsShared[array] ? index : 0, bundle, worker));
            PointProfiles(bundle, worker);
            kernel.Run(worker, Lanes, member);
            Reductions.Fold(worker, slab, bundle.Lines);
            foreach (Use use in uses)
                Store(use, Storage.Array(use.Array, member), bundle, worker, Ahead(use, index));
        }
        foreach (Use use in uses)
        {
            if (use.After == Transfer.Transform)
                TransformRows(use.Array, member, slab, worker);
        }

        // The column transforms work in cache, so each bundle's transform prefetches a strip of the next member's slab.
        Lookahead Ahead(Use use, int strip) =>
            member + 1 < kernel.Members && Tiling.Block.Rows > 1 && strip < Tiling.Strips
                ? new(
                    Storage.Array(use.Array, member + 1) + OffsetOf(slab) + (nint)(strip * Tiling.StripPitch),
                    Lanes.CellBytes)
                : default;
    }

    private void Load(Use use, nint member, Bundle bundle, Worker worker, Lookahead ahead)
    {
        if (use.Before == Transfer.Transform)
            InvertColumns(member, bundle, worker.Tile(use.Array, 0), worker, ahead);
        else if (use.Before == Transfer.Copy)
            Copy(worker.Tile(use.Array, 0), member + bundle.Offset, toTile: true);
    }

    private void Store(Use use, nint member, Bundle bundle, Worker worker, Lookahead ahead)
    {
        if (use.After == Transfer.Transform)
            TransformColumns(worker.Tile(use.Array, 0), bundle, member, worker, ahead);
        else if (use.After == Transfer.Copy)
            Copy(worker.Tile(use.Array, 0), member + bundle.Offset, toTile: false);
    }

    // Copies node values between a tile and the bundle's place in the work array. They fit there, because the bundle's
    // cells in all strips number at least one per column. The copy moves 64 bytes at a time, so with 32-byte cells it
    // may move one cell too many; both places have room for that.
    private void Copy(nint tile, nint inWork, bool toTile)
    {
        for (int left = Tiling.Block.Columns; left > 0; left -= Tiling.BundleLines)
        {
            int bytes = Math.Min(left, Tiling.BundleLines) * Lanes.CellBytes;
            byte* from = (byte*)(toTile ? inWork : tile), to = (byte*)(toTile ? tile : inWork);
            for (int i = 0; i < bytes; i += Vector512<byte>.Count)
                Vector512.Load(from + i).Store(to + i);
            (tile, inWork) = (tile + bytes, inWork + (nint)Tiling.StripPitch);
        }
    }

    /// <summary>How a family's array is brought into its tile before a kernel, and written back after it.</summary>
    private readonly record struct Use(int Array, Transfer Before, Transfer After);
}
