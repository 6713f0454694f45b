using ILGPU;

namespace Eifg.Gpu.Devices;

/// <summary>
/// Copies between two device buffers that are larger than any cache, to measure the memory's bandwidth.
/// </summary>
internal sealed class DeviceCopy : IDisposable
{
    // Enough copies to make the final synchronisation negligible, even at terabytes a second.
    private const int Repeats = 8;

    private readonly DeviceMemory memory;
    private readonly DeviceArray<float> first, second;

    public DeviceCopy(GpuDevice device, long mostBytes)
    {
        long length = Math.Min(mostBytes / 2, device.Limits.LargestBufferBytes) / sizeof(float);
        (memory, first, second) = DeviceSession.With(device, session =>
        {
            var owner = new DeviceMemory(session);
            try
            {
                (DeviceArray<float> one, DeviceArray<float> other) =
                    (owner.Allocate<float>(length), owner.Allocate<float>(length));
                session.Retain();
                return (owner, one, other);
            }
            catch
            {
                owner.Dispose();
                throw;
            }
        });
    }

    /// <summary>The bytes that one <see cref="Run"/> reads and writes.</summary>
    public long BytesMoved => 2 * Repeats * first.Length * sizeof(float);

    /// <summary>Waits for the device.</summary>
    public void Run()
    {
        DeviceSession session = memory.Session;
        try
        {
            using Lock.Scope entered = session.Enter();
            // A kernel does the copy, since the driver's own copy may use a copy engine that is slower than the cores.
            Launch<(ArrayView<float>, ArrayView<float>)> copy =
                memory.Load<(ArrayView<float>, ArrayView<float>)>(Copy);
            for (int repeat = 0; repeat < Repeats; repeat++)
                copy((int)first.Length, repeat % 2 == 0 ? (first.View, second.View) : (second.View, first.View));
            session.Stream.Synchronize();
        }
        catch (Exception failure) when (DeviceSession.IsFailure(failure))
        {
            throw session.Fail(failure);
        }
    }

    public void Dispose()
    {
        DeviceSession.Attempt(() =>
        {
            using (memory.Session.Enter())
                memory.Dispose();
        });
        memory.Session.Release();
    }

    private static void Copy(Index1D index, (ArrayView<float> From, ArrayView<float> To) views) =>
        views.To[index] = views.From[index];
}
