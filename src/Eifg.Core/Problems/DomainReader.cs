using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>Checks a problem's domain and makes its grid.</summary>
internal static class DomainReader
{
    public static Grid Read(Domain domain, Scope scope)
    {
        int[] points = [.. domain.Points];
        double[] upper = Corner(domain.Upper, "domain.upper");
        double[] lower = domain.Lower is null ? new double[points.Length] : Corner(domain.Lower, "domain.lower");
        double[] lengths = [.. upper.Zip(lower, (high, low) => high - low)];
        if (Array.FindIndex(lengths, length => length <= 0 || !double.IsNormal(length)) is >= 0 and int axis)
        {
            throw new InputException(
                "domain.upper", $"Along {"xyz"[axis]}, the box has no length. Make `upper` exceed `lower`.");
        }

        Grid grid = Grid.Periodic(points, lower, lengths).WithWalls(Boundaries.WallsOf(domain));
        return grid.Shape.Lines <= Limits.Lines
            ? grid
            : throw new InputException(
                "domain.points", $"Two axes together have over {Limits.Lines} points. Use a coarser grid.");

        double[] Corner(IReadOnlyList<Formula> corner, string key) => corner.Count == points.Length
            ? [.. corner.Select(formula => scope.Constant(formula, key))]
            : throw new InputException(
                key,
                $"There are {corner.Count} entries, and domain.points has {points.Length}. Give one for each axis.");
    }

    public static void CheckPoints(IReadOnlyList<int> points)
    {
        if (points.Count is < 1 or > 3)
        {
            throw new InputException(
                "domain.points", $"There are {points.Count} entries. Give 1 to 3, one for each axis.");
        }

        if (points.Any(count => count is < 1 or > Limits.PointsOnAnAxis))
            throw new InputException("domain.points", $"Give each axis from 1 to {Limits.PointsOnAnAxis} points.");
    }
}
