using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Grids;

namespace Eifg.Gpu.Transforms;

/// <summary>
/// Queues unnormalised real transforms, in place, of every member of an array. A transform has three parts, of which
/// the first and the last may instead be fused into the passes that send and receive the array. `sines` has a
/// bit for each <see cref="StorageAxis"/> with walls along which the array is a sine series.
/// </summary>
internal abstract class GridTransform<T>
    where T : unmanaged, INumber<T>
{
    /// <summary>The part beside the pass that sends the array.</summary>
    public virtual void Begin(Space target, DeviceArray<T> array, int sines)
    {
    }

    public abstract void Continue(Space target, DeviceArray<T> array, int sines);

    /// <summary>The part beside the pass that receives it.</summary>
    public virtual void Finish(Space target, DeviceArray<T> array, int sines)
    {
    }

    public void Run(Space target, DeviceArray<T> array, int sines)
    {
        Begin(target, array, sines);
        Continue(target, array, sines);
        Finish(target, array, sines);
    }
}
