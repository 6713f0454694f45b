using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Fft;

/// <summary>Tables of factors, worked out in double on the host.</summary>
internal static class ComplexTable
{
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

    public static DeviceArray<T> Twiddles<T>(IDevice device, GroupFftPlan plan)
        where T : unmanaged, INumber<T>
    {
        (int K, int N)[] twiddles = [.. plan.Twiddles(isReversed: false), .. plan.Twiddles(isReversed: true)];
        return Upload<T>(device, twiddles.Length, i => Root(-twiddles[i].K, twiddles[i].N));
    }
}
