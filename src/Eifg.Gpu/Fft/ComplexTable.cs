using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Fft;

/// <summary>Tables of factors, worked out in double on the host.</summary>
internal static class ComplexTable
{
    private const int MixingsPerMode = 8;

    /// <summary>exp(2πi k/n).</summary>
    public static Complex Root(long k, long n)
    {
        (double cos, double sin) = Butterfly.RootOfUnity(k, n);
        return new Complex(cos, sin);
    }

    public static DeviceArray<T> Upload<T>(IDevice device, int length, Func<long, Complex> entry)
        where T : unmanaged, INumber<T> => device.Upload(2L * length, () =>
    {
        var parts = new T[2 * length];
        for (int k = 0; k < length; k++)
        {
            Complex value = entry(k);
            (parts[2 * k], parts[2 * k + 1]) = (T.CreateTruncating(value.Real), T.CreateTruncating(value.Imaginary));
        }
        return parts;
    });

    /// <summary>A group's twiddle factors. Between walls, the <see cref="Mixings"/> follow them.</summary>
    public static DeviceArray<T> Twiddles<T>(IDevice device, GroupFftPlan plan, bool hasWalls = false)
        where T : unmanaged, INumber<T>
    {
        (int K, int N)[] twiddles = [.. plan.Twiddles(isReversed: false), .. plan.Twiddles(isReversed: true)];
        return Upload<T>(
            device,
            twiddles.Length + (hasWalls ? MixingsPerMode * plan.Length : 0),
            i => i < twiddles.Length ? Root(-twiddles[i].K, twiddles[i].N) : Mixing(i - twiddles.Length, plan.Length));
    }

    /// <summary>The factors of <see cref="CosineTransform.Mixing"/>, for both series and both directions.</summary>
    public static DeviceArray<T> Mixings<T>(IDevice device, int length)
        where T : unmanaged, INumber<T> => Upload<T>(device, MixingsPerMode * length, i => Mixing(i, length));

    /// <summary>Where one kind starts among those: its factors on each mode itself, and then on its partner.</summary>
    public static int FirstMixing(int length, bool isSine, bool isInverse) =>
        2 * length * ((isSine ? 1 : 0) + (isInverse ? 2 : 0));

    private static Complex Mixing(long index, int length)
    {
        (int row, int k) = Math.DivRem((int)index, length);
        (Complex own, Complex other) = CosineTransform.Mixing(k, length, isSine: row / 2 % 2 == 1, isInverse: row >= 4);
        return row % 2 == 0 ? own : other;
    }
}
