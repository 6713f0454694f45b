using System.Runtime.InteropServices;
using ILGPU.Runtime.OpenCL;

namespace Eifg.Gpu.Devices;

/// <summary>A part of an OpenCL buffer as a cl_mem of its own. ILGPU has no call for that.</summary>
internal sealed unsafe class OpenCLSubBuffer : IDisposable
{
    /// <summary>A part must start at a multiple of the device's alignment, which is at most a page.</summary>
    public const int Alignment = 4096;

    private const uint RegionType = 0x1220;

    public OpenCLSubBuffer(nint buffer, long firstByte, long bytes)
    {
        var create = (delegate* unmanaged<nint, ulong, uint, long*, int*, nint>)NativeLibrary.GetExport(
            NativeLibraries.OpenCL, "clCreateSubBuffer");
        long* region = stackalloc long[] { firstByte, bytes };
        int error;
        Handle = create(buffer, 0, RegionType, region, &error);
        CLException.ThrowIfFailed((CLError)error);
    }

    public nint Handle { get; }

    public void Dispose() => CLException.ThrowIfFailed(CLAPI.CurrentAPI.ReleaseBuffer(Handle));
}
