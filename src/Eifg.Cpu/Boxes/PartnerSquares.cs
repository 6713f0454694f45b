using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>
/// One thread's copy of η² for the boxes in a slab, from which it adds up <see cref="PairTerms"/>. A node is in some 50
/// pairs of boxes. So the copy lies in the whole grid's own vectors, with zeros beside each box, and a pair then takes
/// one aligned multiplication and addition for each vector.
/// </summary>
internal sealed unsafe class PartnerSquares(Lanes lanes, Triple grid, nint lineBytes) : IDisposable
{
    /// <summary>The same on any processor. A line's last vector may pass its end, and adds zeros there.</summary>
    public const int VectorBytes = 64;

    private readonly List<Copy> copies = [];
    private readonly List<int> boxes = [];
    private (int First, int End)?[] copiesOfBox = [];
    private CpuBoxStore store = null!;
    private (IndexRange Planes, IndexRange Rows) slab;
    private byte* memory;
    private nint capacity, used;

    /// <summary>The array whose squares it holds; null at the start of a slab.</summary>
    public int? Array { get; set; }

    /// <summary>Forgets every copy. A box is copied when a pair first needs it.</summary>
    public void Begin(CpuBoxStore boxStore, int array, IndexRange planes, IndexRange rows)
    {
        (store, Array, slab, used) = (boxStore, array, (planes, rows), 0);
        boxes.ForEach(box => copiesOfBox[box] = null);
        boxes.Clear();
        copies.Clear();
        if (copiesOfBox.Length < store.Boxes.Length)
            copiesOfBox = new (int, int)?[store.Boxes.Length];
    }

    /// <summary>Adds a term over some of a box's partners, on a piece of that box.</summary>
    /// <param name="box">The box's index.</param>
    /// <param name="before">The index that its partners must be below.</param>
    /// <param name="piece">The piece.</param>
    /// <param name="term">What to add.</param>
    /// <param name="total">Where the whole grid's first line would be in the term's array.</param>
    public void Add(int box, int before, in BoxPiece piece, PairTerm term, nint total)
    {
        (Vector128<int> low, Vector128<int> high) = Corners(InRuns(piece));
        GrainValues values = store.Values!;
        ReadOnlySpan<int> partners = values.PartnersOf(box);
        for (int i = 0, value = values.StartOf(box, 0) + term.Value; i < partners.Length && partners[i] < before; i++)
        {
            double factor = term.Factor * values.Values[value + i * values.PairWidth];
            if (factor == 0)
                continue;
            (int first, int end) = copiesOfBox[partners[i]] ??= CopyBox(partners[i]);
            foreach (ref Copy copy in CollectionsMarshal.AsSpan(copies)[first..end])
            {
                Vector128<int> from = Vector128.Max(low, copy.Low), to = Vector128.Min(high, copy.High);
                if (!Vector128.LessThanAll(from, to))
                    continue;
                if (lanes.IsDouble)
                    Add(copy, from, to, factor, (byte*)total);
                else
                    Add(copy, from, to, (float)factor, (byte*)total);
            }
        }
    }

    public void Dispose()
    {
        NativeMemory.AlignedFree(memory);
        memory = null;
    }

    // As vectors, two blocks meet with no branch for the processor to guess.
    private static (Vector128<int> Low, Vector128<int> High) Corners(in BoxPiece piece) => (
        Vector128.Create(piece.Planes.InGrid, piece.Rows.InGrid, piece.Columns.InGrid, 0),
        Vector128.Create(piece.Planes.End, piece.Rows.End, piece.Columns.End, 1));

    // The last vector overlaps the one before, so that nothing beyond the nodes is read.
    private static void Square<T>(nint from, nint fromPitch, byte* to, nint toPitch, int count, int lines)
        where T : unmanaged, INumber<T>
    {
        int width = Vector512<T>.Count, last = count - width;
        for (; lines > 0; lines--, from += fromPitch, to += toPitch)
        {
            T* source = (T*)from, target = (T*)to;
            *(Vector512<T>*)((nint)target & -VectorBytes) = Vector512<T>.Zero;
            *(Vector512<T>*)((nint)(target + count - 1) & -VectorBytes) = Vector512<T>.Zero;
            for (int i = 0; i < last; i += width)
                (Vector512.Load(source + i) * Vector512.Load(source + i)).Store(target + i);
            if (last >= 0)
                (Vector512.Load(source + last) * Vector512.Load(source + last)).Store(target + last);
            for (int i = 0; last < 0 && i < count; i++)
                target[i] = source[i] * source[i];
        }
    }

    // With one row, the planes are consecutive lines, and so take the place of the rows.
    private BoxPiece InRuns(in BoxPiece piece) => grid.Row == 1 ? new(piece.Rows, piece.Planes, piece.Columns) : piece;

    [MethodImpl(MethodImplOptions.NoInlining)]
    private (int First, int End) CopyBox(int box)
    {
        Span<BoxPiece> pieces = stackalloc BoxPiece[BoxPiece.Most];
        int count = BoxPiece.List(store.Boxes[box].Box, grid, slab.Planes, slab.Rows, new(0, grid.Column), pieces);
        boxes.Add(box);
        foreach (BoxPiece piece in pieces[..count])
            used = Append(store.Boxes[box], InRuns(piece), used);
        return (copies.Count - count, copies.Count);
    }

    // Copies a piece to the end of the memory in use, and returns the new end.
    private nint Append(in PlacedBox box, BoxPiece piece, nint start)
    {
        (Overlap planes, Overlap rows, Overlap columns) = piece;
        nint first = columns.InGrid * lanes.NumberBytes, aligned = first & -VectorBytes;
        nint pitch = (columns.End * lanes.NumberBytes + VectorBytes - 1 & -VectorBytes) - aligned;
        nint planeBytes = rows.Count * pitch, end = start + planes.Count * planeBytes;
        if (end > capacity)
            memory = (byte*)NativeMemory.AlignedRealloc(memory, (nuint)(capacity = end + end / 4), VectorBytes);

        (Vector128<int> low, Vector128<int> high) = Corners(piece);
        nint origin = start - planes.InGrid * planeBytes - rows.InGrid * pitch - aligned;
        copies.Add(new Copy(low, high, origin, planeBytes, pitch));
        nint inBox = new BoxLayout(box.Box, lanes).LineBytes;
        for (int plane = 0; plane < planes.Count; plane++)
        {
            nint source = store.Slot(Array!.Value, box) + columns.InBox * lanes.NumberBytes
                + ((planes.InBox + plane) * box.Box.Size.Row + rows.InBox) * inBox;
            byte* target = memory + start + plane * planeBytes + first - aligned;
            if (lanes.IsDouble)
                Square<double>(source, inBox, target, pitch, columns.Count, rows.Count);
            else
                Square<float>(source, inBox, target, pitch, columns.Count, rows.Count);
        }
        return end;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Add<T>(in Copy copy, Vector128<int> from, Vector128<int> to, T factor, byte* total)
        where T : unmanaged, INumber<T>
    {
        (int width, int lines, nint pitch, nint step) = (Vector512<T>.Count, to[1] - from[1], copy.Pitch, lineBytes);
        for (int column = from[2] & -width; column < to[2]; column += width)
        {
            Vector512<T> columns = Vector512<T>.Indices + Vector512.Create(T.CreateTruncating(column));
            Vector512<T> factors = Vector512.Create(factor)
                & Vector512.GreaterThanOrEqual(columns, Vector512.Create(T.CreateTruncating(from[2])))
                & Vector512.LessThan(columns, Vector512.Create(T.CreateTruncating(to[2])));
            for (int plane = from[0]; plane < to[0]; plane++)
            {
                byte* squares = memory + copy.Origin + plane * copy.PlaneBytes + from[1] * pitch + column * sizeof(T);
                byte* sums = total + (plane * grid.Row + from[1]) * step + column * sizeof(T);
                for (byte* end = sums + lines * step; sums < end; sums += step, squares += pitch)
                    (Vector512.Load((T*)sums) + factors * Vector512.Load((T*)squares)).Store((T*)sums);
            }
        }
    }

    /// <summary>The squares of a piece of a box. Origin is where the grid's first node would be among them.</summary>
    private readonly record struct Copy(
        Vector128<int> Low, Vector128<int> High, nint Origin, nint PlaneBytes, nint Pitch);
}
