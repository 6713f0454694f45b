using System.Diagnostics;
using System.Runtime.InteropServices;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>
/// Builds the emulated CUDA driver and the VkFFT shims from source, once for all tests, in a temporary folder.
/// </summary>
[SetUpFixture]
internal sealed class NativeBuilds
{
    private static readonly ScratchFolder Folder = new();

    public static bool HasEmulator { get; private set; }

    public static bool HasVkFft { get; private set; }

    public static string Toolkit => Folder.PathOf("cuda");

    public static string DriverFolder => Path.Combine(Toolkit, "driver");

    public static string ShimFolder => Folder.PathOf("shims");

    /// <summary>The emulated driver. Once it is loaded, whatever asks for libcuda.so.1 gets it.</summary>
    public static nint Driver { get; private set; }

    [OneTimeSetUp]
    public static void Build()
    {
        if (!OperatingSystem.IsLinux() || !Tool.Succeeds("c++", "--version") || !Tool.Succeeds("python3", "--version"))
            return;
        Run(Repository.PathOf("tests/Eifg.Gpu.Tests/CudaEmulator/build.sh"), Toolkit);
        Driver = NativeLibrary.Load(Path.Combine(DriverFolder, "libcuda.so.1"));
        HasEmulator = true;
        Environment.SetEnvironmentVariable("EIFG_CACHE", Folder.PathOf("cache"));
        Environment.SetEnvironmentVariable("CUDA_HOME", Toolkit);
        Environment.SetEnvironmentVariable("EIFG_VKFFT_DIR", ShimFolder);

        // A machine with a real toolkit would otherwise give ILGPU its libraries, beside the emulated driver.
        if (NativeLibrary.TryLoad("libcuda.so", out _))
            PinLibraries();

        HasVkFft = Tool.Succeeds("cc", "-E", "-DVKFFT_BACKEND=3", "-I/usr/include/vkFFT", "-include", "vkFFT.h", "-x",
            "c", "/dev/null", "-o", "/dev/null");
        if (HasVkFft)
        {
            Parallel.ForEach(
                ["opencl", "cuda"], api => Run(Path.Combine(AppContext.BaseDirectory, "vkfft", "build.sh"), api));
        }
    }

    [OneTimeTearDown]
    public static void Remove() => Folder.Dispose();

    private static void PinLibraries()
    {
        NativeLibrary.SetDllImportResolver(typeof(ILGPU.Context).Assembly, (name, _, _) => name == "cuda" ? Driver : 0);
        NativeLibrary.SetDllImportResolver(
            typeof(ILGPU.Runtime.Cuda.CuFFT).Assembly, (_, _, _) =>
                NativeLibrary.Load(Path.Combine(Toolkit, "lib64", "libcufft.so.11")));
    }

    private static void Run(params string[] script)
    {
        ToolResult result = Tool.Run(new ProcessStartInfo("sh", script));
        if (result.ExitCode != 0)
            throw new InvalidOperationException(result.Errors);
    }
}
