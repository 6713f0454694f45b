using System.Runtime.InteropServices;

namespace Eifg.Cpu.Simd;

/// <summary>Constants for compiled code to read. They never move, and live as long as this object.</summary>
internal sealed class PinnedNumbers
{
    // A vector that straddles two cache lines takes two loads.
    private const int Alignment = 64;

    private readonly byte[] bytes;

    public PinnedNumbers(Lanes lanes, ReadOnlySpan<double> values)
    {
        bytes = GC.AllocateArray<byte>(values.Length * lanes.NumberBytes + Alignment, pinned: true);
        Address = (Marshal.UnsafeAddrOfPinnedArrayElement(bytes, 0) + Alignment - 1) & -Alignment;
        for (int i = 0; i < values.Length; i++)
            lanes.Write(Address, i, values[i]);
    }

    public nint Address { get; }
}
