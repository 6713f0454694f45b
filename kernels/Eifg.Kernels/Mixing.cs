using System.Numerics;
using ILGPU;

namespace Eifg.Kernels;

/// <summary>Turns the FFT of sequences between walls into their cosine or sine transform, or back.</summary>
/// <param name="Array">The sequences.</param>
/// <param name="Factors">For each mode k the factor on itself, and then for each that on mode Length - k.</param>
/// <param name="Sequences">Where they lie.</param>
/// <param name="Length">The elements in a sequence.</param>
internal readonly record struct Mixing<T>(Slice<T> Array, Slice<T> Factors, Sequences Sequences, int Length)
    where T : unmanaged, INumber<T>
{
    public static Complex<T> Mix(Slice<T> factors, int k, int length, Complex<T> own, Complex<T> other) =>
        factors.ComplexAt(k) * own + factors.ComplexAt(length + k) * other;

    /// <summary>Has one thread for each pair of modes k and Length - k, with 0 &lt; k &lt; Length/2.</summary>
    public static void Run(Index1D thread, Mixing<T> step)
    {
        int spacing = step.Sequences.Spacing, pairs = (step.Length - 1) / 2, across = thread / spacing;
        int k = 1 + across % pairs, partner = step.Length - k;
        long start = step.Sequences.Start(across / pairs * spacing + thread % spacing);
        long low = start + (long)k * spacing, high = start + (long)partner * spacing;
        Complex<T> a = step.Array.ComplexAt(low), b = step.Array.ComplexAt(high);
        step.Array.ComplexAt(low) = Mix(step.Factors, k, step.Length, a, b);
        step.Array.ComplexAt(high) = Mix(step.Factors, partner, step.Length, b, a);
    }
}
