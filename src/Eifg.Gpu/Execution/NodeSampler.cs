using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Execution;

/// <summary>
/// Picks a picture's nodes on the device, a tile at a time, so that only they are copied to the host.
/// </summary>
internal sealed class NodeSampler<T>(IDevice device, Plan plan)
    where T : unmanaged, INumber<T>
{
    // A face of a 256³ grid, which has 257² samples, is one tile.
    private const int TileSide = 320;

    private readonly Launch<Sampling<T>> launch = device.Load<Sampling<T>>(Sampling<T>.Run);
    private readonly DeviceArray<long> offsets = device.Allocate<long>(2 * TileSide);
    private readonly DeviceArray<T> tile = device.Allocate<T>(TileSide * TileSide);

    public void Sample(DeviceArray<T> array, IEnumerable<NodeRectangle> rectangles, Span<double> values)
    {
        foreach (NodeRectangle rectangle in rectangles)
        {
            (long[] rows, long[] columns) = rectangle.Renumbered(OffsetOf);
            foreach ((int down, long[] someRows) in rows.Chunk(TileSide).Index())
            {
                foreach ((int across, long[] someColumns) in columns.Chunk(TileSide).Index())
                {
                    T[] picked = Pick(array, someRows, someColumns);
                    for (int i = 0; i < picked.Length; i++)
                    {
                        (int row, int column) = Math.DivRem(i, someColumns.Length);
                        values[(down * TileSide + row) * columns.Length + across * TileSide + column] =
                            double.CreateTruncating(picked[i]);
                    }
                }
            }
            values = values[(rows.Length * columns.Length)..];
        }
    }

    private long OffsetOf(long node)
    {
        (long line, long column) = Math.DivRem(node, plan.Block.Columns);
        return plan.PlaceOfLine(line) * plan.Block.Pitch + plan.PlaceOf(StorageAxis.Column, (int)column);
    }

    private T[] Pick(DeviceArray<T> array, long[] rows, long[] columns)
    {
        var picked = new T[rows.Length * columns.Length];
        device.Write<long>(offsets, 0, [.. columns, .. rows]);
        launch(picked.Length, new Sampling<T>(array, offsets, tile, columns.Length));
        device.Read(tile, 0, picked.AsSpan());
        return picked;
    }
}
