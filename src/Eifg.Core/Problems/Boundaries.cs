using Eifg.Text;

namespace Eifg.Problems;

/// <summary>Checks the `boundary` keys, and gives their meaning as a bit for each axis.</summary>
internal static class Boundaries
{
    /// <summary>The axes with walls.</summary>
    public static int WallsOf(Domain domain) => Axes(Each(domain.Boundary, domain, "domain.boundary"), IsWall);

    /// <summary>The axes along which a field is fixed, and so a sine series.</summary>
    public static int BasisOf(string name, Field field, Domain domain)
    {
        string key = field.Boundary is null ? "domain.boundary" : $"fields.{name}.boundary";
        Boundary[] boundaries = Each(field.Boundary ?? domain.Boundary, domain, key);
        if ((Axes(boundaries, IsWall) ^ WallsOf(domain)) is > 0 and int differing)
        {
            int axis = int.TrailingZeroCount(differing);
            throw new InputException(
                key,
                $"Along {"xyz"[axis]} the domain {(IsWall(boundaries[axis]) ? "is periodic" : "has walls")}, and " +
                "all fields share its nodes. Give one boundary for each axis, or change domain.boundary.");
        }

        int basis = Axes(boundaries, each => each == Boundary.Fixed);
        return domain.Points.Where((points, axis) => points == 1 && basis.HasAxis(axis)).Any()
            ? throw new InputException(key, "An axis of one point cannot have fixed walls. Give it more, or no-flux.")
            : basis;
    }

    /// <summary>As in "no-flux", or "periodic in x, fixed in y".</summary>
    public static string Describe(IReadOnlyList<Boundary> boundaries) => boundaries.Distinct().Count() == 1
        ? Words.Of(boundaries[0])
        : string.Join(", ", boundaries.Select((boundary, axis) => $"{Words.Of(boundary)} in {"xyz"[axis]}"));

    private static bool IsWall(Boundary boundary) => boundary != Boundary.Periodic;

    private static int Axes(Boundary[] boundaries, Func<Boundary, bool> matches) =>
        boundaries.Select((boundary, axis) => matches(boundary) ? 1 << axis : 0).Sum();

    private static Boundary[] Each(IReadOnlyList<Boundary>? given, Domain domain, string key)
    {
        int axes = domain.Points.Count;
        if (given?.All(Enum.IsDefined) == false)
            throw new InputException(key, $"Choose from {string.Join(", ", Enum.GetNames<Boundary>())}.");
        return given is null or [_] ? [.. Enumerable.Repeat(given?[0] ?? Boundary.Periodic, axes)]
            : given.Count == axes ? [.. given]
            : throw new InputException(
                key, $"There are {given.Count} entries, and domain.points has {axes}. Give one, or one for each axis.");
    }
}
