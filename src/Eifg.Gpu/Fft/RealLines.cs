using Eifg.Gpu.Emit;

namespace Eifg.Gpu.Fft;

/// <summary>
/// Emits the transforms of real lines. Two lines a and b go as the one complex line a + ib, which takes any length and
/// needs no further twiddle factors. At the nodes, a thread holds the FFT's last legs.
/// </summary>
internal sealed class RealLines
{
    private readonly KernelBuilder kernel;
    private readonly GroupFft fft;
    private readonly int length;

    /// <param name="kernel">Where to write.</param>
    /// <param name="fft">The transform of a pair of lines.</param>
    /// <param name="lines">How many real lines there are; null if they fill every group.</param>
    public RealLines(KernelBuilder kernel, GroupFft fft, Value? lines)
    {
        (this.kernel, this.fft, length) = (kernel, fft, fft.Plan.Length);
        Lines = [2 * fft.Line, 2 * fft.Line + 1];
        Exists = [.. Lines.Select(line => lines is null ? null : line < lines)];
    }

    /// <summary>The numbers of the lines a and b.</summary>
    public Value[] Lines { get; }

    /// <summary>Whether each of them is in the array; null if it always is.</summary>
    public Value?[] Exists { get; }

    /// <summary>The modes in a line. A line of nodes is padded to twice as many numbers.</summary>
    public int ModeColumns => length / 2 + 1;

    /// <summary>Loads the two lines' modes, and returns their values at the nodes.</summary>
    /// <param name="array">The modes.</param>
    /// <param name="start">The index of the first line's first mode.</param>
    public ComplexValue[] ToNodes(MemoryView array, Value start)
    {
        Leg[] legs = fft.FirstLegs;
        ComplexValue[] Spectrum(int line)
        {
            Value first = start + Lines[line].AsLong() * ModeColumns;
            return fft.Load(legs, Exists[line], leg => LoadMode(array, first, leg));
        }

        ComplexValue[] z = [.. Spectrum(0).Zip(Spectrum(1), (a, b) => new ComplexValue(a.Re - b.Im, a.Im + b.Re))];
        return fft.Transform(z, isInverse: true, isReversed: false);
    }

    /// <summary>Transforms the two lines' values at the nodes, and stores their modes.</summary>
    public void ToModes(MemoryView array, Value start, ComplexValue[] nodes)
    {
        Leg[] legs = fft.FirstLegs;
        ComplexValue[] z = fft.Transform(nodes, isInverse: false, isReversed: true);

        // Mode k of either line needs Z(k) and Z(-k), which another thread holds.
        int[] upper = [.. Enumerable.Range(0, legs.Length)
            .Where(i => legs[i].Offset == 0 || 2 * (legs[i].Offset + legs[i].Threads - 1) >= length)];
        (Leg Leg, ComplexValue Z)[] lower =
        [
            .. from each in legs.Zip(z)
               let threads = Math.Min(each.First.Threads, ModeColumns - each.First.Offset)
               where threads > 0
               orderby threads descending
               select (each.First with { Threads = threads }, each.Second),
        ];
        Leg[] stored = [.. lower.Select(each => each.Leg)];
        ComplexValue[] mirrors = fft.Exchange(
            [.. upper.Select(i => legs[i])], [.. upper.Select(i => z[i])], i => new(fft.Lane, legs[upper[i]].Offset),
            stored, fft.Mirror);

        var half = Value.Constant(kernel.Real, 0.5);
        for (int line = 0; line < 2; line++)
        {
            Value first = start + Lines[line].AsLong() * ModeColumns + fft.Lane;
            fft.ForEach(stored, Exists[line], i =>
            {
                (Value re, Value im) = (half * lower[i].Z.Re, half * lower[i].Z.Im);
                ComplexValue mode = line == 0
                    ? new(re + half * mirrors[i].Re, im - half * mirrors[i].Im)
                    : new(im + half * mirrors[i].Im, half * mirrors[i].Re - re);
                array.Store(first + stored[i].Offset, mode);
            });
        }
    }

    // Only the first half of the modes is stored, and X(k) = conj X(length - k) gives the rest. A mode that is its own
    // mirror image must be real, or it would leak into the other line.
    private ComplexValue LoadMode(MemoryView array, Value first, Leg leg)
    {
        int low = leg.Offset, high = low + leg.Threads - 1;
        Value k = fft.Lane + low;
        bool isLower = 2 * high <= length, isUpper = 2 * low >= length;
        Value? isStored = isLower || isUpper ? null : k < ModeColumns;
        Value ByHalf(Func<Value> lower, Func<Value> upper) =>
            isLower ? lower() : isUpper ? upper() : kernel.Select(isStored!, lower(), upper());

        ComplexValue mode = array.Load(first + ByHalf(() => k, () => length - k));
        Value im = ByHalf(() => mode.Im, () => -mode.Im);
        foreach (int real in length % 2 == 0 ? (int[])[0, length / 2] : [0])
        {
            if (low <= real && real <= high)
                im = kernel.Select(k.IsSame(real), kernel.Zero, im);
        }
        return mode with { Im = im };
    }
}
