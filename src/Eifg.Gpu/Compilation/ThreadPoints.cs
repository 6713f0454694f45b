using Eifg.Gpu.Boxes;
using Eifg.Gpu.Emit;
using Eifg.Gpu.Fft;

namespace Eifg.Gpu.Compilation;

/// <summary>
/// A node or a mode. Offset is its place in a member: in numbers at a node, in complex ones at a mode. Along an
/// axis with walls, a node's index is its place in the folded order.
/// </summary>
internal sealed record Point(Value Plane, Value Row, Value Column, Value Line, Value Offset)
{
    /// <summary>The box that a kernel is working in, and the point's number there.</summary>
    public (BoxRow Box, Value Number)? InBox { get; init; }

    /// <summary>Emits the reading of a number of that box's grain, or of the pair that it is in.</summary>
    public Func<int, Value>? GrainValue { get; init; }
}

/// <summary>The nodes or modes that one thread of a pass's kernel works on.</summary>
internal interface IThreadPoints
{
    Point[] Points { get; }

    /// <summary>Emits code for each set of points, by their indices, under the condition that the set exists.</summary>
    void ForEachSet(Action<int[]> body);
}

/// <summary>Points on lines that the group transforms. Values are indexed by [point][part].</summary>
internal interface IFusedPoints : IThreadPoints
{
    GroupFft Fft { get; }

    /// <summary>
    /// The point that lies some places further along the line. The legs of one butterfly of the last round are
    /// consecutive points, and evenly spaced.
    /// </summary>
    Point Along(Point point, Value places);

    /// <summary>Loads a member that starts at the given complex number, and finishes its transform.</summary>
    Value[][] Receive(MemoryView array, Value start, bool isSine);

    /// <summary>Begins a member's transform, and stores it.</summary>
    void Send(MemoryView array, Value start, Value[][] values, bool isSine);
}

/// <summary>One node or mode at a time. Consecutive threads get consecutive ones.</summary>
internal sealed class SinglePoint(Point point) : IThreadPoints
{
    public Point[] Points { get; } = [point];

    public static void Sweep(KernelBuilder kernel, int groupThreads, bool strides, Action<IThreadPoints> body)
    {
        (Value lines, Value pitch) = (kernel.Int((int)PassInteger.Lines), kernel.Int((int)PassInteger.Pitch));
        (Value Line, Value Column) Split(Value place)
        {
            Value whole = kernel.Divide(place, (int)PassInteger.PitchDivisor);
            return (whole, place - whole * pitch);
        }

        Value first = kernel.GroupIndex * groupThreads + kernel.Thread;
        (Value line, Value column) = Split(first);
        void Visit(Point point) => kernel.If(
            Value.And(line < lines, column < kernel.Int((int)PassInteger.Columns)), () => body(new SinglePoint(point)));
        if (!strides)
        {
            // An offset that plainly follows the thread's index lets a processor's driver use whole vectors.
            Visit(At(kernel, line, column) with { Offset = first });
            return;
        }

        // The line and the column advance apart, since a place's own number may not fit in 32 bits.
        (Value lineStep, Value columnStep) = Split(kernel.Int((int)PassInteger.Threads));
        kernel.While(() => line < lines, () =>
        {
            Visit(At(kernel, line, column));
            Value next = column + columnStep, carry = kernel.Select(next < pitch, 0, 1);
            line.Set(line + lineStep + carry);
            column.Set(next - carry * pitch);
        });
    }

    /// <summary>
    /// The same for the modes of boxes, with each group taking pieces in turn. A point's indices are its places in the
    /// profiles.
    /// </summary>
    public static void SweepBoxes(KernelBuilder kernel, int tableView, int groupThreads, Action<IThreadPoints> body)
    {
        var table = new BoxTableView(kernel, tableView);
        kernel.For(
            kernel.GroupIndex,
            table.Total(BoxWork.Modes),
            kernel.Int((int)PassInteger.Groups),
            piece => table.ForEachPoint(BoxWork.Modes, piece, groupThreads, (box, mode) =>
            {
                Value[] at = [.. box.Split(mode).Select((index, axis) => box.StartInProfile(axis) + index)];
                body(new SinglePoint(new Point(at[0], at[1], at[2], Line: 0, Offset: 0) { InBox = (box, mode) }));
            }));
    }

    public static Point At(KernelBuilder kernel, Value line, Value column)
    {
        Value plane = kernel.Divide(line, (int)PassInteger.RowsDivisor);
        return new Point(
            plane, line - plane * kernel.Int((int)PassInteger.Rows), column, line,
            line.AsLong() * kernel.Int((int)PassInteger.Pitch).AsLong() + column);
    }

    public void ForEachSet(Action<int[]> body) => body([0]);
}

/// <summary>Nodes on a pair of lines: first those of one line, and then the same columns of the other.</summary>
internal sealed class ColumnPoints : IFusedPoints
{
    private readonly KernelBuilder kernel;
    private readonly RealLines pair;

    public ColumnPoints(KernelBuilder kernel, GroupFftPlan plan, bool hasPartialGroup)
    {
        (this.kernel, Fft) = (kernel, new GroupFft(kernel, plan, (int)PassView.Twiddles));
        pair = new RealLines(kernel, Fft, hasPartialGroup ? kernel.Int((int)PassInteger.Lines) : null);
        Points =
        [
            .. from line in pair.Lines
               let first = SinglePoint.At(kernel, line, Fft.Lane)
               from leg in Fft.LastLegs
               select Along(first, leg.Offset),
        ];
    }

    public GroupFft Fft { get; }

    public Point[] Points { get; }

    public Point Along(Point point, Value places) =>
        point with { Column = point.Column + places, Offset = point.Offset + places };

    public void ForEachSet(Action<int[]> body)
    {
        foreach ((int line, Value? exists) in pair.Exists.Index())
            Fft.ForEachSet(Fft.LastLegs, exists, legs => body([.. legs.Select(leg => line * Points.Length / 2 + leg)]));
    }

    public Value[][] Receive(MemoryView array, Value start, bool isSine)
    {
        ComplexValue[] both = pair.ToNodes(array, start);

        // A line that does not exist would otherwise be sent on as the rounding errors of its partner.
        Value Second(Value value) => pair.Exists[1] is Value exists ? kernel.Select(exists, value, kernel.Zero) : value;
        return [.. both.Select(value => (Value[])[value.Re]), .. both.Select(value => (Value[])[Second(value.Im)])];
    }

    public void Send(MemoryView array, Value start, Value[][] values, bool isSine) => pair.ToModes(
        array, start, [.. values.Zip(values.Skip(values.Length / 2), (a, b) => new ComplexValue(a[0], b[0]))]);
}

/// <summary>Modes of one row and column, in several planes.</summary>
internal sealed class PlanePoints : IFusedPoints
{
    private readonly Value? exists;
    private readonly Value rows, stride, zero;
    private readonly bool mixes;

    public PlanePoints(KernelBuilder kernel, GroupFftPlan plan, bool hasPartialGroup, bool mixes)
    {
        (Fft, this.mixes) = (new GroupFft(kernel, plan, (int)PassView.Twiddles), mixes);
        (rows, Value columns) = (kernel.Int((int)PassInteger.Rows), kernel.Int((int)PassInteger.Columns));
        Value row = kernel.Divide(Fft.Line, (int)PassInteger.PitchDivisor), column = Fft.Line - row * columns;
        zero = kernel.Int((int)PassInteger.Zero);
        (exists, stride) = (hasPartialGroup ? row < rows : null, rows * columns);

        // A member has fewer than 2³¹ modes, so 32 bits hold their offsets.
        Point first = Along(new Point(0, row, column, row, Fft.Line), Fft.Lane);
        Points = [.. Fft.LastLegs.Select(leg => Along(first, leg.Offset))];
    }

    public GroupFft Fft { get; }

    public Point[] Points { get; }

    public Point Along(Point point, Value places) => point with
    {
        Plane = point.Plane + places,
        Line = point.Line + places * rows,
        Offset = point.Offset + places * stride,
    };

    public void ForEachSet(Action<int[]> body) => Fft.ForEachSet(Fft.LastLegs, exists, body);

    public Value[][] Receive(MemoryView array, Value start, bool isSine)
    {
        ComplexValue[] loaded = Fft.Load(Fft.FirstLegs, exists, leg => array.Load(start + OffsetOf(leg)));
        ComplexValue[] modes = Fft.Transform(loaded, isInverse: false, isReversed: false);
        return [.. Mixed(modes, isSine, isInverse: false).Select(mode => (Value[])[mode.Re, mode.Im])];
    }

    public void Send(MemoryView array, Value start, Value[][] values, bool isSine)
    {
        Fft.ForgetIndices(zero);
        ComplexValue[] modes = [.. values.Select(mode => new ComplexValue(mode[0], mode[1]))];
        ComplexValue[] sent = Fft.Transform(Mixed(modes, isSine, isInverse: true), isInverse: true, isReversed: true);
        Leg[] legs = Fft.FirstLegs;
        Fft.ForEach(legs, exists, i => array.Store(start + OffsetOf(legs[i]), sent[i]));
    }

    private ComplexValue[] Mixed(ComplexValue[] modes, bool isSine, bool isInverse) =>
        mixes ? Fft.Mix(modes, ComplexTable.FirstMixing(Fft.Plan.Length, isSine, isInverse)) : modes;

    private Value OffsetOf(Leg leg) => Fft.Line + Fft.Lane * stride + leg.Offset * stride;
}
