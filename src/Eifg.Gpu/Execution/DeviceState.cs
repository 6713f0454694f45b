using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Execution;

/// <summary>The buffers that a plan's kernels work on.</summary>
internal sealed class DeviceState<T>
    where T : unmanaged, INumber<T>
{
    private readonly long[] offsets;

    // A run swaps the same pairs each time, so it has only two sets of offsets, and the device keeps both.
    private (long[] Values, DeviceArray<long> OnDevice) current, other;
    private bool hasSwapped;

    public DeviceState(IDevice device, Plan plan, BufferLayout layout)
    {
        (Device, Plan) = (device, plan);
        DeviceArray<T>[] buffers = [.. layout.BufferLengths.Select(device.Allocate<T>)];
        Items =
        [
            .. layout.BufferOf.Select(
                (buffer, item) =>
                    buffer < 0 ? default : buffers[buffer].Part(layout.OffsetOf[item], layout.LengthOf[item])),
        ];
        offsets = [.. layout.OffsetOf];
        long[] swapped = [.. offsets];
        foreach ((int first, int second) in plan.Swaps)
            (swapped[first], swapped[second]) = (swapped[second], swapped[first]);
        current = ([.. offsets], device.Upload(offsets.Length, () => offsets));
        other = (swapped, device.Upload(swapped.Length, () => swapped));
        Classes = device.Upload<int>(
            plan.Tables.Count * plan.Block.Lines, () => [.. plan.Tables.SelectMany(table => table.ClassOfLine)]);
    }

    public IDevice Device { get; }

    public Plan Plan { get; }

    /// <summary>The arrays, and then the tables.</summary>
    public DeviceArray<T>[] Items { get; }

    public DeviceArray<int> Classes { get; }

    public DeviceArray<T> Table(int table) => Items[Plan.Arrays.Count + table];

    /// <summary>Each item's offset in its buffer.</summary>
    public DeviceArray<long> Offsets()
    {
        if (hasSwapped && !offsets.SequenceEqual(current.Values))
        {
            (current, other) = (other, current);
            if (!offsets.SequenceEqual(current.Values))
            {
                offsets.CopyTo(current.Values, 0);
                Device.Write<long>(current.OnDevice, 0, offsets);
            }
        }
        hasSwapped = false;
        return current.OnDevice;
    }

    public void Swap(int first, int second)
    {
        (Items[first], Items[second]) = (Items[second], Items[first]);
        (offsets[first], offsets[second]) = (offsets[second], offsets[first]);
        hasSwapped = true;
    }
}
