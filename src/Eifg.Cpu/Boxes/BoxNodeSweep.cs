using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Sweeps;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// Runs a node pass that has boxes. A thread takes a slab of the whole grid, and runs each kernel on the part of each
/// box that lies in it. So a sum over the grains never leaves the cache, no two threads add to one node, and the order
/// of the additions is always that of the grains.
/// </summary>
internal sealed unsafe class BoxNodeSweep : Sweep
{
    private readonly BoxMemory memory;
    private readonly SlabLayout slabs;
    private readonly Triple grid;
    private readonly int[] slabArrays;
    private readonly (int[] InBoxes, int[] OnGrid)[] arraysOfKernel;
    private readonly (PinnedNumbers Values, bool IsOfColumns)[] profiles;
    private readonly PinnedNumbers ones;
    private readonly PairTerms?[] pairTerms;
    private readonly int?[] prefetched;

    public BoxNodeSweep(SweepContext context, Pass pass, BoxMemory memory)
        : base(context, pass, index => new BoxNodeCompiler(context.Plan, pass, index, context.Tiling.Lanes))
    {
        (this.memory, slabs, grid) = (memory, memory.Slabs, Triple.NodesOf(context.Plan.Block));
        slabArrays = BoxMemory.SlabArrays(context.Plan, pass);
        bool IsInBoxes(int array) => context.Plan.Arrays[array].BoxFamily is not null;
        arraysOfKernel = Array.ConvertAll(
            Kernels, kernel =>
                (Array.FindAll(kernel.Arrays, IsInBoxes), Array.FindAll(kernel.Arrays, a => !IsInBoxes(a))));

        // What an earlier kernel has read is still in cache.
        IEnumerable<int> Fresh(int kernel) =>
            arraysOfKernel[kernel].InBoxes.Except(arraysOfKernel[..kernel].SelectMany(each => each.InBoxes));
        prefetched =
            [.. arraysOfKernel.Select((each, i) => Fresh(i).Concat(each.InBoxes).Cast<int?>().FirstOrDefault())];
        profiles = [.. pass.Profiles.Select(each => (Tabulate(each), each.Axis == StorageAxis.Column))];
        ones = new PinnedNumbers(Lanes, [.. Enumerable.Repeat(1.0, grid.Column)]);
        pairTerms = [.. pass.Kernels.Select(kernel => PairTerms.Of(kernel, IsInBoxes))];
    }

    protected override int Items => slabs.Count;

    protected override void Run(int item, Worker worker)
    {
        (IndexRange planes, IndexRange rows) = slabs[item];
        var slab = new Slab(item, planes, rows, planes.First * grid.Row + rows.First, worker);
        NativeMemory.Clear(
            (void*)(memory.Scratch(worker) + slabs.SlabBytes), (nuint)(slabArrays.Length * slabs.SlabBytes));
        memory.Squares(worker).Array = null;
        for (int i = 0; i < Sources.Length; i++)
            Supply(Sources[i], Pass.Supplied[i], slab);
        for (int kernel = 0; kernel < Kernels.Length; kernel++)
        {
            if (Pass.Kernels[kernel].BoxFamily is not int family)
                RunOnGrid(kernel, slab);
            else if (Pass.Kernels[kernel].Partners is null)
                RunInBoxes(kernel, memory[family], slab);
        }
        for (int i = 0; i < Sinks.Length; i++)
            Deliver(Sinks[i]!, Pass.Delivered[i], slab);
        Reductions.Fold(worker, item, Lanes.Count);
    }

    private void RunOnGrid(int kernel, in Slab slab)
    {
        int vectors = SetMask(slab.Worker, 0, grid.Column);
        slab.Worker.PointProfile(BoxNodeCompiler.AheadOf(Pass), ones.Address);
        for (int member = 0; member < Kernels[kernel].Members; member++)
        {
            PointAtGrid(kernel, member, slab, slab.FirstLine, 0);
            Kernels[kernel].Run(slab.Worker, Lanes, member, slab.Lines, vectors);
        }
    }

    private void RunInBoxes(int kernel, CpuBoxStore store, in Slab slab)
    {
        ReadOnlySpan<int> inSlab = store.Slabs[slab.Index];
        Span<BoxPiece> pieces = stackalloc BoxPiece[BoxPiece.Most], shared = stackalloc BoxPiece[BoxPiece.Most];
        bool hasPartners = kernel > 0 && Pass.Kernels[kernel - 1].Partners is not null;
        for (int i = 0; i < inSlab.Length; i++)
        {
            // While it works on one box, the kernel prefetches the next one's part of the slab.
            PlacedBox box = store.Boxes[inSlab[i]], next = store.Boxes[inSlab[(i + 1) % inSlab.Length]];
            nint ahead = store.Slot(prefetched[kernel] ?? store.Planned.NodeArray, next)
                + (FirstIn(next.Box, 0, slab.Planes) * next.Box.Size.Row + FirstIn(next.Box, 1, slab.Rows))
                * new BoxLayout(next.Box, Lanes).LineBytes;
            int count = BoxPiece.List(box.Box, grid, slab.Planes, slab.Rows, new(0, grid.Column), pieces);
            foreach (ref BoxPiece piece in pieces[..count])
            {
                if (hasPartners)
                    RunInPartners(kernel - 1, store, inSlab[i], piece, slab, shared);
                if (store.Values is GrainValues values)
                    slab.Worker.PointGrainValues(Pass, store.ValueAt(values.StartOf(inSlab[i])));
                ahead = RunInPiece(kernel, store, box, piece, slab, ahead);
            }
        }
    }

    private void RunInPartners(
        int kernel, CpuBoxStore store, int box, in BoxPiece own, in Slab slab, Span<BoxPiece> shared)
    {
        GrainValues values = store.Values!;
        ReadOnlySpan<int> partners = values.PartnersOf(box);
        int end = Pass.Kernels[kernel].Partners == Partners.Earlier ? box : int.MaxValue;
        if (pairTerms[kernel] is (int array, PairTerm[] terms))
        {
            PartnerSquares squares = memory.Squares(slab.Worker);
            if (squares.Array != array)
                squares.Begin(store, array, slab.Planes, slab.Rows);
            foreach (PairTerm term in terms)
                squares.Add(box, end, own, term, Line(term.Total, 0, slab, 0));
            return;
        }

        for (int i = 0; i < partners.Length && partners[i] < end; i++)
        {
            ref PlacedBox partner = ref store.Boxes[partners[i]];
            int count = BoxPiece.List(partner.Box, grid, own.Planes.Range, own.Rows.Range, own.Columns.Range, shared);
            foreach (ref BoxPiece piece in shared[..count])
            {
                slab.Worker.PointGrainValues(Pass, store.ValueAt(values.StartOf(box, i)));
                RunInPiece(kernel, store, partner, piece, slab, ahead: 0);
            }
        }
    }

    // The first place of a box that is within a range of the grid's indices, which it must reach into.
    private int FirstIn(in Box box, int axis, IndexRange range) =>
        box.Local(axis, range.First, grid) is int place && place < box.Nodes(axis) ? place : 0;

    // Returns the end of what it has prefetched.
    private nint RunInPiece(
        int kernel, CpuBoxStore store, in PlacedBox box, in BoxPiece piece, in Slab slab, nint ahead)
    {
        // The box's vectors are aligned, so the first may start before the columns do.
        (Overlap planes, Overlap rows, Overlap columns) = piece;
        int skipped = columns.InBox % Lanes.Count, vectors = SetMask(slab.Worker, skipped, columns.Count);
        nint pitch = new BoxLayout(box.Box, Lanes).LineBytes, along = (columns.InBox - skipped) * Lanes.NumberBytes;

        // With one row, the planes are consecutive lines.
        (int runs, int lines) = grid.Row == 1 ? (1, planes.Count) : (planes.Count, rows.Count);
        for (int plane = 0; plane < runs; plane++, ahead += lines * pitch)
        {
            nint offset = ((planes.InBox + plane) * box.Box.Size.Row + rows.InBox) * pitch + along;
            foreach (int array in arraysOfKernel[kernel].InBoxes)
                slab.Worker.PointArray(array, store.Slot(array, box) + offset);
            PointAtGrid(kernel, 0, slab, (planes.InGrid + plane) * grid.Row + rows.InGrid, columns.InGrid - skipped);
            slab.Worker.PointProfile(BoxNodeCompiler.AheadOf(Pass), ahead + along);
            Kernels[kernel].Run(slab.Worker, Lanes, box.Box.Grain, lines, vectors, pitch);
        }
        return ahead;
    }

    private void PointAtGrid(int kernel, int member, in Slab slab, int line, int column)
    {
        nint offset = column * Lanes.NumberBytes;
        foreach (int array in arraysOfKernel[kernel].OnGrid)
            slab.Worker.PointArray(array, Line(array, IsShared[array] ? 0 : member, slab, line) + offset);
        for (int i = 0; i < profiles.Length; i++)
        {
            int first = profiles[i].IsOfColumns ? Lanes.Count + column : line;
            slab.Worker.PointProfile(i, profiles[i].Values.Address + (nint)first * Lanes.NumberBytes);
        }
    }

    // The first node of one of the whole grid's lines, which must be in the slab.
    private nint Line(int array, int member, in Slab slab, int line) =>
        Array.IndexOf(slabArrays, array) is >= 0 and int at
            ? slabs.Line(memory.Scratch(slab.Worker) + (nint)((1 + at) * slabs.SlabBytes), line - slab.FirstLine)
            : memory.GridLine(array, member, line);

    // Lets a kernel act on some consecutive numbers of each line, and returns how many vectors reach their end.
    private int SetMask(Worker worker, int skipped, int count)
    {
        int vectors = (skipped + count - 1) / Lanes.Count + 1;
        nint mask = memory.Scratch(worker);
        NativeMemory.Clear((void*)mask, (nuint)(vectors * Lanes.VectorBytes));
        NativeMemory.Copy(
            (void*)ones.Address, (void*)(mask + skipped * Lanes.NumberBytes), (nuint)(count * Lanes.NumberBytes));
        worker.PointProfile(BoxNodeCompiler.MaskOf(Pass), mask);
        return vectors;
    }

    // A value for each column, with a vector of padding at both ends; or else a value for each line.
    private PinnedNumbers Tabulate(Profile profile) => new(
        Lanes,
        profile.Axis == StorageAxis.Column
            ? [.. new double[Lanes.Count], .. profile.Values, .. new double[Lanes.Count]]
            :
            [
                .. Enumerable.Range(0, grid.Plane * grid.Row)
                    .Select(
                        line => profile.Values[profile.Axis == StorageAxis.Plane ? line / grid.Row : line % grid.Row]),
            ]);

    private void Supply(NodeSource source, int array, in Slab slab)
    {
        Span<double> values = slab.Worker.Values(grid.Column);
        for (int line = slab.FirstLine; line < slab.FirstLine + slab.Lines; line++)
        {
            source((long)line * grid.Column, values);
            (Lanes lanes, nint numbers) = (Lanes, Line(array, 0, slab, line));
            for (int column = 0; column < values.Length; column++)
                lanes.Write(numbers, column, values[column]);
        }
    }

    private void Deliver(NodeSink sink, int array, in Slab slab)
    {
        Span<double> values = slab.Worker.Values(grid.Column);
        for (int line = slab.FirstLine; line < slab.FirstLine + slab.Lines; line++)
        {
            (Lanes lanes, nint numbers) = (Lanes, Line(array, 0, slab, line));
            for (int column = 0; column < values.Length; column++)
                values[column] = lanes.Read(numbers, column);
            sink((long)line * grid.Column, values);
        }
    }

    /// <summary>A slab's number and place, and the thread that has it. Its lines are consecutive.</summary>
    private readonly record struct Slab(int Index, IndexRange Planes, IndexRange Rows, int FirstLine, Worker Worker)
    {
        public int Lines => Planes.Count * Rows.Count;
    }
}
