using System.Numerics;

namespace Eifg.Tests.Cpu;

internal static class PlainDft
{
    /// <summary>The forward transform along one axis, summed term by term and not normalised.</summary>
    public static Complex[] Along(Complex[] values, int length, int stride)
    {
        Complex[] roots =
            [.. Enumerable.Range(0, length).Select(j => Complex.FromPolarCoordinates(1, -2 * Math.PI * j / length))];
        var sums = new Complex[values.Length];
        for (int at = 0; at < values.Length; at++)
        {
            int k = at / stride % length;
            for (int j = 0, turn = 0; j < length; j++, turn = turn + k < length ? turn + k : turn + k - length)
                sums[at] += values[at + (j - k) * stride] * roots[turn];
        }
        return sums;
    }
}
