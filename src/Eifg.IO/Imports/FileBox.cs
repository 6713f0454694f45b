using System.Globalization;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Imports;

/// <summary>The box that a file's grid fills.</summary>
internal sealed record FileBox(double[] Lower, double[] Upper)
{
    // Many programs keep a spacing in single precision, or print six digits of it.
    private const double Tolerance = 1e-5;

    public IEnumerable<double> Lengths => Upper.Zip(Lower, (high, low) => high - low);

    /// <summary>The counts, without trailing axes of one cell.</summary>
    public static int[] PointsOf(FileGrid grid) => WithoutTrailingOnes(grid.Counts);

    public static int[] WithoutTrailingOnes(int[] counts) =>
        counts[..Math.Min(counts.Length, Math.Max(1, Array.FindLastIndex(counts, count => count != 1) + 1))];

    /// <summary>
    /// Cells fill the box. Points are its nodes, which between walls are half a spacing inside it. Without a spacing, a
    /// cell is 1 long.
    /// </summary>
    /// <param name="grid">As the file states it.</param>
    /// <param name="axes">How many the box has.</param>
    /// <param name="walls">Has a bit for each axis with walls.</param>
    public static FileBox Of(FileGrid grid, int axes, int walls)
    {
        var box = new FileBox(new double[axes], new double[axes]);
        for (int axis = 0; axis < axes; axis++)
        {
            (double origin, double spacing, int n) = (grid.Origin[axis], grid.Spacing?[axis] ?? 1, grid.Counts[axis]);
            double margin = grid.IsPointData && walls.HasAxis(axis) ? spacing / 2 : 0;
            double lower = box.Lower[axis] = Shortest(origin - margin, each => each + margin == origin);
            box.Upper[axis] = Shortest(lower + n * spacing, each => (each - lower) / n == spacing);
        }
        return box;
    }

    /// <summary>Whether another box is this one, along the axes where a file has more than one value.</summary>
    public bool Matches(FileBox other, IReadOnlyList<int> counts) => Lengths.Index().All(axis =>
        counts[axis.Index] == 1
        || Math.Max(Math.Abs(Lower[axis.Index] - other.Lower[axis.Index]),
            Math.Abs(Upper[axis.Index] - other.Upper[axis.Index])) <= Tolerance * axis.Item);

    /// <summary>As in "[0, 0] to [70.35, 35.35]".</summary>
    public override string ToString() => $"{List(Lower)} to {List(Upper)}";

    public static string List(IEnumerable<double> numbers) =>
        $"[{string.Join(", ", numbers.Select(number => number.ToString("g7", CultureInfo.InvariantCulture)))}]";

    // A snapshot has the spacing of a box, and 49 times 1/49 is not 1. So this finds the corner that was typed.
    private static double Shortest(double corner, Func<double, bool> fits) => Enumerable.Range(1, 15)
        .Select(digits => corner.ToString($"G{digits}", CultureInfo.InvariantCulture))
        .Select(text => double.Parse(text, CultureInfo.InvariantCulture))
        .Concat([corner, Math.BitDecrement(corner), Math.BitIncrement(corner)])
        .FirstOrDefault(fits, corner) + 0.0;
}
