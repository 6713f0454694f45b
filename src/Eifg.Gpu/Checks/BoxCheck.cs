using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;

namespace Eifg.Gpu.Checks;

/// <summary>
/// Checks the transforms of boxes, on one box for each length of each axis. The input is a spike, whose modes are roots
/// of unity. The other two axes are as short as they can be, and the long lengths are left to the whole axis.
/// Between walls there are mirrored boxes too, whose spike has an image: of the same sign, and then of the other.
/// </summary>
internal static class BoxCheck<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    // The lengths up to here have every kind of radix.
    private const int LongestShort = 28;

    private static readonly double Tolerance = 200 * Bounded<T>.Epsilon;

    public static void Run(DeviceSession session, BoxTransform<T> transform, BoxSizes sizes)
    {
        List<PlacedBox> boxes = [];
        long length = 0;
        for (int axis = 0; axis < 3; axis++)
        {
            foreach ((int along, bool isMirrored) in sizes.AllAlong(axis))
            {
                var size = Triple.Of(other => other == axis ? along : sizes.Along(other)[0]);
                var box = new Box(boxes.Count, default, size, isMirrored ? 1 << axis : 0);
                if (along > LongestShort && box.Nodes(axis) < sizes.Grid[axis])
                    continue;
                boxes.Add(new PlacedBox(box, length, length));
                length += BoxTable.SlotLength(ArrayKind.Work, box);
            }
        }

        using var memory = new DeviceMemory(session);
        var table = new BoxTable(memory, sizes.Grid, sizes.Walls);
        table.Fill(boxes, sizes, hasBins: false);
        var numbers = new T[length];
        DeviceArray<T> array = memory.Upload(length, () => numbers);
        foreach (int sines in new[] { 0, sizes.Walls }.Distinct())
        {
            Array.Clear(numbers);
            boxes.ForEach(placed => numbers[placed.InWork + NumberOf(placed.Box, Spike(placed.Box))] = T.One);
            memory.Write<T>(array, 0, numbers);
            foreach (Space target in (Space[])[Space.Modes, Space.Nodes])
            {
                transform.Run(target, array, table, sines);
                memory.Read(array, 0, numbers.AsSpan());
                foreach ((Box box, long slot, _) in boxes)
                    Compare(session.Device, target, box, sines == 0 ? 1 : -1, numbers.AsSpan((int)slot));
            }
        }
    }

    private static Triple Spike(Box box) => Triple.Of(axis => box.Nodes(axis) * (5 - axis) / 7);

    private static long NumberOf(Box box, Triple node) =>
        ((long)node.Plane * box.Size.Row + node.Row) * box.Size.Column + node.Column;

    private static void Compare(GpuDevice device, Space space, Box box, int imageSign, ReadOnlySpan<T> numbers)
    {
        (int modes, Triple spike) = (box.ModeLines * box.Size.Column, Spike(box));
        var image = Triple.Of(axis => box.IsMirrored(axis) ? box.Size[axis] - 1 - spike[axis] : spike[axis]);
        int ofImage = box.Mirrors == 0 ? 0 : imageSign;
        Complex Both(int mode) => Mode(box, spike, mode) + (ofImage == 0 ? 0 : ofImage * Mode(box, image, mode));
        for (int i = 0; i < (space == Space.Modes ? 2 * modes : box.Size.Product); i++)
        {
            double got = double.CreateTruncating(numbers[i]) / (space == Space.Modes ? 1 : box.Size.Product);
            double wanted = space == Space.Modes ? (i < modes ? Both(i).Real : Both(i - modes).Imaginary)
                : i == NumberOf(box, spike) ? 1
                : i == NumberOf(box, image) ? ofImage
                : 0;
            if (!(Math.Abs(got - wanted) <= Tolerance))
                throw CheckFailure.Of(device, "a transform of the grains' boxes", got, wanted, "--backend cpu");
        }
    }

    private static Complex Mode(Box box, Triple spike, long mode)
    {
        Complex product = 1;
        for (int axis = 2; axis >= 0; mode /= box.Size[axis--])
            product *= ComplexTable.Root(-(mode % box.Size[axis]) * spike[axis], box.Size[axis]);
        return product;
    }
}
