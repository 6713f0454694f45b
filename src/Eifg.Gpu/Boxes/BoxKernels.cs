using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;

namespace Eifg.Gpu.Boxes;

/// <summary>
/// A kernel that keeps the boxes in order. It takes an array of the fields' type, a <see cref="BoxTable"/>, and more
/// integers on the device.
/// </summary>
internal abstract record BoxKernel(Precision Precision) : IKernelRecipe
{
    public const int ArrayView = 0, TableView = 1, IntegerView = 2, Views = 3;

    /// <summary>The count of results for the host; and for a whole-grid array, where it starts and its pitch.</summary>
    public const int Results = 0, ArrayOffset = 1, Pitch = 2, Integers = 3;

    public const int Numbers = 2;

    protected abstract string Name { get; }

    public KernelCode Emit(DeviceLimits limits)
    {
        var kernel = new KernelBuilder(
            limits, Precision, [KernelBuilder.RealOf(Precision), typeof(long), typeof(long)], Integers, Numbers);
        Emit(kernel, new BoxTableView(kernel, TableView), limits.GroupThreads);
        return kernel.Finish(Name, limits.GroupThreads);
    }

    protected abstract void Emit(KernelBuilder kernel, BoxTableView table, int threads);
}

/// <summary>
/// Moves node values to the table's boxes, from the same rows of a second table. A group takes a piece of the nodes.
/// </summary>
internal sealed record MoveKernel(Precision Precision) : BoxKernel(Precision)
{
    protected override string Name => "box-move";

    protected override void Emit(KernelBuilder kernel, BoxTableView table, int threads)
    {
        (MemoryView array, var sources) = (kernel.View(ArrayView), new BoxTableView(kernel, IntegerView));
        Value[] grid = [table.Grid(0), table.Grid(1), table.Grid(2)];
        table.ForEachPoint(BoxWork.Nodes, kernel.GroupIndex, threads, (box, number) =>
        {
            Value[] node = [.. box.Split(number).Select((place, axis) => box.Global(kernel, axis, place, grid[axis]))];
            BoxRow source = sources.Row(box.Index);
            (Value? isInside, Value place) = source.PlaceOf(kernel, node, grid);
            array[box.InWork + number] =
                kernel.LoadIf(isInside, 1, _ => new(array[source.InWork + place], kernel.Zero))[0].Re;
        });
    }
}

/// <summary>
/// A kernel in which a group takes a box, and each of its threads takes some slices of it: planes, rows or columns. The
/// threads leave a number for each slice, and then combine those into the few that the host reads. These come first
/// among the integers, and the slices' numbers after them.
/// </summary>
internal abstract record SliceKernel(Precision Precision) : BoxKernel(Precision)
{
    protected sealed override void Emit(KernelBuilder kernel, BoxTableView table, int threads)
    {
        (BoxRow box, MemoryView integers) = (table.Row(kernel.GroupIndex), kernel.View(IntegerView));
        Value first = kernel.Long(Results) + box.Before((int)BoxWork.Levels).AsLong() * BoxTable.LevelsInAWord;
        kernel.For(
            kernel.Thread, Slices(box), threads, slice => integers[first + slice] = OfSlice(kernel, table, box, slice));
        kernel.Barrier(ordersGlobalMemory: true);
        Combine(kernel, box, threads, slice => integers[first + slice], integers);
    }

    protected abstract Value Slices(BoxRow box);

    protected abstract Value OfSlice(KernelBuilder kernel, BoxTableView table, BoxRow box, Value slice);

    protected abstract void Combine(
        KernelBuilder kernel, BoxRow box, int threads, Func<Value, Value> ofSlice, MemoryView results);
}

/// <summary>
/// Does a <see cref="Backends.BoxStore.Survey"/>, whose thresholds are the two numbers. It packs the levels as the
/// digits of numbers in base 4, with the first level lowest.
/// </summary>
internal sealed record SurveyKernel(Precision Precision) : SliceKernel(Precision)
{
    protected override string Name => "box-survey";

    protected override Value Slices(BoxRow box) => box.Size(0) + box.Size(1) + box.Size(2);

    // A slice is some stretches of consecutive nodes: one plane, a line of each plane, or a node of each line.
    protected override Value OfSlice(KernelBuilder kernel, BoxTableView table, BoxRow box, Value slice)
    {
        (Value planes, Value rows, Value columns) = (box.Size(0), box.Size(1), box.Size(2));
        Value ByAxis(Value ofPlane, Value ofRow, Value ofColumn) =>
            kernel.Select(slice < planes, ofPlane, kernel.Select(slice < planes + rows, ofRow, ofColumn));
        Value stretch = ByAxis(rows * columns, columns, 1), period = stretch * ByAxis(planes, rows, columns);
        Value first = box.InWork + (slice - ByAxis(0, planes, planes + rows)) * stretch;

        (MemoryView array, Value largest) = (kernel.View(ArrayView), kernel.Variable(kernel.Zero));
        kernel.For(0, planes * rows * columns, period, start => kernel.For(stretch, 1, node =>
        {
            Value size = kernel.Primitive("Abs", array[first + (start + node)]);
            largest.Set(kernel.Select(largest < size, size, largest));
        }));
        return kernel.Select(kernel.Number(1) < largest, 2, kernel.Select(kernel.Number(0) < largest, 1, 0));
    }

    protected override void Combine(
        KernelBuilder kernel, BoxRow box, int threads, Func<Value, Value> ofSlice, MemoryView results)
    {
        const int Digits = BoxTable.LevelsInAWord;
        Value slices = Slices(box);
        kernel.For(kernel.Thread, (slices - 1) / Digits + 1, threads, word =>
        {
            Value packed = kernel.Variable(Value.Constant(typeof(long), 0)), left = slices - word * Digits;
            Value count = kernel.Select(left < Digits, left, Digits);
            kernel.For(count, 1, digit => packed.Set(packed * 4 + ofSlice(word * Digits + count - 1 - digit)));
            results[box.Before((int)BoxWork.Levels) + word] = packed;
        });
    }
}

/// <summary>Counts the nodes of each box at which a whole-grid array holds the box's grain.</summary>
internal sealed record CountKernel(Precision Precision) : SliceKernel(Precision)
{
    protected override string Name => "box-count";

    protected override Value Slices(BoxRow box) => box.Nodes(2);

    protected override Value OfSlice(KernelBuilder kernel, BoxTableView table, BoxRow box, Value slice)
    {
        (MemoryView labels, Value count, Value grain) =
            (kernel.View(ArrayView), kernel.Variable(0), box.Grain.As(kernel.Real));
        Value Stored(int axis, Value place) => table.PlaceOf(axis, box.Global(kernel, axis, place, table.Grid(axis)));
        Value column = kernel.Long(ArrayOffset) + Stored(2, slice);
        kernel.For(box.Nodes(0), 1, plane => kernel.For(box.Nodes(1), 1, row =>
        {
            Value line = Stored(0, plane) * table.Grid(1) + Stored(1, row);
            count.Set(count + kernel.Select(labels[line * kernel.Long(Pitch) + column].IsSame(grain), 1, 0));
        }));
        return count;
    }

    protected override void Combine(
        KernelBuilder kernel, BoxRow box, int threads, Func<Value, Value> ofSlice, MemoryView results) =>
        kernel.If(kernel.Thread < 1, () =>
        {
            Value total = kernel.Variable(Value.Constant(typeof(long), 0));
            kernel.For(Slices(box), 1, slice => total.Set(total + ofSlice(slice)));
            results[box.Index] = total;
        });
}
