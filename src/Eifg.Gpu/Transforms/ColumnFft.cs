using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Transforms;

/// <summary>The real transforms, along the columns.</summary>
internal static class ColumnFft
{
    public static IAxisFft<T> For<T>(IDevice device, LocalBlock block, Precision precision)
        where T : unmanaged, INumber<T>
    {
        var lines = new Sequences(1, block.ModeColumns);
        return GridAxes.Beside(Space.Nodes, block, precision, device.Limits) is GroupFftPlan plan
            ? new Paired<T>(device, block, plan)
            : block.Columns % 2 == 0
                ? new Halved<T>(device, block, new Axis(block.Columns / 2, (int)block.Lines, lines))
                : new AxisFft<T>(device, new Axis(block.Columns, (int)block.Lines, lines, true), block.MemberLength);
    }

    /// <summary>Lines that fit in a group take one launch, two at a time.</summary>
    private sealed class Paired<T> : IAxisFft<T>
        where T : unmanaged, INumber<T>
    {
        private readonly GroupLaunch forward, inverse;
        private readonly KernelArguments arguments =
            new(new object[RealLinesKernel.Views], new long[RealLinesKernel.Integers], []);

        private readonly int groups;

        public Paired(IDevice device, LocalBlock block, GroupFftPlan plan)
        {
            (groups, bool isPartial) = GridAxes.Groups(Space.Nodes, block, plan);
            forward = device.Load(new RealLinesKernel(plan, Space.Modes, isPartial));
            inverse = device.Load(new RealLinesKernel(plan, Space.Nodes, isPartial));
            arguments.Views[RealLinesKernel.TwiddleView] = ComplexTable.Twiddles<T>(device, plan).Buffer;
            arguments.Integers[RealLinesKernel.Lines] = block.Lines;
        }

        public long ScratchLength(int members) => 0;

        public void Run(DeviceArray<T> array, DeviceArray<T> scratch, int members, bool isInverse, bool isSine)
        {
            (arguments.Views[RealLinesKernel.ArrayView], arguments.Integers[RealLinesKernel.Offset], _) = array;
            (isInverse ? inverse : forward)(groups, members, arguments);
        }
    }

    /// <summary>Any other line of even length is transformed as half as many complex numbers, and untangled.</summary>
    private sealed class Halved<T>(IDevice device, LocalBlock block, Axis axis) : IAxisFft<T>
        where T : unmanaged, INumber<T>
    {
        private readonly AxisFft<T> fft = new(device, axis, block.MemberLength);
        private readonly Launch<Untangling<T>> untangle = device.Load<Untangling<T>>(RealModes.Untangle);

        private readonly DeviceArray<T> factors = ComplexTable.Upload<T>(
            device, block.Columns / 4 + 1, k => -Complex.ImaginaryOne * ComplexTable.Root(-k, block.Columns));

        public long ScratchLength(int members) => fft.ScratchLength(members);

        public void Run(DeviceArray<T> array, DeviceArray<T> scratch, int members, bool isInverse, bool isSine)
        {
            int threads = members * axis.Count * (block.Columns / 4 + 1);
            if (isInverse)
                untangle(threads, new Untangling<T>(array, factors, -T.One, T.One, axis.Length, IsInverse: 1));
            fft.Run(array, scratch, members, isInverse, isSine: false);
            if (!isInverse)
            {
                untangle(
                    threads,
                    new Untangling<T>(array, factors, T.One, T.CreateTruncating(0.5), axis.Length, IsInverse: 0));
            }
        }
    }
}
