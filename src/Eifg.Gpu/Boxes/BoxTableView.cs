using Eifg.Gpu.Emit;
using Eifg.Kernels;

namespace Eifg.Gpu.Boxes;

/// <summary>Emits a kernel's reading of a <see cref="BoxTable"/>.</summary>
internal sealed class BoxTableView(KernelBuilder kernel, int slot)
{
    private readonly MemoryView table = kernel.View(slot);

    public Value Grid(int axis) => Int(BoxTable.GridAt + axis);

    /// <inheritdoc cref="Backends.Plan.NodeAt"/>
    public Value NodeAt(int axis, Value place) => kernel.Select(
        HasWalls(axis), kernel.Select(2 * place < Grid(axis), 2 * place, 2 * (Grid(axis) - place) - 1), place);

    /// <summary>The inverse of <see cref="NodeAt"/>.</summary>
    public Value PlaceOf(int axis, Value node) =>
        kernel.Select(HasWalls(axis), kernel.Select(node % 2 < 1, node / 2, Grid(axis) - 1 - node / 2), node);

    public Value GrainWidth => Int(Int(BoxTable.ValuesAt));

    public Value PairWidth => Int(Int(BoxTable.ValuesAt) + 1);

    /// <summary>Where a box's own numbers start.</summary>
    public Value ValuesOf(BoxRow box) => Int(Int(BoxTable.ValuesAt) + 2 + box.Index);

    public Value Total(BoxWork work) => Int(BoxTable.TotalsAt + (int)work);

    public BoxRow Row(Value index) => new(table, BoxTable.HeadingLength + index * BoxTable.RowLength, index);

    /// <summary>
    /// The box that a piece of work belongs to, by bisection, and the piece's number within that box.
    /// </summary>
    public (BoxRow Box, Value Piece) Find(Value work, Value piece)
    {
        (Value low, Value high) = (kernel.Variable(0), kernel.Variable(Int(BoxTable.CountAt)));
        kernel.While(() => low + 1 < high, () =>
        {
            Value middle = (low + high) / 2, isBelow = piece < Row(middle).Before(work);
            low.Set(kernel.Select(isBelow, low, middle));
            high.Set(kernel.Select(isBelow, middle, high));
        });
        BoxRow box = Row(low);
        return (box, piece - box.Before(work));
    }

    /// <summary>Emits code for the nodes or modes of one piece of pointwise work, shared among a group.</summary>
    public void ForEachPoint(BoxWork work, Value piece, int threads, Action<BoxRow, Value> body)
    {
        (BoxRow box, Value within) = Find((int)work, piece);
        Value count = work == BoxWork.Modes ? box.Modes : box.Size(0) * box.Size(1) * box.Size(2);
        Value first = within * BoxTable.PointsInAPiece, left = count - first;
        Value points = kernel.Select(left < BoxTable.PointsInAPiece, left, BoxTable.PointsInAPiece);
        kernel.For(kernel.Thread, points, threads, point => body(box, first + point));
    }

    /// <summary>Emits the reading of the number at a place in the table, such as one of a grain's.</summary>
    public Value Number(Value at) => kernel.Primitive(
        nameof(Primitives.FromBits), kernel.Real == typeof(double) ? table[at] : Int(at));

    public Value Int(Value at) => table[at].As(typeof(int));

    private Value HasWalls(int axis) => Int(BoxTable.WallsAt + axis) > 0;
}

/// <summary>One box of a <see cref="BoxTable"/>, in a kernel. Each use of a member emits a load.</summary>
internal sealed class BoxRow(MemoryView table, Value start, Value index)
{
    public Value Index => index;

    public Value Grain => Int(BoxTable.GrainAt) / BoxTable.KindsOfMirrors;

    public Value InWork => table[start + BoxTable.InWorkAt];

    public Value InSpectra => table[start + BoxTable.InSpectraAt];

    /// <summary>The count of modes, which is also the distance from a real part to its imaginary one.</summary>
    public Value Modes => (Size(0) / 2 + 1) * Size(1) * Size(2);

    public Value First(int axis) => Int(BoxTable.FirstAt + axis);

    public Value Size(Value axis) => Int(axis + BoxTable.SizeAt);

    /// <inheritdoc cref="Grids.Box.Nodes"/>
    public Value Nodes(int axis)
    {
        Value size = Size(axis), isMirrored = Int(BoxTable.GrainAt) / (1 << axis) % 2;
        return size - isMirrored * (size / 2);
    }

    public Value StartInProfile(Value axis) => Int(axis + BoxTable.StartsAt);

    /// <summary>The pieces of some <see cref="BoxWork"/> that the boxes before it have.</summary>
    public Value Before(Value work) => Int(work + BoxTable.BeforeAt);

    /// <summary>The plane, row and column of a node or a mode, from its number in the box.</summary>
    public Value[] Split(Value number)
    {
        (Value rows, Value columns) = (Size(1), Size(2));
        Value line = number / columns, plane = line / rows;
        return [plane, line - plane * rows, number - line * columns];
    }

    /// <summary>The whole grid's index of a place in the box.</summary>
    public Value Global(KernelBuilder kernel, int axis, Value place, Value whole)
    {
        Value unwrapped = First(axis) + place;
        return kernel.Select(unwrapped < whole, unwrapped, unwrapped - whole);
    }

    /// <summary>Whether a node of the grid is in the box, and if so its number there.</summary>
    public (Value? IsInside, Value Number) PlaceOf(KernelBuilder kernel, Value[] node, Value[] grid)
    {
        (Value? isInside, Value number) = (null, 0);
        for (int axis = 0; axis < 3; axis++)
        {
            (Value first, Value size) = (First(axis), Size(axis));
            Value place = kernel.Select(node[axis] < first, node[axis] + grid[axis], node[axis]) - first;
            (isInside, number) = (Value.And(isInside, place < Nodes(axis)), number * size + place);
        }
        return (isInside, number);
    }

    private Value Int(Value at) => table[start + at].As(typeof(int));
}
