using Eifg.Backends;

namespace Eifg.Gpu.Devices;

/// <summary>What a device allows, which is all that decides the kernels of a job.</summary>
internal sealed record DeviceLimits
{
    /// <summary>
    /// The most threads that a group is given on any device. A group has 65,536 registers on NVIDIA's cards, so each of
    /// this many threads may take all the 255 that it can address.
    /// </summary>
    public const int MostGroupThreads = 256;

    public required bool IsOpenCL { get; init; }

    public bool HasDouble { get; init; } = true;

    public int GroupThreads { get; init; } = MostGroupThreads;

    /// <summary>
    /// A group's shared memory. The default is all that ILGPU can ask for on CUDA, whatever the card has.
    /// </summary>
    public int SharedBytes { get; init; } = 48 * 1024;

    /// <summary>The threads of a group should together read at least this many consecutive bytes.</summary>
    public int CacheLineBytes { get; init; } = 128;

    /// <summary>The most bytes of arguments that a kernel can take. The default is CUDA's limit.</summary>
    public long ArgumentBytes { get; init; } = 4096;

    public long LargestBufferBytes { get; init; } = long.MaxValue;

    /// <summary>Multiprocessors or compute units. It takes at least as many groups to keep the device busy.</summary>
    public int Processors { get; init; } = 1;

    /// <summary>
    /// The bytes of one buffer in a kernel's arguments: a pointer, a length, and on OpenCL an offset.
    /// </summary>
    public int ViewBytes => IsOpenCL ? 24 : 16;

    public string Describe() =>
        $"{Processors} compute units; kernels may use {GroupThreads} threads and {SharedBytes} shared bytes a group, " +
        $"and {ArgumentBytes} bytes of arguments" +
        (IsOpenCL ? $"; buffers of up to {MemoryPlan.Describe(LargestBufferBytes)}" : "");
}
