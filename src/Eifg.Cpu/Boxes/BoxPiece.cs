using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>Consecutive indices along an axis that are in a box, counted in the box and in the whole grid.</summary>
internal readonly record struct Overlap(int InBox, int InGrid, int Count)
{
    public IndexRange Range => new(InGrid, Count);

    public int End => InGrid + Count;

    /// <summary>
    /// The part of some nodes, from a first index on, that is within a range. The count is 0 or less if there is none.
    /// A box that crosses the grid's face has a second part, whose first index is less by the grid's length.
    /// </summary>
    public static Overlap Of(int first, int nodes, IndexRange range)
    {
        int from = Math.Max(first, range.First);
        return new Overlap(from - first, from, Math.Min(first + nodes, range.First + range.Count) - from);
    }
}

/// <summary>Nodes of a box that are consecutive along each axis, both in the box and in the whole grid.</summary>
internal readonly record struct BoxPiece(Overlap Planes, Overlap Rows, Overlap Columns)
{
    /// <summary>A box that crosses a corner of the grid has this many.</summary>
    public const int Most = 8;

    /// <summary>Lists the pieces of a box within some ranges of the grid, and returns their count.</summary>
    public static int List(
        in Box box, Triple grid, IndexRange planes, IndexRange rows, IndexRange columns, Span<BoxPiece> pieces)
    {
        (int count, Triple first) = (0, box.First);
        for (int plane = first.Plane; plane + box.Nodes(0) > 0; plane -= grid.Plane)
        {
            var inPlanes = Overlap.Of(plane, box.Nodes(0), planes);
            for (int row = first.Row; inPlanes.Count > 0 && row + box.Nodes(1) > 0; row -= grid.Row)
            {
                var inRows = Overlap.Of(row, box.Nodes(1), rows);
                for (int column = first.Column; inRows.Count > 0 && column + box.Nodes(2) > 0; column -= grid.Column)
                {
                    if (Overlap.Of(column, box.Nodes(2), columns) is { Count: > 0 } inColumns)
                        pieces[count++] = new BoxPiece(inPlanes, inRows, inColumns);
                }
            }
        }
        return count;
    }
}
