using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Transforms;

/// <summary>Eifg's own device transforms, for any grid, with nothing installed but the driver.</summary>
internal sealed class BuiltinEngine : TransformEngine
{
    public override FftEngine Kind => FftEngine.Builtin;

    public override string Origin => $", through ILGPU {ILGPU.Context.Version}";

    public override bool CanFuse => true;

    public override void SetUp(DryDevice dry, Plan plan) => _ = plan.Precision == Precision.Double
        ? new AxisByAxis<double>(dry, plan)
        : (object)new AxisByAxis<float>(dry, plan);

    public override long ScratchBytes(DeviceSession session, Plan plan)
    {
        var dry = new DryDevice(session.Device.Limits);
        SetUp(dry, plan);
        return dry.Bytes;
    }

    public override GridTransform<T> Prepare<T>(DeviceMemory memory, Plan plan) => new AxisByAxis<T>(memory, plan);

    private sealed class AxisByAxis<T> : GridTransform<T>
        where T : unmanaged, INumber<T>
    {
        private readonly long memberLength;
        private readonly int batch;
        private readonly IAxisFft<T> planes, rows, columns;
        private readonly DeviceArray<T> scratch;

        public AxisByAxis(IDevice device, Plan plan)
        {
            LocalBlock block = plan.Block;
            (memberLength, batch) = (block.MemberLength, Math.Min(Batch(plan), KernelCode.MostMembers));
            int modes = block.ModeColumns, inAPlane = block.Rows * modes;
            columns = ColumnFft.For<T>(device, block, plan.Precision);
            rows = new AxisFft<T>(
                device, new Axis(block.Rows, block.Planes * modes, new Sequences(modes, inAPlane)), memberLength);
            planes = new AxisFft<T>(
                device, new Axis(block.Planes, inAPlane, new Sequences(inAPlane, (int)block.Modes)), memberLength);
            scratch =
                device.Allocate<T>(((IAxisFft<T>[])[columns, rows, planes]).Max(axis => axis.ScratchLength(batch)));
        }

        public override void Begin(Space target, DeviceArray<T> array) =>
            Run(target == Space.Modes ? columns : planes, target, array);

        public override void Continue(Space target, DeviceArray<T> array) => Run(rows, target, array);

        public override void Finish(Space target, DeviceArray<T> array) =>
            Run(target == Space.Modes ? planes : columns, target, array);

        private void Run(IAxisFft<T> axis, Space target, DeviceArray<T> array)
        {
            for (long first = 0; first < array.Length; first += batch * memberLength)
            {
                int members = (int)Math.Min(batch, (array.Length - first) / memberLength);
                axis.Run(array.From(first), scratch, members, isInverse: target == Space.Nodes);
            }
        }
    }
}
