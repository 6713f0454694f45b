using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Transforms;

/// <summary>
/// Transforms from an external library. Its inverse transform is undefined unless the input has the Hermitian symmetry
/// X(-k) = conj X(k). So that symmetry is first made exact in the one or two columns that store both k and -k.
/// </summary>
internal abstract class LibraryEngine : TransformEngine
{
    public sealed override void SetUp(DryDevice dry, Plan plan) => _ = plan.Precision == Precision.Double
        ? new Mirrored<double>(dry, plan.Block, null)
        : (object)new Mirrored<float>(dry, plan.Block, null);

    public sealed override GridTransform<T> Prepare<T>(DeviceMemory memory, Plan plan) =>
        // A grid of one node needs no transform. Its mode equals its value, once mirroring clears the imaginary part.
        new Mirrored<T>(memory, plan.Block, plan.Block.Nodes > 1 ? PlanTransforms<T>(memory, plan) : null);

    protected abstract Action<Space, DeviceArray<T>> PlanTransforms<T>(DeviceMemory memory, Plan plan)
        where T : unmanaged, INumber<T>;

    // The library does a whole transform in the middle part.
    private sealed class Mirrored<T>(IDevice device, LocalBlock block, Action<Space, DeviceArray<T>>? transform)
        : GridTransform<T>
        where T : unmanaged, INumber<T>
    {
        private readonly Launch<Mirroring<T>> mirror = device.Load<Mirroring<T>>(RealModes.Mirror);
        private readonly int edges = block.Columns % 2 == 0 ? 2 : 1;

        public override void Continue(Space target, DeviceArray<T> array, int sines)
        {
            if (target == Space.Nodes || transform is null)
            {
                mirror(
                    checked((int)(array.Length / block.Pitch * edges)),
                    new Mirroring<T>(array, block.MemberLength, block.Planes, block.Rows, block.ModeColumns, edges));
            }
            transform?.Invoke(target, array);
        }
    }
}
