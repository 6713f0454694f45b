using System.Numerics;
using ILGPU;
using ILGPU.Runtime;

namespace Eifg.Kernels;

/// <summary>
/// The numbers of a buffer from some offset on. Kernels take this in place of a sub-view, whose offset ILGPU cuts to 32
/// bits on OpenCL.
/// </summary>
internal readonly record struct Slice<T>(ArrayView<T> Buffer, long Offset)
    where T : unmanaged, INumber<T>
{
    public ref T this[long index] => ref Buffer[Offset + index];

    /// <summary>Reads the numbers as real and imaginary parts in turn. The offset must be even.</summary>
    public ref Complex<T> ComplexAt(long index) => ref Pairs.Of(Buffer)[(Offset >> 1) + index];
}

internal static class Pairs
{
    /// <summary>
    /// A whole buffer as complex numbers. Stating its alignment makes each access one vector instruction.
    /// </summary>
    public static ArrayView<Complex<T>> Of<T>(ArrayView<T> buffer)
        where T : unmanaged, INumber<T> => buffer.AsAligned(16).Cast<Complex<T>>();
}
