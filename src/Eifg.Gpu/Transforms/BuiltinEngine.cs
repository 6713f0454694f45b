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

    public override bool TakesWalls => true;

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
        private readonly IAxisFft<T>[] axes;
        private readonly DeviceArray<T> scratch;

        public AxisByAxis(IDevice device, Plan plan)
        {
            LocalBlock block = plan.Block;
            (memberLength, batch) = (block.MemberLength, Math.Min(Batch(plan), KernelCode.MostMembers));
            int modes = block.ModeColumns, inAPlane = block.Rows * modes;
            AxisFft<T> Along(StorageAxis axis, int count, Sequences sequences) => new(
                device,
                new Axis(block.Length(axis), count, sequences) { HasWalls = plan.HasWalls(axis) },
                memberLength);
            IAxisFft<T> columns = ColumnFft.For<T>(device, block, plan.Precision);
            AxisFft<T> rows = Along(StorageAxis.Row, block.Planes * modes, new Sequences(modes, inAPlane));
            axes = [Along(StorageAxis.Plane, inAPlane, new Sequences(inAPlane, (int)block.Modes)), rows, columns];
            scratch = device.Allocate<T>(axes.Max(axis => axis.ScratchLength(batch)));
        }

        public override void Begin(Space target, DeviceArray<T> array, int sines) =>
            Run(target == Space.Modes ? StorageAxis.Column : StorageAxis.Plane, target, array, sines);

        public override void Continue(Space target, DeviceArray<T> array, int sines) =>
            Run(StorageAxis.Row, target, array, sines);

        public override void Finish(Space target, DeviceArray<T> array, int sines) =>
            Run(target == Space.Modes ? StorageAxis.Plane : StorageAxis.Column, target, array, sines);

        private void Run(StorageAxis axis, Space target, DeviceArray<T> array, int sines)
        {
            bool isSine = sines.HasAxis((int)axis);
            for (long first = 0; first < array.Length; first += batch * memberLength)
            {
                int members = (int)Math.Min(batch, (array.Length - first) / memberLength);
                axes[(int)axis].Run(array.From(first), scratch, members, isInverse: target == Space.Nodes, isSine);
            }
        }
    }
}
