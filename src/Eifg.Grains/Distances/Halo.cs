using Eifg.Grains.Maps;

namespace Eifg.Grains.Distances;

/// <summary>Finds the nodes within a distance of a grain, by sweeping a ball along each of its runs.</summary>
internal sealed class Halo(Lattice lattice)
{
    // The stretches that the ball covers on a line mostly overlap, so each line keeps one open stretch and extends it.
    // Until it is closed, that stretch may reach past the ends of the periodic box.
    private readonly (int Start, int End)[] growing = new (int, int)[lattice.Lines];
    private readonly List<int> touched = [];
    private readonly List<(int Line, int Start, int End)> stretches = [];
    private readonly int planes = lattice.Counts[0], rows = lattice.Counts[1], columns = lattice.Counts[2];

    /// <summary>Returns the nodes within the distance, as stretches of lines that do not overlap.</summary>
    public List<(int Line, int Start, int End)> Around(ReadOnlySpan<Run> runs, double spacings)
    {
        (int Plane, int Row, int Columns)[] ball = [.. Ball(spacings)];
        foreach (Run run in runs)
        {
            foreach ((int plane, int row, int half) in ball)
            {
                if (lattice.IsBeyondWall(0, run.Plane + plane) || lattice.IsBeyondWall(1, run.Row + row))
                    continue;
                int line = Lattice.Wrap(run.Plane + plane, planes) * rows + Lattice.Wrap(run.Row + row, rows);
                Add(line, run.Start - half, run.End + half);
            }
        }
        touched.ForEach(Close);
        touched.Clear();
        return Joined();
    }

    private IEnumerable<(int Plane, int Row, int Columns)> Ball(double spacings) =>
        from plane in Enumerable.Range(-lattice.Reach(0, spacings), 2 * lattice.Reach(0, spacings) + 1)
        from row in Enumerable.Range(-lattice.Reach(1, spacings), 2 * lattice.Reach(1, spacings) + 1)
        let offLine = double.Hypot(plane * lattice.RelativeSpacings[0], row * lattice.RelativeSpacings[1])
        where offLine <= spacings
        select (plane, row, lattice.Reach(2, Math.Sqrt(spacings * spacings - offLine * offLine)));

    private void Add(int line, int start, int end)
    {
        if (lattice.HasWalls[2])
            (start, end) = (Math.Max(start, 0), Math.Min(end, columns));
        ref (int Start, int End) stretch = ref growing[line];
        if (stretch.Start == stretch.End)
        {
            touched.Add(line);
            stretch = (start, end);
            return;
        }
        int shift = start > stretch.End ? -columns : end < stretch.Start ? columns : 0;
        if (start + shift <= stretch.End && end + shift >= stretch.Start)
        {
            stretch = (Math.Min(stretch.Start, start + shift), Math.Max(stretch.End, end + shift));
            return;
        }
        Close(line);
        stretch = (start, end);
    }

    private void Close(int line)
    {
        int start = Lattice.Wrap(growing[line].Start, columns);
        int end = start + Math.Min(growing[line].End - growing[line].Start, columns);
        stretches.Add((line, start, Math.Min(end, columns)));
        if (end > columns)
            stretches.Add((line, 0, end - columns));
        growing[line] = default;
    }

    private List<(int Line, int Start, int End)> Joined()
    {
        stretches.Sort();
        List<(int Line, int Start, int End)> joined = [];
        foreach ((int line, int start, int end) in stretches)
        {
            if (joined is [.., var last] && last.Line == line && last.End >= start)
                joined[^1] = last with { End = Math.Max(last.End, end) };
            else
                joined.Add((line, start, end));
        }
        stretches.Clear();
        return joined;
    }
}
