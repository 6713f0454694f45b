using System.Runtime.InteropServices;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>The controls of the emulated driver, as CudaEmulator/emulator.h declares them.</summary>
internal static unsafe class EmulatedCuda
{
    public const int SoundCard = 0;
    public const int SmallCard = 1;
    public const int FaultyCard = 2;
    public const int FusingCard = 3;
    public const int OldCard = 4;

    /// <summary>What the driver has seen, from ILGPU and the transform libraries alike.</summary>
    public static ref DriverCounters Counters => ref *(DriverCounters*)Export("emulator_counters");

    /// <summary>What the driver sees of some work, with the bytes that its kernels move.</summary>
    public static DriverCounters Count(Action work)
    {
        DriverCounters before = Counters;
        *(bool*)Export("emulator_counts_traffic") = true;
        try
        {
            work();
        }
        finally
        {
            *(bool*)Export("emulator_counts_traffic") = false;
        }
        DriverCounters after = Counters;
        return new DriverCounters(
            after.Launches - before.Launches, after.HostCopies - before.HostCopies, after.HostBytes - before.HostBytes,
            after.Waits - before.Waits, after.Allocations - before.Allocations, after.Bytes, after.PeakBytes,
            after.CufftPlans, after.Traffic - before.Traffic, after.Accessed - before.Accessed);
    }

    public static void Require() =>
        Requires.That(NativeBuilds.HasEmulator, "Linux with g++ and python3, for the emulated CUDA driver");

    /// <summary>Makes the nth such call from now fail; 0 for none.</summary>
    public static void Fail(DriverCall call, long nth) =>
        ((delegate* unmanaged<DriverCall, long, void>)Export("emulator_fail_call"))(call, nth);

    /// <summary>Has a module optimised now, as it would be once it had run for long.</summary>
    public static void Optimise(nint module) =>
        ((delegate* unmanaged<nint, double, void>)Export("emulator_note_time"))(module, 1e9);

    private static nint Export(string name)
    {
        Require();
        return NativeLibrary.GetExport(NativeBuilds.Driver, name);
    }
}

internal enum DriverCall
{
    Allocate,
    Compile,
    Launch,
    Copy,
}

internal record struct DriverCounters(
    long Launches, long HostCopies, long HostBytes, long Waits, long Allocations, long Bytes, long PeakBytes,
    long CufftPlans, long Traffic, long Accessed);
