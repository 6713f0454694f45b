namespace Eifg.Grains.Maps;

/// <summary>
/// A Voronoi tessellation: each node belongs to the nearest of some random seeds, across periodic faces but not across
/// walls. Grains are numbered from 1, in the order of their seeds.
/// </summary>
internal sealed class Voronoi
{
    // The first search radius around each seed, in radii of a grain of the mean volume. In 3D, about one node in a
    // million is further than this from every seed.
    private const double FirstReach = 2.4;

    private readonly Lattice lattice;
    private readonly double[][] seeds;
    private readonly double[] nearest;
    private double reach;

    private Voronoi(Lattice lattice, int grains, RandomNodes random)
    {
        this.lattice = lattice;
        seeds = [.. Enumerable.Range(0, grains).Select(grain => Seed(grain, random))];
        nearest = new double[lattice.Counts[1] * lattice.Counts[2]];
        reach = FirstReach * lattice.Radius((double)lattice.Shape.Nodes / grains) / lattice.Spacing;
    }

    public static RunLengthMap Labels(Lattice lattice, int grains, RandomNodes random) =>
        RunLengthMap.Of(lattice, new Voronoi(lattice, grains, random).FillPlane);

    // A seed's coordinates are drawn as fractions of the user's axes, so that a finer grid has the same grains. They
    // are counted from node 0, which is half a cell from a wall.
    private double[] Seed(int grain, RandomNodes random)
    {
        double[] place = new double[3];
        foreach (int axis in lattice.Axes)
        {
            place[lattice.StoredAs(axis)] =
                random.Uniform(3L * grain + axis) * lattice.Grid.Points[axis] - (lattice.Grid.HasWalls(axis) ? 0.5 : 0);
        }
        return place;
    }

    // Each node goes to the nearest seed within the search radius. If some node has none, the radius is increased and
    // the plane is filled again.
    private void FillPlane(int plane, int[] nodes)
    {
        for (; ; reach *= 1.25)
        {
            Array.Fill(nearest, reach * reach);
            Array.Clear(nodes);
            for (int grain = 0; grain < seeds.Length; grain++)
                Claim(grain, plane, nodes);
            if (!nodes.AsSpan().Contains(0))
                return;
        }
    }

    private void Claim(int grain, int plane, int[] nodes)
    {
        (double[] seed, int[] counts) = (seeds[grain], lattice.Counts);
        double apart = Math.Abs(plane - seed[0]);
        double ofPlane = Square(0, lattice.HasWalls[0] ? apart : Math.Min(apart, counts[0] - apart));
        if (ofPlane >= reach * reach)
            return;
        for ((int row, int lastRow) = Within(1, seed[1], ofPlane); row <= lastRow; row++)
        {
            double ofLine = ofPlane + Square(1, row - seed[1]);
            int line = Lattice.Wrap(row, counts[1]) * counts[2];
            for ((int column, int last) = Within(2, seed[2], ofLine); column <= last; column++)
            {
                double squared = ofLine + Square(2, column - seed[2]);
                int node = line + Lattice.Wrap(column, counts[2]);
                if (squared < nearest[node])
                    (nearest[node], nodes[node]) = (squared, grain + 1);
            }
        }
    }

    // The range of nodes along an axis that are within the search radius, given the squared distance along the earlier
    // axes. Indices are not wrapped: each is that of the periodic image nearest to the seed.
    private (int First, int Last) Within(int axis, double centre, double squaredSoFar)
    {
        double left = Math.Sqrt(Math.Max(0, reach * reach - squaredSoFar)) / lattice.RelativeSpacings[axis];
        if (lattice.HasWalls[axis])
        {
            return (
                (int)Math.Max(Math.Ceiling(centre - left), 0),
                (int)Math.Min(Math.Floor(centre + left), lattice.Counts[axis] - 1));
        }
        double half = Math.Min(left, lattice.Counts[axis] / 2.0);
        return ((int)Math.Ceiling(centre - half), (int)Math.Floor(centre + half));
    }

    private double Square(int axis, double nodes) =>
        nodes * lattice.RelativeSpacings[axis] * (nodes * lattice.RelativeSpacings[axis]);
}
