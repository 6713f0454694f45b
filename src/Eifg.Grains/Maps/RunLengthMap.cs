using Eifg.Grids;

namespace Eifg.Grains.Maps;

/// <summary>Takes the indices of two runs that touch or overlap, and the number of nodes along which they do.</summary>
internal delegate void RunPair(int first, int second, int length);

/// <summary>
/// A run-length encoding of one integer per node: each line of the grid is stored as runs of equal values. A grain is
/// tens of nodes across, so working on the runs is much faster than working on the nodes.
/// </summary>
/// <param name="Lattice">The nodes.</param>
/// <param name="FirstRuns">The index of each line's first run, followed by the total number of runs.</param>
/// <param name="Ends">For each run, the column after its last node.</param>
/// <param name="Values">Each run's value.</param>
internal sealed record RunLengthMap(Lattice Lattice, int[] FirstRuns, int[] Ends, int[] Values)
{
    /// <summary>The value of nodes that belong to no grain.</summary>
    public const int None = -1;

    public int Count => Ends.Length;

    /// <summary>Encodes the values that a callback gives, one plane at a time.</summary>
    public static RunLengthMap Of(Lattice lattice, Action<int, int[]> fillPlane)
    {
        GlobalShape shape = lattice.Shape;
        int[] firstRuns = new int[lattice.Lines + 1], nodes = new int[shape.Rows * shape.Columns];
        List<int> ends = [], values = [];
        for (int line = 0; line < lattice.Lines; line++)
        {
            (int plane, int row) = Math.DivRem(line, shape.Rows);
            if (row == 0)
                fillPlane(plane, nodes);
            ReadOnlySpan<int> along = nodes.AsSpan(row * shape.Columns, shape.Columns);
            for (int column = 0; column < along.Length; ends.Add(column))
            {
                values.Add(along[column]);
                int length = along[column..].IndexOfAnyExcept(along[column]);
                column = length < 0 ? along.Length : column + length;
            }
            firstRuns[line + 1] = ends.Count;
        }
        return new RunLengthMap(lattice, firstRuns, [.. ends], [.. values]);
    }

    public int Start(int run) => run == 0 || Ends[run - 1] == Lattice.Shape.Columns ? 0 : Ends[run - 1];

    public int Length(int run) => Ends[run] - Start(run);

    /// <summary>The same runs, with each value but <see cref="None"/> looked up in a table.</summary>
    public RunLengthMap Through(int[] table) =>
        this with { Values = Array.ConvertAll(Values, value => value == None ? None : table[value]) };

    /// <summary>How many nodes have each value.</summary>
    public long[] Sizes(int values)
    {
        long[] sizes = new long[values];
        for (int run = 0; run < Count; run++)
        {
            if (Values[run] != None)
                sizes[Values[run]] += Length(run);
        }
        return sizes;
    }

    /// <summary>Visits each pair of a run of this map and a run of another that have nodes in common.</summary>
    public void ForEachOverlap(RunLengthMap other, RunPair visit)
    {
        for (int line = 0; line < Lattice.Lines; line++)
            VisitLinePair(line, other, line, visit);
    }

    /// <summary>
    /// Visits each pair of runs whose nodes are neighbours along an axis, across periodic faces but not walls.
    /// </summary>
    public void ForEachContact(RunPair visit)
    {
        (int planes, int rows, bool[] walls) = (Lattice.Shape.Planes, Lattice.Shape.Rows, Lattice.HasWalls);
        for (int line = 0; line < Lattice.Lines; line++)
        {
            (int first, int end) = (FirstRuns[line], FirstRuns[line + 1]);
            for (int run = first; run < (walls[2] ? end - 1 : end); run++)
                visit(run, run + 1 < end ? run + 1 : first, 1);
            if (rows > 1 && !(walls[1] && (line + 1) % rows == 0))
                VisitLinePair(line, this, (line + 1) % rows == 0 ? line + 1 - rows : line + 1, visit);
            if (planes > 1 && !(walls[0] && line + rows >= Lattice.Lines))
                VisitLinePair(line, this, (line + rows) % Lattice.Lines, visit);
        }
    }

    /// <summary>Decodes consecutive nodes, and converts each value with <paramref name="meaning"/>.</summary>
    public void Expand(long firstNode, Span<double> nodes, Func<int, double> meaning)
    {
        (long line, long start) = Math.DivRem(firstNode, Lattice.Shape.Columns);
        int run = FirstRuns[line], column = (int)start;
        while (Ends[run] <= column)
            run++;
        for (; !nodes.IsEmpty; column = Start(++run))
        {
            int length = Math.Min(Ends[run] - column, nodes.Length);
            nodes[..length].Fill(meaning(Values[run]));
            nodes = nodes[length..];
        }
    }

    private void VisitLinePair(int line, RunLengthMap other, int otherLine, RunPair visit)
    {
        (int mine, int theirs, int columns) = (FirstRuns[line], other.FirstRuns[otherLine], Lattice.Shape.Columns);
        for (int column = 0; column < columns;)
        {
            int end = Math.Min(Ends[mine], other.Ends[theirs]);
            visit(mine, theirs, end - column);
            mine += Ends[mine] == end ? 1 : 0;
            theirs += other.Ends[theirs] == end ? 1 : 0;
            column = end;
        }
    }
}
