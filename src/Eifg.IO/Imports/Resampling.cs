using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Imports;

/// <summary>
/// Takes a file's values, which have x the fastest, to the nodes of a grid on the same box, which have the last axis
/// the fastest.
/// </summary>
/// <param name="grid">The file's.</param>
/// <param name="points">The nodes along each axis.</param>
/// <param name="walls">Has a bit for each axis with walls.</param>
internal sealed class Resampling(FileGrid grid, IReadOnlyList<int> points, int walls)
{
    /// <summary>Whether each node has a value of its own in the file.</summary>
    public bool IsOneToOne => Enumerable.Range(0, 3).All(axis => Nodes(axis) == grid.Counts[axis]);

    /// <summary>Whether some cell may hold no node.</summary>
    public bool Coarsens => Enumerable.Range(0, 3).Any(axis => Nodes(axis) < grid.Counts[axis]);

    /// <summary>Gives each node the value of the nearest cell.</summary>
    public void Pick(double[] values, Span<double> nodes)
    {
        (int[] xs, int[] ys, int[] zs) = (Nearest(0), Nearest(1), Nearest(2));
        // With y outermost, both sides of the transposition stay within one plane.
        for (int j = 0; j < ys.Length; j++)
        {
            for (int i = 0; i < xs.Length; i++)
            {
                Span<double> line = nodes.Slice((i * ys.Length + j) * zs.Length, zs.Length);
                for (int k = 0; k < zs.Length; k++)
                    line[k] = values[xs[i] + ys[j] + zs[k]];
            }
        }
    }

    /// <summary>The values that <see cref="Pick"/> uses, each once.</summary>
    public IEnumerable<double> Picked(double[] values)
    {
        int[][] offsets = [.. Enumerable.Range(0, 3).Select(axis => Nearest(axis).Distinct().ToArray())];
        return from z in offsets[2] from y in offsets[1] from x in offsets[0] select values[x + y + z];
    }

    /// <summary>Interpolates linearly, round a periodic axis. Next to a wall the last value holds.</summary>
    public void Interpolate(double[] values, Span<double> nodes)
    {
        (Between[] xs, Between[] ys, Between[] zs) = (Neighbours(0), Neighbours(1), Neighbours(2));
        double InLine(Between x, int line) => x.Mix(values[line + x.Low], values[line + x.High]);
        double InPlane(Between x, Between y, int plane) => y.Mix(InLine(x, plane + y.Low), InLine(x, plane + y.High));
        int node = 0;
        foreach (Between x in xs)
        {
            foreach (Between y in ys)
            {
                foreach (Between z in zs)
                    nodes[node++] = z.Mix(InPlane(x, y, z.Low), InPlane(x, y, z.High));
            }
        }
    }

    private int Nodes(int axis) => axis < points.Count ? points[axis] : 1;

    private int Stride(int axis) => grid.Counts.Take(axis).Aggregate(1, (stride, count) => stride * count);

    // Where each node is among the file's values, as a multiple of 1/(2 Nodes) so that ties are exact.
    private IEnumerable<long> Places(int axis)
    {
        (long cells, long nodes, bool hasWalls) = (grid.Counts[axis], Nodes(axis), walls.HasAxis(axis));
        long first = (hasWalls ? cells : 0) - (hasWalls || !grid.IsPointData ? nodes : 0);
        return Enumerable.Range(0, Nodes(axis)).Select(node => first + 2 * node * cells);
    }

    // A node on the face of a cell is in that cell, and one midway between two points takes the first. Either way, a
    // grid that is twice as fine has each value twice.
    private int[] Nearest(int axis)
    {
        int tie = grid.IsPointData && !walls.HasAxis(axis) ? 1 : 0;
        (long nodes, int stride) = (Nodes(axis), Stride(axis));
        return [.. Places(axis).Select(place => Within(axis, (place + nodes - tie) / (2 * nodes)) * stride)];
    }

    private Between[] Neighbours(int axis)
    {
        (long unit, int stride) = (2L * Nodes(axis), Stride(axis));
        return
        [
            .. from place in Places(axis)
               let low = (place + unit) / unit - 1
               select new Between(
                   Within(axis, low) * stride, Within(axis, low + 1) * stride, (double)(place - low * unit) / unit),
        ];
    }

    private int Within(int axis, long index) => (int)(walls.HasAxis(axis)
        ? Math.Clamp(index, 0, grid.Counts[axis] - 1)
        : (index + grid.Counts[axis]) % grid.Counts[axis]);

    private readonly record struct Between(int Low, int High, double Share)
    {
        public double Mix(double low, double high) => low + Share * (high - low);
    }
}
