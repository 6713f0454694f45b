using Eifg.Gpu.Devices;
using Eifg.Runs;

namespace Eifg.Cli.Bench;

/// <summary>
/// The GPU's yardstick: a copy within device memory. A step on a GPU is limited by memory bandwidth, so the yardstick
/// needs no arithmetic.
/// </summary>
internal sealed class GpuYardstick(GpuDevice device) : IYardstick
{
    private readonly DeviceCopy copy = new(device, IYardstick.MostBytes);

    public double Bandwidth() => copy.BytesMoved / Seconds();

    public double Seconds() => Timed.Seconds(copy.Run);

    public void Dispose() => copy.Dispose();
}
