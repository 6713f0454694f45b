using System.Numerics;
using Eifg.Grains.Maps;

namespace Eifg.Grains.Distances;

/// <summary>
/// A grain, and the distance to it in grid spacings. The distance is at most 1 if the two grains have nodes that are
/// neighbours along an axis.
/// </summary>
internal readonly record struct Nearby(int Grain, double Gap);

/// <summary>
/// Finds the grains within a given distance, the reach. The box is divided into buckets that are at least that wide,
/// and each lists the grains in it, so a search needs only the neighbouring buckets.
/// </summary>
internal sealed class Proximity
{
    private readonly Lattice lattice;
    private readonly Vector3 spacing, period;
    private readonly int[] buckets;
    private readonly BoundingTree[] trees;
    private readonly List<int>[] grainsInBucket, bucketsOfGrain;

    public Proximity(GrainMap map, double reach)
    {
        (lattice, Reach) = (map.Lattice, reach);
        spacing = new Vector3(Array.ConvertAll(lattice.RelativeSpacings, spacings => (float)spacings));

        // With twice the length as its period, the way round is never the shorter one between walls.
        period = spacing * new Vector3([.. lattice.Counts.Select((n, axis) => lattice.HasWalls[axis] ? 2f * n : n)]);
        buckets = [.. lattice.Counts.Select((count, axis) => Math.Max(1, count / (lattice.Reach(axis, reach) + 1)))];
        grainsInBucket = [.. Enumerable.Range(0, buckets[0] * buckets[1] * buckets[2]).Select(_ => new List<int>())];
        (trees, bucketsOfGrain) = (new BoundingTree[map.Count], new List<int>[map.Count]);

        Runs = new RunsOfGrains(map);
        var boxes = new Box[map.Runs.Count];
        for (int grain = 0, filled = 0; grain < map.Count; grain++)
        {
            int first = filled;
            bucketsOfGrain[grain] = [];
            foreach (Run run in Runs[grain])
            {
                boxes[filled++] = BoxOf(run);
                Register(grain, run);
            }
            trees[grain] = new BoundingTree(new ArraySegment<Box>(boxes, first, filled - first));
        }
    }

    /// <summary>The search distance, in grid spacings.</summary>
    public double Reach { get; }

    public RunsOfGrains Runs { get; }

    /// <summary>The other grains within reach of a grain, among those that pass a test.</summary>
    public List<Nearby> Near(int grain, Func<int, bool> isWanted) =>
        Near(trees[grain], bucketsOfGrain[grain], other => other != grain && isWanted(other));

    /// <summary>The grains within reach of a run of another map.</summary>
    public List<Nearby> Near(RunLengthMap map, int index, Func<int, bool> isWanted)
    {
        int line = Array.BinarySearch(map.FirstRuns, index) is var at && at >= 0 ? at : ~at - 1;
        var run = Run.Of(map, line, index);
        (int first, int last) = BucketsOf(run);
        return Near(new BoundingTree(new[] { BoxOf(run) }), Enumerable.Range(first, last - first + 1), isWanted);
    }

    private List<Nearby> Near(BoundingTree tree, IEnumerable<int> occupied, Func<int, bool> isWanted)
    {
        HashSet<int> around = [], candidates = [];
        foreach (int bucket in occupied)
            AddAround(bucket, around);
        foreach (int bucket in around)
        {
            foreach (int grain in grainsInBucket[bucket])
            {
                if (isWanted(grain))
                    candidates.Add(grain);
            }
        }
        IEnumerable<Nearby> all =
            candidates.Order().Select(grain => new Nearby(grain, tree.Gap(trees[grain], period, Reach)));
        return [.. all.Where(near => near.Gap < Reach)];
    }

    private void AddAround(int bucket, HashSet<int> around)
    {
        (int line, int column) = Math.DivRem(bucket, buckets[2]);
        (int plane, int row) = Math.DivRem(line, buckets[1]);
        for (int i = 0; i < 27; i++)
        {
            int nextLine = Lattice.Wrap(plane + i / 9 - 1, buckets[0]) * buckets[1]
                + Lattice.Wrap(row + i / 3 % 3 - 1, buckets[1]);
            around.Add(nextLine * buckets[2] + Lattice.Wrap(column + i % 3 - 1, buckets[2]));
        }
    }

    private void Register(int grain, Run run)
    {
        for ((int bucket, int last) = BucketsOf(run); bucket <= last; bucket++)
        {
            if (grainsInBucket[bucket] is [.., int latest] && latest == grain)
                continue;
            grainsInBucket[bucket].Add(grain);
            bucketsOfGrain[grain].Add(bucket);
        }
    }

    private (int First, int Last) BucketsOf(Run run)
    {
        int Along(int axis, int node) => (int)((long)node * buckets[axis] / lattice.Counts[axis]);
        int line = (Along(0, run.Plane) * buckets[1] + Along(1, run.Row)) * buckets[2];
        return (line + Along(2, run.Start), line + Along(2, run.End - 1));
    }

    private Box BoxOf(Run run) =>
        new(spacing * new Vector3(run.Plane, run.Row, run.Start),
            spacing * new Vector3(run.Plane, run.Row, run.End - 1));
}
