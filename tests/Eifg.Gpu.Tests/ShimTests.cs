using System.Diagnostics;
using Eifg.Testing;
using static Eifg.Gpu.Tests.EifgProgram;

namespace Eifg.Gpu.Tests;

/// <summary>The VkFFT shim's build script.</summary>
[Parallelizable]
internal sealed class ShimTests : IDisposable
{
    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [Test]
    public void TheShimIsFoundWhereItsScriptPutsIt()
    {
        TestDevice.Open("opencl", FftEngine.Vkfft);
        string data = Directory.CreateDirectory(scratch.PathOf("data home")).FullName;
        var build = new ProcessStartInfo("sh", [Path.Combine(AppContext.BaseDirectory, "vkfft", "build.sh"), "opencl"]);
        (build.Environment["EIFG_VKFFT_DIR"], build.Environment["XDG_DATA_HOME"]) = ("", data);

        Assert.That(Tool.Run(build).Errors, Is.Empty);
        Assert.That(Start(["devices"], [("EIFG_VKFFT_DIR", ""), ("XDG_DATA_HOME", data)]).Output,
            Does.Match(@"opencl[\s\S]*fft vkfft +present"));
    }

    [Test]
    public void OnMacOSTheShimIsBuiltAgainstTheFrameworkWhereItIsLookedFor()
    {
        // Stand-ins for a Mac's uname, and for a compiler that writes its arguments to its output.
        string tools = Directory.CreateDirectory(scratch.PathOf("mac")).FullName;
        foreach ((string name, string body) in new[]
            { ("uname", "echo Darwin"), ("cc", "all=$*; while [ $1 != -o ]; do shift; done; echo \"$all\" >\"$2\"") })
        {
            File.WriteAllText(Path.Combine(tools, name), $"#!/bin/sh\n{body}\n");
            Tool.Succeeds("chmod", "+x", Path.Combine(tools, name));
        }
        ToolResult Build(string api) => Tool.Run(
            new ProcessStartInfo("sh", [Path.Combine(AppContext.BaseDirectory, "vkfft", "build.sh"), api])
            {
                Environment =
                    { ["PATH"] = $"{tools}:/usr/bin:/bin", ["HOME"] = tools, ["EIFG_VKFFT_DIR"] = "", ["CC"] = "" },
            });
        (string file, string fix) = Transforms.VkFftShim.Naming("opencl", isWindows: false, isMacOS: true);

        Assert.That(Build("opencl").Errors, Is.Empty);
        Assert.That(
            File.ReadAllText(Path.Combine(tools, "Library", "Application Support", "eifg", file)),
            Does.Contain("-framework OpenCL").And.Not.Contain("-lOpenCL"));
        Assert.That(fix, Does.Match("VKFFT_INCLUDE=.* sh .*build.sh\" opencl"));
        Assert.That(Build("cuda").Errors, Does.Contain("macOS has no CUDA"));
    }
}
