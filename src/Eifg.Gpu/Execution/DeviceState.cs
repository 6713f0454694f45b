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
    private readonly DeviceArray<long> offsetsOnDevice;
    private bool areOffsetsStale;

    public DeviceState(IDevice device, Plan plan, BufferLayout layout)
    {
        (Device, Plan, Layout) = (device, plan, layout);
        DeviceArray<T>[] buffers = [.. layout.BufferLengths.Select(device.Allocate<T>)];
        Items =
        [
            .. layout.BufferOf.Select(
                (buffer, item) =>
                    buffer < 0 ? default : buffers[buffer].Part(layout.OffsetOf[item], layout.LengthOf[item])),
        ];
        offsets = [.. layout.OffsetOf];
        offsetsOnDevice = device.Upload(offsets.Length, () => offsets);
        Classes = device.Upload<int>(
            plan.Tables.Count * plan.Block.Lines, () => [.. plan.Tables.SelectMany(table => table.ClassOfLine)]);
    }

    public IDevice Device { get; }

    public Plan Plan { get; }

    public BufferLayout Layout { get; }

    /// <summary>The arrays, and then the tables.</summary>
    public DeviceArray<T>[] Items { get; }

    public DeviceArray<int> Classes { get; }

    public DeviceArray<T> Table(int table) => Items[Plan.Arrays.Count + table];

    /// <summary>
    /// Each item's offset in its buffer. After pooled items were swapped, this copies them to the device.
    /// </summary>
    public DeviceArray<long> Offsets()
    {
        if (areOffsetsStale)
            Device.Write<long>(offsetsOnDevice, 0, offsets);
        areOffsetsStale = false;
        return offsetsOnDevice;
    }

    public void Swap(int first, int second)
    {
        (Items[first], Items[second]) = (Items[second], Items[first]);
        (offsets[first], offsets[second]) = (offsets[second], offsets[first]);
        areOffsetsStale |= offsets[first] != offsets[second];
    }
}
