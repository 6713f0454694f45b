using Eifg.Grains.Assignment;
using Eifg.Grains.Distances;
using Eifg.Grains.Maps;
using Eifg.Grains.Tracking;
using Eifg.Grids;
using Eifg.Testing;

namespace Eifg.Tests.Grains;

/// <summary>The work on runs against the same work done node by node, on boxes with uneven spacings.</summary>
[TestFixture(new[] { 50 }, 6, 0b0)]
[TestFixture(new[] { 50 }, 6, 0b1)]
[TestFixture(new[] { 37, 44 }, 25, 0b00)]
[TestFixture(new[] { 37, 44 }, 25, 0b11)]
[TestFixture(new[] { 3, 90 }, 9, 0b00)]
[TestFixture(new[] { 3, 90 }, 9, 0b01)]
[TestFixture(new[] { 13, 11, 18 }, 30, 0b000)]
[TestFixture(new[] { 13, 11, 18 }, 30, 0b010)]
[TestFixture(new[] { 13, 11, 18 }, 30, 0b111)]
public sealed class GrainGeometryTests
{
    private static readonly RandomNodes Seeds = new(7, "eta", 0, 0);

    private readonly int grains;
    private readonly int[] points, grainOfNode;
    private readonly double[] spacings;
    private readonly int[][] nodes;
    private readonly Lattice lattice;
    private readonly GrainMap map;

    public GrainGeometryTests(int[] points, int grains, int walls)
    {
        (this.points, this.grains, nodes) = (points, grains, [.. FanChen.Nodes(points)]);
        spacings = [.. new[] { 1, 0.7, 0.85 }.Take(points.Length)];
        lattice = new Lattice(
            Grid.Periodic(points, new double[points.Length], [.. points.Zip(spacings, (count, h) => count * h)])
                .WithWalls(walls));
        map = GrainMap.OfNumbers(Voronoi.Labels(lattice, grains, Seeds));
        double[] values = new double[nodes.Length];
        map.Runs.Expand(0, values, grain => grain);
        grainOfNode = Array.ConvertAll(values, grain => (int)grain);
    }

    [Test]
    public void EachNodeBelongsToTheNearestSeed()
    {
        double[][] seeds = [.. Enumerable.Range(0, grains)
            .Select(seed => points
                .Select((count, axis) => count * Seeds.Uniform(3 * seed + axis) - (HasWalls(axis) ? 0.5 : 0))
                .ToArray())];
        IEnumerable<int> nearest =
            nodes.Select(node => 1 + seeds.Index().MinBy(seed => Distance(node, axis => seed.Item[axis])).Index);
        Assert.That(grainOfNode.Select(grain => map.Numbers[grain]), Is.EqualTo(nearest));
    }

    [Test]
    public void GapsAreThoseBetweenTheNearestNodes()
    {
        const double Reach = 6;
        var proximity = new Proximity(map, Reach);
        foreach (int grain in Enumerable.Range(0, 5))
        {
            var found = proximity.Near(grain, _ => true).ToDictionary(near => near.Grain, near => near.Gap);
            foreach (IGrouping<int, double> other in DistancesFrom(grain).Index()
                .GroupBy(node => grainOfNode[node.Index], node => node.Item))
            {
                double exact = other.Key == grain ? Reach : Math.Min(other.Min(), Reach);
                Assert.That(found.GetValueOrDefault(other.Key, Reach), Is.InRange(exact - 1e-4, 1.09 * exact));
            }
        }
    }

    [Test]
    public void TransfersCoverTheNodesWithinEachMarginOnce()
    {
        Move[] moves =
            [.. Enumerable.Range(0, 6).Select(grain => new Move(grain, grain, 4095 - grain, 0.41 + 0.93 * grain))];
        var transfers = new Transfers(lattice, new RunsOfGrains(map), moves);
        double[][] layers = [.. Enumerable.Range(0, transfers.Layers + 1).Select(_ => new double[nodes.Length])];
        foreach ((int layer, double[] values) in layers.Index())
        {
            transfers.Layer(layer)(0, values.AsSpan(0, 23));
            transfers.Layer(layer)(23, values.AsSpan(23));
        }
        foreach (Move move in moves)
        {
            IEnumerable<int> covers =
                nodes.Select((_, node) => layers.Count(layer => layer[node] == GrainPlan.Transfer(move.From, move.To)));
            Assert.That(
                covers, Is.EqualTo(DistancesFrom(move.Grain).Select(distance => distance <= move.Margin ? 1 : 0)));
        }
        Assert.That(layers[^1], Is.All.EqualTo(GrainPlan.NoTransfer));
    }

    [Test]
    public void NeighboursAreTheGrainsOneNodeAway()
    {
        int Next(int node, int axis, int by) => points.Index().Aggregate(
            0, (index, each) =>
                index * each.Item + (nodes[node][each.Index] + (each.Index == axis ? by + each.Item : 0)) % each.Item);

        foreach ((int index, Grain grain) in GrainTable.Of(map).Index())
        {
            IEnumerable<int> beside =
                from node in NodesOf(index)
                from axis in Enumerable.Range(0, points.Length)
                from step in new[] { -1, 1 }
                where !HasWalls(axis) || (nodes[node][axis] + step >= 0 && nodes[node][axis] + step < points[axis])
                select map.Numbers[grainOfNode[Next(node, axis, step)]];
            Assert.That(grain.Neighbours, Is.EqualTo(beside.Except([grain.Number]).Order()));
            Assert.That(
                grain.Volume, Is.EqualTo(NodesOf(index).Length * spacings.Aggregate((a, b) => a * b)).Within(1e-9));
        }
    }

    [Test]
    public void OneValueAtBothEndsOfAnAxisIsTwoPiecesBetweenWalls()
    {
        for (int axis = 0; axis < points.Length; axis++)
        {
            int[] values = [.. nodes.Select(node => node[axis] == 0 || node[axis] == points[axis] - 1 ? 0 : 1)];
            var ends = RunLengthMap.Of(
                lattice, (plane, some) => values.AsSpan(plane * some.Length, some.Length).CopyTo(some));
            Assert.That(new ConnectedComponents(ends).Count, Is.EqualTo(HasWalls(axis) ? 3 : 2));
            if (HasWalls(axis))
            {
                Assert.That(
                    GrainTable.Of(GrainMap.OfNumbers(ends))[0].Centroid[axis],
                    Is.EqualTo(points[axis] * spacings[axis] / 2).Within(1e-9));
            }
        }
    }

    [Test]
    public void APackedMapComesBackAndADamagedOneIsRefused()
    {
        byte[] packed = PackedGrains.Pack(map.On([.. map.Numbers.Select(number => number % 3)]));
        GrainMap unpacked = PackedGrains.Unpack(packed, lattice, 3);
        Assert.That(unpacked.Runs.Values, Is.EqualTo(map.Runs.Values));
        Assert.That(unpacked.Runs.Ends, Is.EqualTo(map.Runs.Ends));
        Assert.That(unpacked.Numbers.Select((_, grain) => unpacked.MemberOf(grain)),
            Is.EqualTo(map.Numbers.Select(number => number % 3)));

        Assert.Throws<InvalidDataException>(() => PackedGrains.Unpack(packed, lattice, 2));
        for (int length = 0; length < packed.Length / 2; length += 3)
            Assert.Throws<InvalidDataException>(() => PackedGrains.Unpack(packed[..length], lattice, 3));
    }

    private bool HasWalls(int axis) => lattice.Grid.HasWalls(axis);

    private int[] NodesOf(int grain) =>
        [.. Enumerable.Range(0, nodes.Length).Where(node => grainOfNode[node] == grain)];

    private double[] DistancesFrom(int grain)
    {
        int[] own = NodesOf(grain);
        return Array.ConvertAll(nodes, node => own.Min(other => Distance(node, axis => nodes[other][axis])));
    }

    private double Distance(int[] node, Func<int, double> place)
    {
        double squared = 0;
        for (int axis = 0; axis < points.Length; axis++)
        {
            double apart = Math.Abs(node[axis] - place(axis));
            double length = spacings[axis] * (HasWalls(axis) ? apart : Math.Min(apart, points[axis] - apart));
            squared += length * length;
        }
        return Math.Sqrt(squared);
    }
}
