namespace Eifg.Gpu.Devices;

/// <summary>A device that a driver offers.</summary>
internal sealed class GpuDevice(DeviceApi api, int number, ILGPU.Runtime.Device handle)
{
    public DeviceApi Api { get; } = api;

    /// <summary>The device's number, as given to --device.</summary>
    public int Number { get; } = number;

    public ILGPU.Runtime.Device Handle { get; } = handle;

    public string Name => Handle.Name.Trim('\0', ' ');

    public long MemoryBytes => Handle.MemorySize;

    public required DeviceLimits Limits { get; init; }

    public bool HasDouble => Limits.HasDouble;

    /// <summary>The driver's version and the device's generation, for bug reports and to notice an update.</summary>
    public string Driver { get; init; } = "";

    /// <summary>False for a processor behind an OpenCL driver, where the CPU backend is far faster.</summary>
    public bool IsGpu { get; init; } = true;

    /// <summary>Why the device cannot be used; null if it can.</summary>
    public string? Obstacle { get; init; }

    public override string ToString() => $"{Api.Name} device {Number} ({Name})";
}
