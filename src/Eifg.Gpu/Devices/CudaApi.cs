using System.Runtime.InteropServices;
using ILGPU.Runtime.Cuda;

namespace Eifg.Gpu.Devices;

internal sealed class CudaApi : DeviceApi
{
    public override string Name => "cuda";

    public override bool MayHaveGpu => NativeLibraries.CudaDriver != 0;

    protected override unsafe string? DriverProblem()
    {
        nint driver = NativeLibraries.CudaDriver;
        if (driver == 0)
            return "no NVIDIA driver is installed";
        if (!NativeLibrary.TryGetExport(driver, "cuInit", out nint initialise))
            return "the NVIDIA driver's library is damaged; reinstall the driver";
        return ((delegate* unmanaged<uint, int>)initialise)(0) switch
        {
            0 => null,
            34 =>
                "the CUDA toolkit's stub is loaded in place of the driver; take its stubs folder off the library path",
            100 => "the NVIDIA driver sees no card; check nvidia-smi and CUDA_VISIBLE_DEVICES",
            803 or 804 =>
                "the NVIDIA driver's library does not match its kernel module; restart, or reinstall the driver",
            int error => $"the NVIDIA driver failed to start (CUDA error {error}); check nvidia-smi",
        };
    }

    // This avoids Context.Builder.Cuda, which under WSL throws when it is called for a second time.
    protected override IEnumerable<GpuDevice> ListDevices() =>
        CudaDevice.GetDevices(_ => true).Cast<CudaDevice>()
            .Select((device, number) => new GpuDevice(this, number, device)
            {
                Limits = new DeviceLimits { IsOpenCL = false, Processors = device.NumMultiprocessors },
                Driver = $"CUDA {device.DriverVersion}, compute capability {device.Architecture?.Major}." +
                    $"{device.Architecture?.Minor}",
                Obstacle = device.InstructionSet is null
                    ? $"its driver, for CUDA {device.DriverVersion}, is too old; update it"
                    : null,
            });
}
