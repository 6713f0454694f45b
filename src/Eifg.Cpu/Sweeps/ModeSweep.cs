using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// Runs a mode pass. For each pencil (see <see cref="Tiling"/>) it finishes the forward transform along the planes,
/// runs the kernels, and starts the next inverse transform along the same axis.
/// </summary>
internal sealed class ModeSweep : Sweep
{
    private readonly MultiplierTables tables;
    private readonly StoredProfile[] profiles;
    private readonly MemberGroup[] groups;
    private readonly bool[] isSpectrum;
    private readonly int pencilsInStrip, pencilsInItem;

    public ModeSweep(SweepContext context, Pass pass, MultiplierTables tables)
        : base(context, pass)
    {
        this.tables = tables;
        (pencilsInStrip, pencilsInItem) = (PencilsInStrip(Tiling), PencilsInItem(Tiling));
        isSpectrum = [.. context.Plan.Arrays.Select(array => array.Kind == ArrayKind.Spectrum)];
        bool membersShare = Kernels.Any(kernel => kernel.Members > 1 && kernel.Arrays.Any(array => IsShared[array]));
        groups = membersShare ? [GroupOf(Kernels, 0..)] : [.. Kernels.SelectMany(MemberByMember)];
        profiles = [.. pass.Profiles.Select(Stored)];
        if (GridKernelCompiler.ReadsCopies(pass, Tiling))
            profiles = [.. profiles, InMatrix(context.MatrixOrder!.Copies())];
    }

    protected override int Items => Tiling.Ceiling(Tiling.Strips * pencilsInStrip, pencilsInItem);

    protected override void Run(int item, Worker worker)
    {
        int end = Math.Min((item + 1) * pencilsInItem, Tiling.Strips * pencilsInStrip);
        foreach (MemberGroup group in groups)
        {
            for (int pencil = item * pencilsInItem; pencil < end; pencil++)
            {
                (int strip, int row) = PlaceOf(pencil);
                bool goesOn = pencil + 1 < end || groups.Length == 1;
                Run(group, strip, row, worker, next: goesOn ? InWork(PlaceOf(pencil + 1)) : 0);
                Reductions.Fold(worker, item, Math.Min(Lanes.Count, Tiling.Block.ModeColumns - strip * Lanes.Count));
            }
        }
    }

    private static int PencilsInStrip(Tiling tiling) => Tiling.Ceiling(tiling.Block.Rows, tiling.RowsInPencil);

    // This is a compromise: long items let the next pencil be prefetched, and many items balance the threads' load.
    private static int PencilsInItem(Tiling tiling) => Math.Clamp(tiling.Strips * PencilsInStrip(tiling) / 16, 1, 32);

    // Puts each member in a group of its own, so that it has the caches to itself, as a single field does.
    private IEnumerable<MemberGroup> MemberByMember(CompiledKernel kernel) =>
        Enumerable.Range(0, kernel.Members).Select(member => GroupOf([kernel], member..(member + 1)));

    private MemberGroup GroupOf(CompiledKernel[] kernels, Range members)
    {
        int[] Among(int count) => Enumerable.Range(0, count).ToArray()[members];
        (int, int)[] Each(IEnumerable<int> arrays) =>
            [
                .. arrays.SelectMany(
                    array => Among(Context.Plan.Arrays[array].Members), (array, member) => (array, member)),
            ];

        int[] used = [.. kernels.SelectMany(kernel => kernel.Arrays).Distinct()];
        return new MemberGroup(
            members.Start.Value,
            [.. kernels.SelectMany(kernel => Among(kernel.Members), (kernel, member) => (kernel, member))],
            Each(Pass.Receives.Intersect(used)),
            Each(Pass.Sends.Intersect(used)),
            Each(used.Where(array => isSpectrum[array])));
    }

    private void Run(MemberGroup group, int strip, int row, Worker worker, nint next)
    {
        int rows = Math.Min(Tiling.RowsInPencil, Tiling.Block.Rows - row);
        nint inWork = InWork((strip, row)), inSpectrum = Tiling.InSpectrum(strip, row);
        (LaneTransform alongPlanes, ModeMixing? mixing) =
            (Context.AlongPlanes[strip], Context.Mixings[(int)StorageAxis.Plane]);
        nint Tile(int array, int member) => worker.Tile(array, member - group.FirstMember);

        // The transforms prefetch as they compute: the forward ones this pencil's spectra, and the inverse ones the
        // next pencil of the work arrays.
        (int Array, int Member)[] spectra = group.Spectra;
        for (int i = 0; i < group.Receives.Length; i++)
        {
            (int array, int member) = group.Receives[i];
            Lookahead ahead = i < spectra.Length
                ? new(Storage.Array(spectra[i].Array, spectra[i].Member) + inSpectrum, Lanes.CellBytes)
                : default;
            alongPlanes.ToDigitReversed(
                Storage.Array(array, member) + inWork, Tile(array, member), rows, worker.Scratch, ahead);
            mixing?.Run(Tile(array, member), rows, Pass.ReceivesSines(array, StorageAxis.Plane), isInverse: false);
        }
        tables.Point(worker, strip, row);
        for (int i = 0; i < profiles.Length; i++)
            worker.PointProfile(i, profiles[i].At(strip, row));
        foreach ((CompiledKernel kernel, int member) in group.Kernels)
        {
            foreach (int array in kernel.Arrays)
            {
                int own = IsShared[array] ? 0 : member;
                worker.PointArray(array, isSpectrum[array] ? Storage.Array(array, own) + inSpectrum : Tile(array, own));
            }
            kernel.Run(worker, Lanes, member, rows);
        }
        foreach ((int array, int member) in group.Sends)
        {
            nint cells = Storage.Array(array, member);
            Lookahead ahead = next != 0 && rows == 1 ? new(cells + next, (nint)Tiling.PlanePitch) : default;
            mixing?.Run(Tile(array, member), rows, Pass.SendsSines(array, StorageAxis.Plane), isInverse: true);
            alongPlanes.FromDigitReversed(Tile(array, member), cells + inWork, rows, worker.Scratch, ahead);
        }
    }

    private (int Strip, int Row) PlaceOf(int pencil) =>
        (pencil / pencilsInStrip, pencil % pencilsInStrip * Tiling.RowsInPencil);

    private nint InWork((int Strip, int Row) place) =>
        (nint)(place.Strip * Tiling.StripPitch + (long)place.Row * Lanes.CellBytes);

    private StoredProfile Stored(Profile profile) => Context.MatrixOrder is MatrixOrder order
        ? InMatrix(order.AtModes(profile))
        : new(
            new PinnedNumbers(Lanes, [.. StoredOrder(profile.Axis).Select(i => profile.Values[i])]),
            StripBytes: profile.Axis == StorageAxis.Column ? Lanes.VectorBytes : 0,
            RowBytes: profile.Axis == StorageAxis.Row ? Lanes.NumberBytes : 0);

    private StoredProfile InMatrix(PinnedNumbers values) =>
        new(values, StripBytes: (nint)Tiling.Block.Planes * Lanes.VectorBytes, RowBytes: 0);

    // The index of the mode at each stored position along an axis. Padding lanes repeat the last column.
    private IEnumerable<int> StoredOrder(StorageAxis axis) => axis == StorageAxis.Column
        ? Enumerable.Range(0, Tiling.Strips * Lanes.Count)
            .Select(column => Math.Min(column, Tiling.Block.ModeColumns - 1))
        : Context.Transforms[(int)axis].Order;

    /// <summary>A profile's values, and how far apart those of neighbouring pencils start.</summary>
    private readonly record struct StoredProfile(PinnedNumbers Values, nint StripBytes, nint RowBytes)
    {
        public nint At(int strip, int row) => Values.Address + strip * StripBytes + row * RowBytes;
    }

    /// <summary>
    /// A group of members, with their kernels and arrays. One group is taken through all the pencils of a work item
    /// before the next group starts.
    /// </summary>
    private sealed record MemberGroup(
        int FirstMember,
        (CompiledKernel Kernel, int Member)[] Kernels,
        (int Array, int Member)[] Receives,
        (int Array, int Member)[] Sends,
        (int Array, int Member)[] Spectra);
}
