using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>The even steps along one axis on which a scan's coordinates lie, although they were rounded.</summary>
/// <param name="First">The least coordinate.</param>
/// <param name="Step">0 if there is only one.</param>
/// <param name="Count">The number of places from the least to the greatest.</param>
internal sealed record ScanAxis(double First, double Step, long Count)
{
    public static ScanAxis Fit(IEnumerable<double> coordinates)
    {
        double[] places = [.. coordinates.Distinct().Order()];
        double span = places[^1] - places[0];

        // Far smaller gaps than the others are the noise of single precision, as in 0.3 and 0.30000001.
        double[] gaps = [.. places.Skip(1).Zip(places, (b, a) => b - a).Where(gap => gap >= 1e-5 * span)];
        if (gaps.Length == 0)
            return new(places[0], 0, 1);
        double usual = gaps.Order().ElementAt((gaps.Length - 1) / 2);
        long steps = gaps.Sum(gap => (long)Math.Round(gap / usual));
        return new(places[0], span / steps, steps + 1);
    }

    /// <summary>Null if the coordinate lies between the steps.</summary>
    public int? IndexOf(double coordinate)
    {
        double steps = Count == 1 ? 0 : (coordinate - First) / Step;
        return Math.Abs(steps - Math.Round(steps)) < 0.3 ? (int)Math.Round(steps) : null;
    }

    /// <summary>The header's step if the coordinates bear it out, since it may have more digits than they.</summary>
    public double? Spacing(double? stated) =>
        stated > 0 && double.IsFinite(stated.Value)
            && (Count == 1 || Math.Abs(stated.Value - Step) < Step * Math.Min(0.02, 0.25 / Count)) ? stated
        : Count == 1 ? null
        : Rounding.ToDigits(Step, 12);
}
