using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Gpu.Fft;
using Eifg.Gpu.Transforms;
using Eifg.Grids;

namespace Eifg.Gpu.Checks;

/// <summary>
/// Checks a run's own transforms, at full size and in its own arrays. The input is a few spikes, whose modes the host
/// can compute by direct summation. Only a sample of the modes is compared, but the inverse transform depends on them
/// all: it must restore the spikes, and give zero around them.
/// </summary>
internal sealed class TransformCheck<T>
    where T : unmanaged, IFloatingPointIeee754<T>
{
    private const int Spikes = 6;
    private const int WindowLength = 1024;

    private static readonly double Tolerance = Spikes * 200 * Bounded<T>.Epsilon;

    private readonly DeviceState<T> state;
    private readonly LocalBlock block;
    private readonly GpuDevice device;
    private readonly DeviceArray<T> array;
    private readonly string engine;
    private readonly int sines;
    private readonly Spike[] spikes;

    private TransformCheck(GpuDevice device, DeviceState<T> state, int arrayNumber, string engine, int sines)
    {
        (this.device, this.state, this.engine, this.sines) = (device, state, engine, sines);
        (block, array) = (state.Plan.Block, state.Items[arrayNumber]);
        var random = new Random(1);
        int[] members = [0, state.Plan.Arrays[arrayNumber].Members - 1];
        spikes = [.. Enumerable.Range(0, 2 * Spikes)
            .Select(i => new Spike(
                members[i % 2], random.NextInt64(block.Lines), random.Next(block.Columns),
                random.Next(64, 128) / 128.0))
            .DistinctBy(spike => (spike.Member, spike.Line, spike.Column))];
    }

    public static void Run(GpuDevice device, DeviceState<T> state, GridTransform<T> transform, string engine)
    {
        foreach (int array in state.Plan.TransformedArrays.DistinctBy(array => state.Plan.Arrays[array].Members))
        {
            foreach (int sines in ((int[])[0, state.Plan.Walls]).Distinct())
                new TransformCheck<T>(device, state, array, engine, sines).Run(transform);
        }
    }

    private void Run(GridTransform<T> transform)
    {
        foreach (Spike spike in spikes)
            state.Device.Write(array, Start(spike) + spike.Column, [T.CreateTruncating(spike.Height)]);
        transform.Run(Space.Modes, array, sines);
        Compare("forward", block.Pitch, 1, (near, at) =>
            Mode(near, at / 2) is Complex mode && at % 2 == 0 ? mode.Real : mode.Imaginary);
        transform.Run(Space.Nodes, array, sines);
        Compare("inverse", block.Columns, block.Nodes, (near, at) =>
            spikes.Where(spike => (spike.Member, spike.Line, spike.Column) == (near.Member, near.Line, at))
                .Sum(spike => spike.Height));
        state.Device.Clear(array);
    }

    private long Start(Spike spike) => spike.Member * block.MemberLength + spike.Line * block.Pitch;

    // The expected mode at a column of the given spike's line and member, by direct summation.
    private Complex Mode(Spike near, long column)
    {
        (long plane, long row) = Math.DivRem(near.Line, block.Rows);
        Complex sum = 0;
        foreach (Spike spike in spikes.Where(spike => spike.Member == near.Member))
        {
            sum += spike.Height * Wave(StorageAxis.Plane, (int)plane, spike.Line / block.Rows)
                * Wave(StorageAxis.Row, (int)row, spike.Line % block.Rows)
                * ComplexTable.Root(-column * spike.Column, block.Columns);
        }
        return sum;
    }

    // A mode of a line that is 1 at one place.
    private Complex Wave(StorageAxis axis, int mode, long place)
    {
        int length = block.Length(axis);
        Complex root = ComplexTable.Root(-mode * place, length);
        (Complex own, Complex other) = state.Plan.HasWalls(axis)
            ? CosineTransform.Mixing(mode, length, isSine: sines.HasAxis((int)axis), isInverse: false)
            : (1, 0);
        return own * root + other * Complex.Conjugate(root);
    }

    private void Compare(string direction, int lineLength, double scale, Func<Spike, int, double> expected)
    {
        var window = new T[Math.Min(WindowLength, lineLength)];
        foreach (Spike spike in spikes)
        {
            int first = Math.Clamp(spike.Column - window.Length / 2, 0, lineLength - window.Length);
            state.Device.Read(array, Start(spike) + first, window.AsSpan());
            foreach ((int i, T value) in window.Index())
            {
                (double got, double wanted) = (double.CreateTruncating(value) / scale, expected(spike, first + i));
                if (!(Math.Abs(got - wanted) <= Tolerance))
                {
                    string fix = engine == "builtin" ? "--backend cpu" : "--fft builtin";
                    throw CheckFailure.Of(device, $"the {direction} {engine} transform", got, wanted, fix);
                }
            }
        }
    }

    private sealed record Spike(int Member, long Line, int Column, double Height);
}
