using ILGPU;
using ILGPU.IR.Intrinsics;

namespace Eifg.Kernels;

/// <summary>
/// The operations of a formula that are not one IL instruction. Functions such as exp and log are built from these,
/// because ILGPU's own versions are CORDIC loops on PTX.
/// </summary>
internal static class Primitives
{
    private const long DoubleRootHalf = 0x3FE6A09E667F3BCD;
    private const int SingleRootHalf = 0x3F3504F4;

    /// <summary>a b + c, rounded once. ILGPU lacks it, so the GPU backend gives it the instruction to write.</summary>
    [IntrinsicImplementation]
    public static double Fma(double a, double b, double c) => a * b + c;

    [IntrinsicImplementation]
    public static float Fma(float a, float b, float c) => a * b + c;

    /// <summary>A copy that ILGPU cannot see through. The backend gives it the instruction for this too.</summary>
    [IntrinsicImplementation]
    public static double Copy(double x) => x;

    [IntrinsicImplementation]
    public static float Copy(float x) => x;

    public static double Abs(double x) => Math.Abs(x);

    public static float Abs(float x) => MathF.Abs(x);

    public static double Sqrt(double x) => Math.Sqrt(x);

    public static float Sqrt(float x) => MathF.Sqrt(x);

    public static double Floor(double x) => Math.Floor(x);

    public static float Floor(float x) => MathF.Floor(x);

    public static double Exponent(double x) => (int)((Bits(x) - DoubleRootHalf) >> 52);

    public static float Exponent(float x) => (Bits(x) - SingleRootHalf) >> 23;

    public static double Mantissa(double x) =>
        FromBits(((Bits(x) - DoubleRootHalf) & 0xFFFFFFFFFFFFF) + DoubleRootHalf);

    public static float Mantissa(float x) => FromBits(((Bits(x) - SingleRootHalf) & 0x7FFFFF) + SingleRootHalf);

    public static double PowerOfTwo(double n) => FromBits((long)((int)n + 1023) << 52);

    public static float PowerOfTwo(float n) => FromBits(((int)n + 127) << 23);

    public static int FromWord(int word) => word & 0x7FFFFF;

    // ILGPU writes a sum of words as one of signed integers, whose overflow OpenCL C leaves undefined.
    public static int AddWords(int a, int b) => (int)((long)a + b);

    public static int XorWords(int a, int b) => a ^ b;

    public static int RotateWord(int word, int bits) => word << bits | (word >> (32 - bits) & ((1 << bits) - 1));

    public static bool IsFinite(double x) => ((int)(Bits(x) >> 52) & 0x7FF) != 0x7FF;

    public static bool IsFinite(float x) => ((Bits(x) >> 23) & 0xFF) != 0xFF;

    public static double FromBits(long bits) => Interop.IntAsFloat((ulong)bits);

    public static float FromBits(int bits) => Interop.IntAsFloat((uint)bits);

    private static long Bits(double x) => (long)Interop.FloatAsInt(x);

    private static int Bits(float x) => (int)Interop.FloatAsInt(x);
}
