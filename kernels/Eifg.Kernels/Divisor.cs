using System.Numerics;

namespace Eifg.Kernels;

/// <summary>
/// Divides a non-negative int exactly, by a multiplication and a shift. GPUs have no integer division instruction.
/// </summary>
internal static class Divisor
{
    /// <summary>The multiplier and the shift for a divisor, packed into one argument.</summary>
    public static long Of(int value)
    {
        int shift = 31 + BitOperations.Log2(BitOperations.RoundUpToPowerOf2((uint)value));
        return (((1L << shift) + value - 1) / value) << 8 | (long)shift;
    }

    public static int Divide(int dividend, long divisor) => (int)((dividend * (divisor >> 8)) >> ((int)divisor & 63));
}
