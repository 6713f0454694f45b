using System.Runtime.InteropServices;

namespace Eifg.Cpu.Platform;

/// <summary>Aligned memory outside the managed heap, of any 64-bit size. It is not initialised.</summary>
internal sealed unsafe class NativeBuffer : SafeHandle
{
    public const int HugePageBytes = 2 << 20;

    private const int AdviseHugePages = 14;

    // Even a buffer that fills little of a huge page gains by it, once threads share it: processors prefetch only
    // within a page, and on a small grid a thread spends much of its time fetching what another has written.
    private const int LeastHugeBytes = 128 << 10;

    public NativeBuffer(long bytes)
        : base(0, ownsHandle: true)
    {
        Bytes = bytes;
        bool isHuge = bytes >= LeastHugeBytes;
        int alignment = isHuge ? HugePageBytes : 4096;
        nuint rounded = (nuint)((bytes + alignment - 1) / alignment * alignment);
        SetHandle((nint)NativeMemory.AlignedAlloc(rounded, (nuint)alignment));

        // Ask for huge pages, because with small ones a strided sweep touches a new page at every cell. The system may
        // refuse, which only costs speed.
        if (isHuge && OperatingSystem.IsLinux()
            && NativeLibrary.TryGetExport(NativeLibrary.GetMainProgramHandle(), "madvise", out nint madvise))
        {
            ((delegate* unmanaged<nint, nuint, int, int>)madvise)(handle, rounded, AdviseHugePages);
        }
    }

    public nint Address => handle;

    public long Bytes { get; }

    public override bool IsInvalid => handle == 0;

    /// <summary>Zeroes the memory on all threads, since the first touch of a page is slow.</summary>
    public void Clear(WorkerPool pool) => pool.Run((int)((Bytes + HugePageBytes - 1) / HugePageBytes), (page, _) =>
    {
        long first = (long)page * HugePageBytes;
        NativeMemory.Clear((byte*)handle + first, (nuint)Math.Min(HugePageBytes, Bytes - first));
    });

    protected override bool ReleaseHandle()
    {
        NativeMemory.AlignedFree((void*)handle);
        return true;
    }
}
