using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Text;

namespace Eifg.Runs;

/// <summary>A device with one engine, which `auto` may choose.</summary>
/// <param name="Backend">Runs on it.</param>
/// <param name="Name">What messages call it.</param>
/// <param name="Identity">All that its speed depends on, apart from the job.</param>
/// <param name="Gpu">The device; null for the processor.</param>
internal sealed record Candidate(Backend Backend, string Name, string Identity, GpuDevice? Gpu)
{
    public static Candidate Of(Backend cpu)
    {
        string name = $"cpu, {Phrases.Count(cpu.Threads, "thread")}";
        return new Candidate(cpu, name, $"{name}, {cpu.Device}", null);
    }

    public static Candidate Of(GpuDevice device, FftEngine fft)
    {
        string name = $"{device}, {Words.Of(fft)}";
        return new Candidate(new GpuBackend(device, fft), name, $"{name}, {device.Driver}", device);
    }
}
