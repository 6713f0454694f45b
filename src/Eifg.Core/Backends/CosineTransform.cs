using System.Numerics;

namespace Eifg.Backends;

/// <summary>
/// The cosine transform DCT-II as an FFT of the same length, after Makhoul (1980). The nodes are folded: the even ones
/// go first, and then the odd ones backwards. Each mode k of the FFT is then mixed with mode n - k. The mixing is
/// unitary, so the transform is scaled as the FFT is. A sine transform is the cosine transform of the nodes with
/// alternating signs, read backwards.
/// <para>
/// A backend folds the nodes of every axis with walls, and mixes the modes along planes and rows. Kernels do the rest:
/// they alternate the signs, and mix along the columns, where the FFT is real and mode n - k is conj of mode k.
/// </para>
/// </summary>
internal static class CosineTransform
{
    /// <summary>The node at a place of the folded axis.</summary>
    public static int NodeAt(int place, int length) => 2 * place < length ? 2 * place : 2 * (length - place) - 1;

    public static int PlaceOf(int node, int length) => node % 2 == 0 ? node / 2 : length - 1 - node / 2;

    /// <summary>
    /// exp(-iπk/2n)/√2. Cosine mode k is this times the FFT's mode k, plus its conjugate times mode n - k.
    /// </summary>
    public static Complex Twiddle(int k, int length)
    {
        (double cos, double sin) = Butterfly.RootOfUnity(-k, 4L * length);
        return new Complex(cos, sin) * Math.Sqrt(0.5);
    }

    /// <summary>The factors on the inputs at k and at n - k that give the output at k.</summary>
    public static (Complex Own, Complex Other) Mixing(int k, int length, bool isSine, bool isInverse)
    {
        if (k == 0)
            return (1, 0);
        (Complex own, Complex other) = (Twiddle(k, length), Twiddle(length - k, length));
        return (isInverse, isSine) switch
        {
            (false, false) => (own, Complex.Conjugate(own)),
            (false, true) => (Complex.Conjugate(other), other),
            (true, false) => (Complex.Conjugate(own), other),
            _ => (other, Complex.Conjugate(own)),
        };
    }
}
