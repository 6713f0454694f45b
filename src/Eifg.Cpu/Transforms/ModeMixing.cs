using System.Reflection.Emit;
using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Formulas;

namespace Eifg.Cpu.Transforms;

/// <summary>
/// The step that makes an FFT along the planes or the rows a <see cref="CosineTransform"/>. It mixes each mode k with
/// mode n - k, in place and while they are in cache, so it serves every engine.
/// </summary>
internal sealed class ModeMixing
{
    private readonly Lanes lanes;
    private readonly int length;
    private readonly int[] places;
    private readonly PinnedNumbers twiddles;
    private readonly VectorCode?[] codes = new VectorCode?[4];

    public ModeMixing(Lanes lanes, LaneTransform transform)
    {
        (this.lanes, length) = (lanes, transform.Order.Length);
        int[] placeOf = transform.Order.Inverse();

        // Modes 0 and n/2 are their own partners, and stay as they are.
        int[] modes = [.. transform.Order.Where(k => k > 0 && 2 * k < length)];
        places = GC.AllocateArray<int>(2 * modes.Length, pinned: true);
        modes.SelectMany(k => (int[])[placeOf[k], placeOf[length - k]]).ToArray().CopyTo(places, 0);
        twiddles = new PinnedNumbers(
            lanes,
            [
                .. modes.Select(k => CosineTransform.Twiddle(k, length))
                    .SelectMany(w => (double[])[w.Real, w.Imaginary]),
            ]);
    }

    /// <summary>
    /// Mixes a batch of transforms whose cells are contiguous, after their FFT or before the inverse.
    /// </summary>
    public void Run(nint cells, int batch, bool isSine, bool isInverse)
    {
        if (places.Length == 0)
            return;
        VectorCode code = codes[(isSine ? 1 : 0) + (isInverse ? 2 : 0)] ??= Compile(isSine, isInverse);
        code(cells, Marshal.UnsafeAddrOfPinnedArrayElement(places, 0), batch, twiddles.Address);
    }

    // With w the twiddle, C_k = w V_k + conj(w) V_(n-k) and C_(n-k) = i (w V_k - conj(w) V_(n-k)).
    private static ComplexExpr[] Formulas(bool isSine, bool isInverse)
    {
        (ComplexExpr low, ComplexExpr high) = (ComplexExpr.Value(0), ComplexExpr.Value(1));
        var w = new ComplexExpr(Expr.Scalar(0), Expr.Scalar(1));
        if (isInverse)
        {
            (low, high) = isSine ? (high, low) : (low, high);
            return [w.Conjugate * (low - high.TimesI), w * (low + high.TimesI)];
        }

        (ComplexExpr a, ComplexExpr b) = (w * low, w.Conjugate * high);
        var turned = new ComplexExpr(b.Im - a.Im, a.Re - b.Re);
        return isSine ? [turned, a + b] : [a + b, turned];
    }

    private VectorCode Compile(bool isSine, bool isInverse)
    {
        var method = new VectorMethod(nameof(ModeMixing), lanes);
        LocalBuilder cells = method.Argument(0);
        ComplexExpr[] results = Formulas(isSine, isInverse);
        method.Repeat(method.Argument(2), () =>
        {
            LocalBuilder place = method.Argument(1), twiddle = method.Argument(3);
            method.Repeat(places.Length / 2, () =>
            {
                LocalBuilder[] pair =
                [
                    .. Enumerable.Range(0, 2).Select(
                        i => method.LookUp(cells, new(place, i * sizeof(int)), lanes.CellBytes)),
                ];
                method.Straight(block =>
                {
                    var emitter = new FormulaEmitter(block, (leaf, _) => leaf.Op == Op.Value
                        ? block.Load(new(pair[leaf.Index], leaf.Part * lanes.VectorBytes))
                        : block.Broadcast(new(twiddle, leaf.Index * lanes.NumberBytes)));
                    foreach ((LocalBuilder cell, ComplexExpr result) in pair.Zip(results))
                    {
                        block.Store(new(cell), emitter.Emit(result.Re)[0]);
                        block.Store(new(cell, lanes.VectorBytes), emitter.Emit(result.Im)[0]);
                    }
                });
                method.Advance(place, 2 * sizeof(int));
                method.Advance(twiddle, 2 * lanes.NumberBytes);
            });
            method.Advance(cells, (long)length * lanes.CellBytes);
        });
        return method.Compile();
    }
}
