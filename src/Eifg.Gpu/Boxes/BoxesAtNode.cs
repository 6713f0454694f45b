using Eifg.Backends;
using Eifg.Gpu.Emit;

namespace Eifg.Gpu.Boxes;

/// <summary>A box that holds a node, the node's number in it, and its entry in the list of the node's bin.</summary>
internal sealed record BoxAtNode(BoxRow Box, Value Number, Value Entry);

/// <summary>Emits loops over the boxes that hold one node, in the order of their grains.</summary>
internal sealed class BoxesAtNode
{
    private readonly KernelBuilder kernel;
    private readonly BoxTableView table;
    private readonly Value[] grid, node;
    private readonly Value lists, first, end;

    /// <param name="kernel">Where to write.</param>
    /// <param name="table">A table that has bins.</param>
    /// <param name="places">The node's place along each axis, as whole grids are stored.</param>
    public BoxesAtNode(KernelBuilder kernel, BoxTableView table, Value[] places)
    {
        (this.kernel, this.table) = (kernel, table);
        grid = [table.Grid(0), table.Grid(1), table.Grid(2)];
        node = [.. places.Select((place, axis) => table.NodeAt(axis, place))];
        Value bin = 0, bins = 1;
        for (int axis = 0; axis < 3; axis++)
        {
            Value count = (grid[axis] - 1) / BoxTable.Bin[axis] + 1;
            (bin, bins) = (bin * count + node[axis] / BoxTable.Bin[axis], bins * count);
        }
        Value firsts = BoxTable.HeadingLength + table.Int(BoxTable.CountAt) * BoxTable.RowLength;
        (lists, first, end) = (firsts + bins + 1, table.Int(firsts + bin), table.Int(firsts + bin + 1));
    }

    public void ForEach(Action<BoxAtNode> body) => kernel.For(first, end, 1, entry => IfInside(entry, body));

    /// <summary>Emits code for other boxes than one, with the place in the table of each pair's numbers.</summary>
    public void ForEachPartner(BoxAtNode own, Partners partners, Action<BoxAtNode, Value> body)
    {
        // The bin's list and the box's partners rise alike, so one cursor finds those that are in both.
        Value cursor = kernel.Variable(table.ValuesOf(own.Box) + table.GrainWidth);
        Value stride = table.PairWidth + 1;
        kernel.For(first, partners == Partners.Earlier ? own.Entry : end, 1, entry =>
        {
            Value index = table.Int(lists + entry);
            kernel.While(() => table.Int(cursor) < index, () => cursor.Set(cursor + stride));
            kernel.If(table.Int(cursor).IsSame(index), () => IfInside(entry, other => body(other, cursor + 1)));
        });
    }

    private void IfInside(Value entry, Action<BoxAtNode> body)
    {
        BoxRow box = table.Row(table.Int(lists + entry));
        (Value? isInside, Value number) = box.PlaceOf(kernel, node, grid);
        kernel.If(isInside, () => body(new BoxAtNode(box, number, entry)));
    }
}
