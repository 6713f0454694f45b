using System.Globalization;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Checks;

internal static class CheckFailure
{
    public static ResourceException Of(GpuDevice device, string what, double got, double wanted, string fix) =>
        Of(device,
            string.Create(CultureInfo.InvariantCulture, $"{what} gave {got:R} where the CPU gives {wanted:R}"), fix);

    public static ResourceException Of(GpuDevice device, string finding, string fix) => new(
        $"{device} failed the start-up check: {finding}. Its results could not be trusted, so nothing was run on it. " +
        $"Try {fix}, or another version of the driver.");
}
