using System.Collections.Concurrent;
using Eifg.Gpu.Devices;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>
/// The devices that run without a GPU: the emulated CUDA driver, and whatever OpenCL offers, such as PoCL.
/// </summary>
internal static class TestDevice
{
    private static readonly string[] Apis = ["cuda", "opencl"];

    // Each device has a context and compiled kernels of its own, which tests with the same limits share.
    private static readonly ConcurrentDictionary<DeviceLimits, GpuDevice> Changed = [];

    private static readonly Precision[] Precisions = Enum.GetValues<Precision>();

    /// <summary>Every device, engine and precision.</summary>
    public static IEnumerable<object[]> Everything =>
        from fft in (FftEngine[])[FftEngine.Builtin, FftEngine.Vkfft, FftEngine.Cufft]
        from precision in Precisions
        from api in Apis
        where fft != FftEngine.Cufft || api == "cuda"
        select (object[])[fft, precision, api];

    /// <summary>Every device and precision, for what does not depend on the engine.</summary>
    public static IEnumerable<object[]> EveryCompiler =>
        from api in Apis from precision in Precisions select (object[])[api, precision];

    public static GpuBackend Open(string api, FftEngine fft = FftEngine.Builtin, int number = 0)
    {
        if (api == "cuda")
            EmulatedCuda.Require();
        else
            Requires.That(DeviceApi.OpenCL.Find().Problem is null, "an OpenCL driver (pocl-opencl-icd)");
        if (fft == FftEngine.Vkfft)
            Requires.That(NativeBuilds.HasVkFft, "VkFFT (libvkfft-dev, ocl-icd-opencl-dev)");
        return api == "cuda" ? GpuBackend.Cuda(number, fft) : GpuBackend.OpenCL(number, fft);
    }

    /// <summary>The first device, made out to have other limits.</summary>
    public static GpuBackend With(
        string api, Func<DeviceLimits, DeviceLimits> change, FftEngine fft = FftEngine.Builtin)
    {
        Open(api, fft);
        GpuDevice real = (api == "cuda" ? DeviceApi.Cuda : DeviceApi.OpenCL).Find().Numbered(0);
        DeviceLimits limits = change(real.Limits);
        return new GpuBackend(
            Changed.GetOrAdd(limits, _ => new GpuDevice(real.Api, 0, real.Handle) { Limits = limits }), fft);
    }
}
