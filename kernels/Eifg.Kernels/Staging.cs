using System.Numerics;
using ILGPU;

namespace Eifg.Kernels;

/// <summary>
/// Where complex sequences lie in an array. They are interleaved in sets of Spacing sequences, so the elements of one
/// sequence are Spacing apart. The sets start SetStride apart. All counts are of complex numbers.
/// </summary>
internal readonly record struct Sequences(int Spacing, int SetStride)
{
    public long Start(int sequence) => (long)(sequence / Spacing) * SetStride + sequence % Spacing;
}

/// <summary>How a sequence is stored in its array.</summary>
internal enum SequenceForm
{
    Complex,
    Real,

    /// <summary>The first half of the modes of a real sequence of odd length.</summary>
    HalfSpectrum,
}

/// <summary>
/// The arguments of the <see cref="Staging"/> kernels: Count sequences of an array, starting at number First, and their
/// complex copies, each padded to Padded elements. If Mixes is 1, the modes are <see cref="Mixing{T}">mixed</see> on
/// the way, with the Factors.
/// </summary>
internal readonly record struct Stage<T>(
    Slice<T> Array,
    Slice<T> Copies,
    Slice<T> Weights,
    T Sign,
    Sequences Sequences,
    SequenceForm Form,
    int Length,
    int Padded,
    int First,
    int Count,
    Slice<T> Factors,
    int Mixes)
    where T : unmanaged, INumber<T>
{
    // The copies are arranged like their originals, either end to end or interleaved, so that both the reads and the
    // writes are coalesced.
    public int ElementOf(int index) => Sequences.Spacing == 1 ? index % Padded : index / Count;

    public int Step => Sequences.Spacing == 1 ? 1 : Count;

    public long StartOf(int index) =>
        Sequences.Start(First + (Sequences.Spacing == 1 ? index / Padded : index % Count));
}

/// <summary>
/// Kernels that copy sequences to and from scratch memory when they cannot be transformed in place. These are real
/// lines of odd length, and lengths with a large prime factor, which Bluestein's method turns into a convolution. There
/// is one thread for each element of the copies.
/// </summary>
internal static class Staging
{
    public static void Gather<T>(Index1D thread, Stage<T> stage)
        where T : unmanaged, INumber<T>
    {
        int j = stage.ElementOf(thread);
        long start = stage.StartOf(thread);
        Complex<T> value = new(T.Zero, T.Zero);
        if (j < stage.Length)
        {
            if (stage.Form == SequenceForm.Real)
                value = new(stage.Array[2 * start + j], T.Zero);
            else if (stage.Form == SequenceForm.HalfSpectrum && j > stage.Length - j)
                value = stage.Array.ComplexAt(start + stage.Length - j).Conjugate;
            else
                value = stage.Array.ComplexAt(start + j * stage.Sequences.Spacing);
            if (stage.Mixes == 1 && j > 0)
            {
                Complex<T> other = stage.Array.ComplexAt(start + (stage.Length - j) * stage.Sequences.Spacing);
                value = Mixing<T>.Mix(stage.Factors, j, stage.Length, value, other);
            }
            value = value.Oriented(stage.Sign) * stage.Weights.ComplexAt(j);
        }
        stage.Copies.ComplexAt(thread) = value;
    }

    public static void Weigh<T>(Index1D thread, Stage<T> stage)
        where T : unmanaged, INumber<T> =>
        stage.Copies.ComplexAt(thread) *= stage.Weights.ComplexAt(stage.ElementOf(thread));

    public static void Scatter<T>(Index1D thread, Stage<T> stage)
        where T : unmanaged, INumber<T>
    {
        int j = stage.ElementOf(thread);
        long start = stage.StartOf(thread);
        if (j >= stage.Length || (stage.Form == SequenceForm.HalfSpectrum && j > stage.Length - j))
            return;
        Complex<T> value = (stage.Copies.ComplexAt(thread) * stage.Weights.ComplexAt(j)).Oriented(stage.Sign);
        if (stage.Mixes == 1 && j > 0)
        {
            int partner = stage.Length - j;
            Complex<T> other =
                stage.Copies.ComplexAt(thread + (partner - j) * stage.Step) * stage.Weights.ComplexAt(partner);
            value = Mixing<T>.Mix(stage.Factors, j, stage.Length, value, other);
        }
        if (stage.Form == SequenceForm.Real)
            stage.Array[2 * start + j] = value.Re;
        else
            stage.Array.ComplexAt(start + j * stage.Sequences.Spacing) = value;
    }
}
