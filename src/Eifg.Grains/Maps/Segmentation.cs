using Eifg.Crystals;

namespace Eifg.Grains.Maps;

/// <summary>A point of a scan. The default is one that was not indexed.</summary>
/// <param name="Phase">From 1, or 0 if it was not indexed.</param>
/// <param name="Angles">Its orientation.</param>
internal readonly record struct ScanPoint(int Phase, BungeAngles Angles);

/// <summary>
/// The grains of a scan: neighbouring points are in one if they have the same phase and a small misorientation.
/// </summary>
internal sealed class Segmentation
{
    private readonly ScanPoint[] points;
    private readonly Func<int, CrystalSymmetry> symmetryOf;

    // Each site's grain, as 1 more than the grain's first site; or 0.
    private readonly int[] grains;

    /// <param name="grid">The scan's own.</param>
    /// <param name="points">One for each site.</param>
    /// <param name="symmetryOf">Gives a phase's symmetry.</param>
    /// <param name="threshold">The least misorientation of a boundary, in degrees.</param>
    /// <param name="leastPoints">A smaller grain's points count as unindexed.</param>
    public Segmentation(
        ScanGrid grid, ScanPoint[] points, Func<int, CrystalSymmetry> symmetryOf, double threshold, int leastPoints)
    {
        (Grid, this.points, this.symmetryOf) = (grid, points, symmetryOf);
        grains = Roots(threshold);
        int[] sizes = new int[grains.Length];
        foreach (int root in grains)
            sizes[root]++;
        for (int site = 0; site < grains.Length; site++)
            grains[site] = points[site].Phase == 0 || sizes[grains[site]] < leastPoints ? 0 : grains[site] + 1;
    }

    public bool IsEmpty => !grains.AsSpan().ContainsAnyExcept(0);

    /// <summary>The phases of the grains.</summary>
    public IEnumerable<int> Phases =>
        points.Where((_, site) => grains[site] == site + 1).Select(point => point.Phase).Distinct();

    private ScanGrid Grid { get; }

    /// <summary>
    /// The labels on <see cref="ScanGrid.Squared"/>, from 1 in the order in which they occur, and each grain's mean
    /// orientation over its own points. The scan must not be empty.
    /// </summary>
    /// <param name="fills">Whether points outside grains join the nearest. If not, their label is 0.</param>
    public (int[] Labels, Dictionary<int, BungeAngles> Orientations) Map(bool fills)
    {
        int[] labels = [.. grains], numbers = new int[grains.Length + 1];
        if (fills && labels.Contains(0))
            NearestLabels.Fill(labels, Grid);
        if (Grid.IsHexagonal)
        {
            (int line, int x) = Math.DivRem(grains.AsSpan().IndexOfAnyExcept(0), Grid.Counts[0]);
            labels = Grid.OnSquares(labels, parity: (x + line % Grid.Counts[1]) % 2);
        }
        int count = 0;
        foreach (ref int label in labels.AsSpan())
        {
            if (label != 0 && numbers[label] == 0)
                numbers[label] = ++count;
            label = numbers[label];
        }
        var means = new MeanOrientations();
        foreach ((int site, ScanPoint point) in points.Index())
        {
            if (numbers[grains[site]] != 0)
                means.Add(numbers[grains[site]], point.Angles, symmetryOf(point.Phase));
        }
        return (labels, means.ByLabel());
    }

    private int[] Roots(double threshold)
    {
        Orientation[] orientations = Array.ConvertAll(points, point => Orientation.Of(point.Angles));
        var sets = new DisjointSets(points.Length);
        Grid.ForEachContact((a, b) =>
        {
            if (points[a].Phase == 0 || points[a].Phase != points[b].Phase || sets.Root(a) == sets.Root(b))
                return;
            if (symmetryOf(points[a].Phase).Misorientation(orientations[a], orientations[b]) < threshold)
                sets.Join(a, b);
        });
        return [.. Enumerable.Range(0, points.Length).Select(sets.Root)];
    }
}
