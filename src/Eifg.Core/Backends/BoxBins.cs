using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>
/// For each bin of the whole grid, the boxes that reach into it. They are listed in the order of their grains, so a
/// sum over them has the same bits however the bins are shared among threads.
/// </summary>
internal sealed class BoxBins
{
    private readonly Triple grid, bin, counts;

    /// <param name="boxes">In the order of their grains.</param>
    /// <param name="grid">The whole grid's nodes.</param>
    /// <param name="bin">A bin's nodes. The last bin along an axis may have fewer.</param>
    public BoxBins(IReadOnlyList<PlacedBox> boxes, Triple grid, Triple bin)
    {
        (this.grid, this.bin, counts) = (grid, bin, Counts(grid, bin));
        Firsts = new int[counts.Product + 1];
        ForEachPair(boxes, (number, _) => Firsts[number + 1]++);
        for (int number = 1; number < Firsts.Length; number++)
            Firsts[number] += Firsts[number - 1];

        Boxes = new int[Firsts[^1]];
        int[] next = [.. Firsts];
        ForEachPair(boxes, (number, box) => Boxes[next[number]++] = box);
    }

    /// <summary>Where each bin's list starts in <see cref="Boxes"/>, and then where the last one ends.</summary>
    public int[] Firsts { get; }

    /// <summary>The lists, of indices of boxes.</summary>
    public int[] Boxes { get; }

    public ReadOnlySpan<int> this[int number] => Boxes.AsSpan(Firsts[number]..Firsts[number + 1]);

    /// <summary>The bins along each axis. They are numbered as nodes are, with the columns last.</summary>
    public static Triple Counts(Triple grid, Triple bin) => Triple.Of(axis => (grid[axis] - 1) / bin[axis] + 1);

    /// <summary>Visits the number of each bin that a box reaches into.</summary>
    public void ForEachBinOf(Box box, Action<int> visit)
    {
        var first = Triple.Of(axis => box.First[axis] / bin[axis]);
        var spanned = Triple.Of(axis => Math.Min(counts[axis], LastBin(box, axis) - first[axis] + 1));
        for (int plane = first.Plane; plane < first.Plane + spanned.Plane; plane++)
        {
            for (int row = first.Row; row < first.Row + spanned.Row; row++)
            {
                int line = plane % counts.Plane * counts.Row + row % counts.Row;
                for (int column = first.Column; column < first.Column + spanned.Column; column++)
                    visit(line * counts.Column + column % counts.Column);
            }
        }
    }

    private void ForEachPair(IReadOnlyList<PlacedBox> boxes, Action<int, int> visit)
    {
        for (int index = 0; index < boxes.Count; index++)
            ForEachBinOf(boxes[index].Box, number => visit(number, index));
    }

    // Beyond the grid's face, the count goes on through a second copy of the bins.
    private int LastBin(Box box, int axis)
    {
        int last = box.First[axis] + box.Nodes(axis) - 1;
        return last < grid[axis] ? last / bin[axis] : counts[axis] + (last - grid[axis]) / bin[axis];
    }
}
