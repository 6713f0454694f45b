namespace Eifg.Grains.Maps;

/// <summary>One grain, in the user's units and order of axes.</summary>
/// <param name="Number">Its label.</param>
/// <param name="Volume">Its volume, or its area in 2D.</param>
/// <param name="Radius">The radius of the sphere or circle of that volume.</param>
/// <param name="Centroid">It is inside the box, even if the grain crosses a periodic boundary.</param>
/// <param name="Neighbours">The numbers of the grains that it touches, in order.</param>
internal sealed record Grain(int Number, double Volume, double Radius, double[] Centroid, int[] Neighbours);

/// <summary>Measures each grain of a map.</summary>
internal static class GrainTable
{
    public static Grain[] Of(GrainMap map)
    {
        var runs = new RunsOfGrains(map);
        ILookup<int, int> neighbours = Contacts(map.Runs).ToLookup(pair => pair.Grain, pair => map.Numbers[pair.Other]);
        return
        [
            .. map.Sizes.Select((size, grain) => new Grain(
                map.Numbers[grain],
                size * map.Lattice.NodeVolume,
                map.Lattice.Radius(size),
                Centroid(map.Lattice, runs[grain]),
                [.. neighbours[grain].Order()])),
        ];
    }

    private static HashSet<(int Grain, int Other)> Contacts(RunLengthMap map)
    {
        HashSet<(int, int)> pairs = [];
        map.ForEachContact((first, second, _) =>
        {
            (int a, int b) = (map.Values[first], map.Values[second]);
            if (a != b && a != RunLengthMap.None && b != RunLengthMap.None && pairs.Add((a, b)))
                pairs.Add((b, a));
        });
        return pairs;
    }

    private static double[] Centroid(Lattice lattice, ReadOnlySpan<Run> runs)
    {
        double[] centroid = [.. lattice.Grid.Axes.Select(axis => axis.Position(0))];
        foreach (int axis in lattice.Axes)
        {
            int stored = lattice.StoredAs(axis);
            long[] profile = new long[lattice.Counts[stored]];
            foreach ((int plane, int row, int start, int end) in runs)
            {
                if (stored < 2)
                    profile[stored == 0 ? plane : row] += end - start;
                for (int column = start; stored == 2 && column < end; column++)
                    profile[column]++;
            }
            double mean = lattice.HasWalls[stored] ? Mean(profile) : PeriodicMean(profile);
            centroid[axis] += mean * lattice.Grid.Spacing(axis);
        }
        return centroid;
    }

    private static double Mean(long[] profile) => profile.Select((nodes, i) => (double)nodes * i).Sum() / profile.Sum();

    // The mean position on a periodic axis depends on where the axis is cut. This takes the cut that gives the least
    // variance, which lies outside any grain that does not span the box.
    private static double PeriodicMean(long[] profile)
    {
        double count = profile.Length, total = profile.Sum(), sum = 0, squares = 0;
        for (int i = 0; i < profile.Length; i++)
            (sum, squares) = (sum + (double)profile[i] * i, squares + (double)profile[i] * i * i);
        (double Variance, double Mean) best = (double.PositiveInfinity, 0);
        for (int cut = 0; cut < profile.Length; cut++)
        {
            double mean = sum / total, variance = squares / total - mean * mean;
            if (variance < best.Variance - 1e-6)
                best = (variance, mean);
            (sum, squares) = (sum + profile[cut] * count, squares + profile[cut] * count * (2 * cut + count));
        }
        return best.Mean % count;
    }
}
