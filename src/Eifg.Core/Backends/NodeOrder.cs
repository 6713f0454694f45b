using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>Translates between the order in which backends store nodes and the user's, a[i, j, k].</summary>
internal sealed class NodeOrder
{
    private readonly GlobalShape shape;
    private readonly long[] strides = new long[3];
    private double[]? reordered;

    public NodeOrder(Grid grid)
    {
        shape = grid.Shape;
        long step = 1;
        for (int axis = grid.Dimensions - 1; axis >= 0; step *= grid.Points[axis--])
        {
            if (shape.StorageOf(axis) is StorageAxis storage)
                strides[(int)storage] = step;
        }
    }

    /// <summary>The source for a block's nodes, from a function of the user's node number.</summary>
    public NodeSource Source(LocalBlock block, Func<long, double> valueAt) => (first, values) =>
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = valueAt(UserNode(shape.NodeOf(block, first + i)));
    };

    /// <summary>
    /// Passes the node values that a backend delivers on to a sink, in the user's order. If the stored order differs,
    /// this needs an array for the whole grid. It is kept, since new ones would pile up between collections.
    /// </summary>
    public void Deliver(Action<NodeSink> deliver, NodeSink sink)
    {
        if (shape.KeepsAxisOrder)
        {
            deliver(sink);
            return;
        }
        double[] all = reordered ??= NewGrid();
        deliver((first, values) =>
        {
            for (int i = 0; i < values.Length; i++)
                all[UserNode(first + i)] = values[i];
        });
        sink(0, all);
    }

    public double[] NewGrid(int members = 1) => members * shape.Nodes <= Array.MaxLength
        ? new double[members * shape.Nodes]
        : throw new ResourceException(
            $"A field of {members * shape.Nodes} values is too large for one array. Use fewer domain.points.");

    /// <summary>The stored number of the node that has a given number in the user's order.</summary>
    public long StoredNode(long user)
    {
        long Index(StorageAxis axis) =>
            strides[(int)axis] == 0 ? 0 : user / strides[(int)axis] % shape.BasisAlong(axis).Points;
        return (Index(StorageAxis.Plane) * shape.Rows + Index(StorageAxis.Row)) * shape.Columns
            + Index(StorageAxis.Column);
    }

    private long UserNode(long stored)
    {
        if (shape.KeepsAxisOrder)
            return stored;
        (long line, long column) = Math.DivRem(stored, shape.Columns);
        (long plane, long row) = Math.DivRem(line, shape.Rows);
        return plane * strides[0] + row * strides[1] + column * strides[2];
    }
}
