using System.Collections.Concurrent;
using System.Runtime.InteropServices;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Transforms;

/// <summary>The bindings to kernels/vkfft/eifg_vkfft.c, which is built once for CUDA and once for OpenCL.</summary>
internal sealed unsafe class VkFftShim
{
    private const int InterfaceVersion = 1;

    private static readonly ConcurrentDictionary<DeviceApi, VkFftShim> Loaded = [];

    private readonly delegate* unmanaged[Cdecl]<nint*, nint, nint, nint, int, long*, long, int, int> plan;
    private readonly delegate* unmanaged[Cdecl]<nint, nint, int, int> transform;
    private readonly delegate* unmanaged[Cdecl]<nint, void> free;

    private VkFftShim(nint library, string path)
    {
        Origin = NativeLibrary.TryGetExport(library, "eifg_vkfft_version", out nint version)
            && ((delegate* unmanaged[Cdecl]<int>)version)() is int number
            ? $"version {number / 10000}.{number / 100 % 100}.{number % 100} in {path}"
            : $"in {path}";
        plan = (delegate* unmanaged[Cdecl]<nint*, nint, nint, nint, int, long*, long, int, int>)NativeLibrary.GetExport(
            library, "eifg_vkfft_plan");
        transform =
            (delegate* unmanaged[Cdecl]<nint, nint, int, int>)NativeLibrary.GetExport(library, "eifg_vkfft_transform");
        free = (delegate* unmanaged[Cdecl]<nint, void>)NativeLibrary.GetExport(library, "eifg_vkfft_free");
        if (NativeLibrary.TryGetExport(library, "eifg_vkfft_oldest_card", out nint oldestCard))
            OldestCard = ((delegate* unmanaged[Cdecl]<int>)oldestCard)();
    }

    public string Origin { get; }

    /// <summary>
    /// The lowest compute capability, times ten, that the shim's CUDA compiler takes; 0 if not known.
    /// </summary>
    public int OldestCard { get; }

    /// <summary>Returns the shim, or else a message that says why it is missing and how to fix that.</summary>
    public static (VkFftShim? Shim, string? Absence) Find(DeviceApi api)
    {
        if (Loaded.TryGetValue(api, out VkFftShim? shim))
            return (shim, null);
        (string file, string fix) = Naming(api.Name, OperatingSystem.IsWindows(), OperatingSystem.IsMacOS());
        string? path =
            Folders().Select(folder => Path.GetFullPath(Path.Combine(folder, file))).FirstOrDefault(File.Exists);
        if (!NativeLibrary.TryLoad(path ?? file, out nint library))
        {
            return (null,
                path is null
                    ? $"the VkFFT shim is not built; {fix}"
                    : $"{path} does not load, perhaps for want of a library that it needs; {fix}");
        }
        if (!NativeLibrary.TryGetExport(library, "eifg_vkfft_interface", out nint version)
            || ((delegate* unmanaged[Cdecl]<int>)version)() != InterfaceVersion)
        {
            return (null, $"{path ?? file} belongs to another version of eifg; {fix}");
        }
        return (Loaded.GetOrAdd(api, new VkFftShim(library, path ?? file)), null);
    }

    /// <summary>The shim's file name on a system, and how to get it there.</summary>
    public static (string File, string Fix) Naming(string api, bool isWindows, bool isMacOS)
    {
        string build = $"sh \"{Path.Combine(AppContext.BaseDirectory, "vkfft", "build.sh")}\" {api}";
        return isWindows ? ($"eifg_vkfft_{api}.dll", "docs/gpu.md says how to build it")
            : isMacOS ? (
                $"libeifg_vkfft_{api}.dylib",
                $"download VkFFT's source, and build it with VKFFT_INCLUDE=VkFFT/vkFFT {build}")
            : ($"libeifg_vkfft_{api}.so", $"build it with {build}");
    }

    /// <summary>Returns a VkFFTResult, which is 0 for success. The contiguous length comes first.</summary>
    public int Plan(
        out nint handle, (nint Device, nint Context, nint Queue) on, long[] lengths, int batch, bool isDouble)
    {
        handle = 0;
        fixed (nint* result = &handle)
        fixed (long* first = lengths)
            return plan(result, on.Device, on.Context, on.Queue, lengths.Length, first, batch, isDouble ? 1 : 0);
    }

    public int Transform(nint handle, nint buffer, bool isInverse) => transform(handle, buffer, isInverse ? 1 : 0);

    public void Free(nint handle) => free(handle);

    private static IEnumerable<string> Folders()
    {
        if (Environment.GetEnvironmentVariable("EIFG_VKFFT_DIR") is { Length: > 0 } chosen)
            yield return chosen;
        yield return AppContext.BaseDirectory;
        if (Environment.GetFolderPath(Environment.SpecialFolder.LocalApplicationData) is { Length: > 0 } userData)
            yield return Path.Combine(userData, "eifg");
    }
}
