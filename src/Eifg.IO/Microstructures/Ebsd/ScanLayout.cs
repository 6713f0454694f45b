using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>One line of a scan.</summary>
internal readonly record struct ScanRow(int Line, double X, double Y, double Z, ScanPoint Point)
{
    public double this[int axis] => axis == 0 ? X : axis == 1 ? Y : Z;
}

/// <summary>Finds a scan's grid from the coordinates of its points, since headers are often wrong or missing.</summary>
internal static class ScanLayout
{
    // A cropped scan lacks some points, but a stray coordinate must not make a huge grid.
    private const int MostSitesPerPoint = 32;

    /// <param name="rows">In any order. Sites that have none are unindexed.</param>
    /// <param name="steps">The header's along x, y and z.</param>
    /// <param name="unit">That of the coordinates.</param>
    /// <param name="classOf">Gives a phase's symmetry.</param>
    public static Scan Of(List<ScanRow> rows, double?[] steps, string unit, Func<int, LaueClass?> classOf)
    {
        if (rows.Count == 0)
            throw new InvalidDataException("has no points. Copy or export it again.");
        RequireAll(rows, row => Math.Abs(row.X) + Math.Abs(row.Y) + Math.Abs(row.Z) < 1e30, "a wild coordinate");
        RequireAll(rows, row => row.Point.Phase == 0 || row.Point.Angles.AreFinite(), "angles that are not finite");
        ScanAxis[] axes = [.. Enumerable.Range(0, 3).Select(axis => ScanAxis.Fit(rows.Select(row => row[axis])))];
        if ((double)axes[0].Count * axes[1].Count * axes[2].Count > MostSitesPerPoint * (double)rows.Count)
            throw Irregular($"its {rows.Count} points are strewn over {axes[0].Count} x {axes[1].Count} places");
        int[] counts = FileChecks.Counts(axes[0].Count, axes[1].Count, axes[2].Count);
        int Index(ScanRow row, int axis) =>
            axes[axis].IndexOf(row[axis]) ?? throw Irregular($"the point in line {row.Line} lies between the steps");
        int Parity(ScanRow row) => (Index(row, 0) + Index(row, 1)) % 2;
        int parity = Parity(rows[0]);
        bool isHexagonal = counts[0] > 1 && counts[1] > 1 && rows.TrueForAll(row => Parity(row) == parity);

        var points = new ScanPoint[counts[0] * counts[1] * counts[2]];
        bool[] isTaken = new bool[points.Length];
        foreach (ScanRow row in rows)
        {
            int site = Index(row, 0) + counts[0] * (Index(row, 1) + counts[1] * Index(row, 2));
            if (isTaken[site])
                throw Irregular($"line {row.Line} has the coordinates of an earlier line");
            (points[site], isTaken[site]) = (row.Point.Phase == 0 ? default : row.Point, true);
        }
        bool IsMissing(int site) =>
            !isTaken[site] && (!isHexagonal || (site % counts[0] + site / counts[0] % counts[1]) % 2 == parity);
        if (Enumerable.Range(0, points.Length).FirstOrDefault(IsMissing, -1) > Array.LastIndexOf(isTaken, true))
            throw new InvalidDataException($"is cut short after line {rows[^1].Line}. Copy or export it again.");

        double?[] spacing = [.. axes.Select((axis, i) => axis.Spacing(steps[i] / (isHexagonal && i == 0 ? 2 : 1)))];
        double other = (isHexagonal ? 2 : 1) * (spacing[0] ?? spacing[1] ?? 1);
        var grid = new ScanGrid(counts, [.. spacing.Select(step => step ?? other)], isHexagonal);
        if (isHexagonal && grid.Spacing[1] / grid.Spacing[0] is not (> 0.5 and < 4))
            throw Irregular("its rows are staggered, but far from hexagonal");
        double[] corner = [.. axes.Zip(grid.Squared.Spacing, (axis, step) => axis.First - step / 2)];
        corner[2] = counts[2] > 1 ? corner[2] : 0;
        return new Scan(grid, points, corner, unit, classOf);
    }

    private static void RequireAll(List<ScanRow> rows, Predicate<ScanRow> isSound, string fault)
    {
        int unsound = rows.FindIndex(row => !isSound(row));
        if (unsound >= 0)
            throw Damage.Of($"line {rows[unsound].Line} has {fault}");
    }

    private static InvalidDataException Irregular(string why) =>
        new($"is no scan on a square or hexagonal grid: {why}. Export the whole map again.");
}
