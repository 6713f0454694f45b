using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Runs;
using Eifg.Text;

namespace Eifg.Cli.Bench;

/// <summary>A device to be timed.</summary>
internal sealed record BenchDevice(Backend Backend, int Number, bool HasDouble, Func<IYardstick> OpenYardstick)
{
    /// <summary>
    /// The devices that the options allow. With `auto`, these are the CPU and every real GPU that has the engine.
    /// </summary>
    public static IReadOnlyList<BenchDevice> For(DeviceRequest request, Action<string> warn)
    {
        if (request.Backend == BackendKind.Cpu || request is { Backend: BackendKind.Auto, Fft: FftEngine.Fftw })
            return [Cpu(request)];
        if (request.Backend != BackendKind.Auto)
        {
            DeviceList found = DeviceApi.All.Single(api => api.Name == Words.Of(request.Backend)).Find();
            GpuDevice first = found.Numbered(request.Device ?? 0);
            return
            [
                .. (request.Device is null ? found.Devices : [first]).Select(device => Gpu(device, request.Fft, warn)),
            ];
        }

        List<BenchDevice> devices =
            request is { Fft: FftEngine.Auto or FftEngine.Builtin, Device: null or 0 } ? [Cpu(request)] : [];
        IEnumerable<GpuDevice> gpus = DeviceApi.All.Where(api => api.MayHaveGpu).SelectMany(api => api.Find().Devices);
        foreach (GpuDevice device in gpus.Where(each => each.IsGpu && each.Number == (request.Device ?? each.Number)))
        {
            try
            {
                devices.Add(Gpu(device, request.Fft, warn));
            }
            catch (EifgException refusal)
            {
                warn($"{device} is passed over. {refusal.Message}");
            }
        }
        return devices.Count > 0
            ? devices
            : throw new ResourceException("No device meets the options. `eifg devices` lists what there is.");
    }

    private static BenchDevice Cpu(DeviceRequest request)
    {
        Backend backend = BackendChoice.Cpu(request);
        return new BenchDevice(backend, 0, HasDouble: true, () => new CpuYardstick(backend.Threads));
    }

    private static BenchDevice Gpu(GpuDevice device, FftEngine fft, Action<string> warn) =>
        new(
            new GpuBackend(device, fft) { Warn = warn }, device.Number, device.HasDouble,
            () => new GpuYardstick(device));
}
