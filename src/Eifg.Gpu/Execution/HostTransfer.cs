using System.Buffers;
using System.Numerics;
using System.Runtime.ExceptionServices;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;

namespace Eifg.Gpu.Execution;

/// <summary>
/// Moves fields and tables between the host's doubles and the device's layout, a few megabytes at a time.
/// </summary>
internal sealed class HostTransfer<T>(DeviceState<T> state)
    where T : unmanaged, INumber<T>
{
    private const int ChunkLength = 1 << 20;
    private const int LongestRun = 1 << 12;

    private readonly LocalBlock block = state.Plan.Block;
    private readonly bool isFolded = state.Plan.HasWalls(StorageAxis.Column);
    private readonly T[] chunk = new T[ChunkLengthOf(state.Plan)];

    // A run of nodes from some column on, in a line that starts at some index of the chunk.
    private delegate void RunOfNodes(long firstNode, int line, int column, Span<double> values);

    public void Supply(int array, NodeSource source)
    {
        foreach ((long first, int length) in Chunks(block.MemberLength))
        {
            ForEachRun(first, length, (firstNode, line, column, values) =>
            {
                source(firstNode, values);
                for (int i = 0; i < values.Length; i++)
                    chunk[line + PlaceOf(column + i)] = T.CreateTruncating(values[i]);
            });
            state.Device.Write<T>(state.Items[array], first, chunk.AsSpan(0, length));
        }
    }

    public void Deliver(int array, NodeSink sink)
    {
        foreach ((long first, int length) in Chunks(block.MemberLength))
        {
            state.Device.Read(state.Items[array], first, chunk.AsSpan(0, length));
            ForEachRun(first, length, (firstNode, line, column, values) =>
            {
                for (int i = 0; i < values.Length; i++)
                    values[i] = double.CreateTruncating(chunk[line + PlaceOf(column + i)]);
                sink(firstNode, values);
            });
        }
    }

    public void ReadModes(int array, int member, long firstLine, Span<double> modes)
    {
        foreach ((long first, int length) in Chunks(modes.Length))
        {
            state.Device.Read(state.Items[array], Offset(member, firstLine) + first, chunk.AsSpan(0, length));
            Convert<T, double>(chunk.AsSpan(0, length), modes[(int)first..]);
        }
    }

    public void WriteModes(int array, int member, long firstLine, ReadOnlySpan<double> modes)
    {
        foreach ((long first, int length) in Chunks(modes.Length))
        {
            Convert<double, T>(modes.Slice((int)first, length), chunk);
            state.Device.Write<T>(state.Items[array], Offset(member, firstLine) + first, chunk.AsSpan(0, length));
        }
    }

    public void FillTable(int table, double stepSize)
    {
        (int width, int classes, _, TableSource source) = state.Plan.Tables[table];
        int columns = block.ModeColumns, lineLength = checked(width * columns);
        int classesAtOnce = Math.Max(1, chunk.Length / lineLength);
        T[] stored = lineLength <= chunk.Length ? chunk : new T[lineLength];
        for (int first = 0; first < classes; first += classesAtOnce)
        {
            int count = Math.Min(classesAtOnce, classes - first);
            InParallel(count, lineLength, (i, values) =>
            {
                source.Fill(first + i, stepSize, values.AsSpan(0, lineLength));
                for (int entry = 0; entry < width; entry++)
                {
                    for (int column = 0; column < columns; column++)
                    {
                        stored[i * lineLength + entry * columns + column] =
                            T.CreateTruncating(values[column * width + entry]);
                    }
                }
            });
            state.Device.Write<T>(state.Table(table), (long)first * lineLength, stored.AsSpan(0, count * lineLength));
        }
    }

    // A folded line is moved whole, since its nodes are not stored in their order.
    private static long ChunkLengthOf(Plan plan) => Math.Min(
        plan.Block.MemberLength,
        plan.HasWalls(StorageAxis.Column)
            ? Math.Max(1, ChunkLength / plan.Block.Pitch) * plan.Block.Pitch
            : ChunkLength);

    private static void Convert<TFrom, TTo>(ReadOnlySpan<TFrom> source, Span<TTo> target)
        where TFrom : INumber<TFrom>
        where TTo : INumber<TTo>
    {
        for (int i = 0; i < source.Length; i++)
            target[i] = TTo.CreateTruncating(source[i]);
    }

    // Rethrows the body's own exception, such as a sink's error for a full disk, instead of an AggregateException.
    private static void InParallel(int count, int bufferLength, Action<int, double[]> body)
    {
        try
        {
            Parallel.For(0, count, i =>
            {
                double[] buffer = ArrayPool<double>.Shared.Rent(bufferLength);
                body(i, buffer);
                ArrayPool<double>.Shared.Return(buffer);
            });
        }
        catch (AggregateException failures)
        {
            ExceptionDispatchInfo.Throw(failures.InnerExceptions[0]);
        }
    }

    private int PlaceOf(int column) => isFolded ? CosineTransform.PlaceOf(column, block.Columns) : column;

    private long Offset(int member, long line) => member * block.MemberLength + line * block.Pitch;

    private IEnumerable<(long First, int Length)> Chunks(long length)
    {
        for (long first = 0; first < length; first += chunk.Length)
            yield return (first, (int)Math.Min(chunk.Length, length - first));
    }

    // A run of nodes never crosses the end of a line, because lines are padded on the device.
    private void ForEachRun(long first, int length, RunOfNodes body) =>
        InParallel((length + LongestRun - 1) / LongestRun, LongestRun, (piece, values) =>
        {
            int end = Math.Min(length, (piece + 1) * LongestRun);
            for (int at = piece * LongestRun; at < end;)
            {
                (long line, long column) = Math.DivRem(first + at, block.Pitch);
                int count = (int)Math.Min(block.Columns - column, end - at);
                long firstNode = state.Plan.LineAt(line) * block.Columns + column;
                if (count > 0)
                    body(firstNode, at - (int)column, (int)column, values.AsSpan(0, count));
                at += (int)Math.Min(block.Pitch - column, end - at);
            }
        });
}
