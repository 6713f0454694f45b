using System.Numerics;
using Eifg.Kernels;
using ILGPU;

namespace Eifg.Gpu.Devices;

/// <summary>Consecutive numbers in a device's buffer.</summary>
/// <param name="Buffer">The whole buffer's ArrayView, boxed once so that no launch allocates.</param>
/// <param name="Offset">The index in the buffer of the first number.</param>
/// <param name="Length">How many numbers there are.</param>
internal readonly record struct DeviceArray<T>(object Buffer, long Offset, long Length)
    where T : unmanaged, INumber<T>
{
    public ArrayView<T> View => (ArrayView<T>)Buffer;

    public static implicit operator Slice<T>(DeviceArray<T> array) => new(array.View, array.Offset);

    public DeviceArray<T> Part(long first, long length) => new(Buffer, Offset + first, length);

    public DeviceArray<T> From(long first) => Part(first, Length - first);
}
