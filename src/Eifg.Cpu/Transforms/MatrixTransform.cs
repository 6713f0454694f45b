using System.Collections.Concurrent;
using System.Reflection.Emit;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Formulas;

namespace Eifg.Cpu.Transforms;

/// <summary>
/// The transform along the planes of one strip of a <see cref="LineMatrix"/>. To the plain one it adds the twiddle
/// factors on the natural side, and the conjugates and copies on the other. A batch is always one transform.
/// </summary>
internal sealed unsafe class MatrixTransform : LaneTransform
{
    private static readonly ConcurrentDictionary<Lanes, Loops> Compiled = new();

    private readonly Lanes lanes;
    private readonly LaneTransform plain;
    private readonly Loops loops;

    // The twiddle factor of a plane and a column is the product of one for the column's lane and one for its strip.
    // A table of the products would be as large as an array, and slower to read than they are to work out.
    private readonly PinnedNumbers ofLanes, ofStrip, signs;

    // Positions among the strip's numbers: of real parts to copy, and of imaginary parts that are zero.
    private readonly (int From, int To)[] copies;
    private readonly int[] zeros;

    private MatrixTransform(
        LineMatrix matrix, Lanes lanes, LaneTransform plain, int strip, PinnedNumbers ofLanes, PinnedNumbers signs)
    {
        (this.lanes, this.plain, this.ofLanes, this.signs) = (lanes, plain, ofLanes, signs);
        loops = Compiled.GetOrAdd(lanes, _ => new(Twiddle(lanes, false), Twiddle(lanes, true), Conjugate(lanes)));
        ofStrip = Factors(matrix, lanes, strip * lanes.Count, columns: 1);
        (int From, int To)[] mirrors =
        [
            .. from column in Enumerable.Range(strip * lanes.Count, lanes.Count).Where(matrix.HasCopies)
               let placeOf = plain.Order.Inverse()
               from plane in Enumerable.Range(0, matrix.Planes)
               where matrix.Mirror(plane, column) <= plane
               select (Number(placeOf[matrix.Mirror(plane, column)], column), Number(placeOf[plane], column)),
        ];
        copies = [.. mirrors.Where(pair => pair.From != pair.To)];
        zeros = [.. mirrors.Where(pair => pair.From == pair.To).Select(pair => pair.To + lanes.Count)];

        int Number(int cell, int column) => 2 * lanes.Count * cell + column % lanes.Count;
    }

    public override int[] Order => plain.Order;

    /// <param name="matrix">The line.</param>
    /// <param name="lanes">The SIMD vector's width and precision.</param>
    /// <param name="plain">The forward transform along the planes, with its cells contiguous on both sides.</param>
    /// <param name="strips">How many strips there are.</param>
    public static LaneTransform[] OfStrips(LineMatrix matrix, Lanes lanes, LaneTransform plain, int strips)
    {
        PinnedNumbers ofLanes = Factors(matrix, lanes, 0, lanes.Count);
        var signs = new PinnedNumbers(lanes, [.. plain.Order.Select(plane => matrix.IsConjugated(plane) ? -1 : 1)]);
        return
            [.. Enumerable.Range(0, strips).Select(i => new MatrixTransform(matrix, lanes, plain, i, ofLanes, signs))];
    }

    public override void ToDigitReversed(
        nint natural, nint reversed, int batch, nint scratch, Lookahead ahead = default)
    {
        int cells = Order.Length;
        loops.Twiddle(natural, reversed, cells, ofLanes.Address, ofStrip.Address);
        plain.ToDigitReversed(reversed, reversed, 1, scratch, ahead);
        loops.Conjugate(reversed, cells, signs.Address);
        if (lanes.IsDouble)
            MakeHermitian((double*)reversed);
        else
            MakeHermitian((float*)reversed);
    }

    public override void FromDigitReversed(
        nint reversed, nint natural, int batch, nint scratch, Lookahead ahead = default)
    {
        int cells = Order.Length;
        loops.Conjugate(reversed, cells, signs.Address);
        plain.FromDigitReversed(reversed, reversed, 1, scratch, ahead);
        loops.Untwiddle(reversed, natural, cells, ofLanes.Address, ofStrip.Address);
    }

    // Rounding leaves a copy a little off its original, and a run resumed from the originals would lose the difference.
    private void MakeHermitian<T>(T* numbers)
        where T : unmanaged
    {
        int imaginary = lanes.Count;
        foreach ((int from, int to) in copies)
            (numbers[to], numbers[to + imaginary]) = (numbers[from], numbers[from + imaginary]);
        foreach (int zero in zeros)
            numbers[zero] = default;
    }

    // For each plane, the real parts of exp(-2πi plane × column / n) at some columns, and then the imaginary parts.
    private static PinnedNumbers Factors(LineMatrix matrix, Lanes lanes, int firstColumn, int columns)
    {
        double[] values = new double[2 * columns * matrix.Planes];
        for (int plane = 0; plane < matrix.Planes; plane++)
        {
            for (int i = 0, at = 2 * columns * plane; i < columns; i++, at++)
            {
                (values[at], values[at + columns]) =
                    Butterfly.RootOfUnity(-(long)plane * (firstColumn + i), matrix.Length);
            }
        }
        return new PinnedNumbers(lanes, values);
    }

    // The arguments are the input, the output, the number of cells, and the factors of the lanes and of the strip.
    private static VectorCode Twiddle(Lanes lanes, bool isInverse)
    {
        var method = new VectorMethod(nameof(Twiddle), lanes);
        LocalBuilder from = method.Argument(0), to = method.Argument(1);
        LocalBuilder ofLanes = method.Argument(3), ofStrip = method.Argument(4);
        ComplexExpr factor = ComplexExpr.Value(1) * new ComplexExpr(Expr.Scalar(0), Expr.Scalar(1));
        ComplexExpr product = ComplexExpr.Value(0) * (isInverse ? factor.Conjugate : factor);
        method.Repeat(method.Argument(2), () =>
        {
            method.Straight(block =>
            {
                var emitter = new FormulaEmitter(block, (leaf, _) => leaf.Op == Op.Value
                    ? block.Load(new(leaf.Index == 0 ? from : ofLanes, leaf.Part * lanes.VectorBytes))
                    : block.Broadcast(new(ofStrip, leaf.Index * lanes.NumberBytes)));
                Vec re = emitter.Emit(product.Re)[0], im = emitter.Emit(product.Im)[0];
                block.Store(new(to), re);
                block.Store(new(to, lanes.VectorBytes), im);
            });
            Array.ForEach([from, to, ofLanes], cells => method.Advance(cells, lanes.CellBytes));
            method.Advance(ofStrip, 2 * lanes.NumberBytes);
        });
        return method.Compile();
    }

    // The arguments are the cells, their number, and a sign for the imaginary parts of each.
    private static VectorCode Conjugate(Lanes lanes)
    {
        var method = new VectorMethod(nameof(Conjugate), lanes);
        LocalBuilder cell = method.Argument(0), sign = method.Argument(2);
        var imaginary = new Address(cell, lanes.VectorBytes);
        method.Repeat(method.Argument(1), () =>
        {
            method.Straight(block =>
                block.Store(imaginary, block.Call("Multiply", block.Load(imaginary), block.Broadcast(new(sign)))));
            method.Advance(cell, lanes.CellBytes);
            method.Advance(sign, lanes.NumberBytes);
        });
        return method.Compile();
    }

    private sealed record Loops(VectorCode Twiddle, VectorCode Untwiddle, VectorCode Conjugate);
}
