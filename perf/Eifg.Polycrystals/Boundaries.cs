using Eifg.Testing;

namespace Eifg.Polycrystals;

/// <summary>Boundaries that differ: how near they are to theory, and what they cost.</summary>
internal static class Boundaries
{
    // Most pairs share these values, as most boundaries are high-angle ones.
    private const string Energy = "0.6 + 0.4*min(misorientation/15, 1)";
    private const string Speed = "1 - 0.9*exp(-5*(misorientation/15)^4)";

    private const string Unlike = "0.8 + misorientation/320";

    public static IEnumerable<Figure> Laws(Backend backend)
    {
        foreach (double mobility in (double[])[0.5, 0.1])
        {
            yield return Figure.OfTheory(
                $"Disc of {mobility} of the largest mobility, dR²/dt", BoundaryLaws.DiscRate(backend, mobility), 0.03);
        }
        foreach (double ratio in (double[])[0.5, 0.75, 1, 1.3])
        {
            double young = double.RadiansToDegrees(2 * Math.Acos(ratio / 2));
            yield return Figure.OfTheory(
                $"Junction of energies {ratio} : 1 : 1, angle of {young:F1}°",
                BoundaryLaws.JunctionAngle(backend, ratio) / young,
                0.03);
        }
        foreach (double stored in (double[])[0.04, 0.16])
        {
            yield return Figure.OfTheory(
                $"Flat boundary with ΔE = {stored}, speed", BoundaryLaws.DrivenSpeed(backend, stored), 0.03);
        }
    }

    public static IEnumerable<Figure> Cost(Backend backend) =>
        Cost(backend, [1024, 1024], grains: 2000, steps: 40).Concat(Cost(backend, [128, 128, 128], 250, steps: 16));

    // Each takes its steps in turn with the plain equation, from the same grains.
    private static IEnumerable<Figure> Cost(Backend backend, int[] points, int grains, int steps)
    {
        Problem plain = FanChen.Voronoi(points, grains, 1, end: 1e4).AsInExamples()
            .WithFamily(eta => eta with { RandomOrientations = true });
        Problem Stored(Problem problem) => problem.WithStoredEnergy("0.002*sin(number)");
        Problem Pinned(Problem problem) =>
            problem.WithFamily(eta => eta with { VoidWhere = "cos(pi*x/16) + cos(pi*y/16) - 1.9" });
        (string Name, Problem Problem)[] uses =
        [
            ("a stored energy", Stored(plain)), ("a void", Pinned(plain)),
            ("a mobility by pair_mean", plain.WithBoundaries(speed: Speed)),
            ("an energy by pair_sum", plain.WithBoundaries(Energy)),
            ("all four", Pinned(Stored(plain.WithBoundaries(Energy, Speed)))),
            ("another mobility for every pair", plain.WithBoundaries(speed: Unlike)),
            ("another energy for every pair", plain.WithBoundaries(Unlike)),
            ("both of those", plain.WithBoundaries(Unlike, Unlike)),
        ];
        foreach ((string name, Problem problem) in uses)
        {
            using Simulation usual = new(plain, backend), other = new(problem, backend);
            double ratio = Enumerable.Range(0, steps)
                .Select(_ => Polycrystals.Cost.Time(other) / Polycrystals.Cost.Time(usual)).ToArray().Skip(4).Median();
            yield return new Figure(
                $"{grains} grains on {string.Join('×', points)}: a step with {name}, over a plain one",
                $"{ratio:F2}",
                "2",
                ratio <= 2);
        }
    }
}
