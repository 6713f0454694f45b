namespace Eifg.Testing;

/// <summary>Measures boundaries that differ against theory, with the examples' equations and steps.</summary>
internal static class BoundaryLaws
{
    /// <summary>
    /// A disc's rate of shrinking over the theory's, for a boundary of some share of the largest mobility.
    /// </summary>
    public static double DiscRate(Backend backend, double mobility, int points = 96, double radius = 36) =>
        GrainLaws.ShrinkingRate(
            backend,
            [points, points],
            radius,
            problem => InExampleSteps(problem)
                .WithProperties([1, 2], ("M", number => number == 1 ? mobility : 1))
                .WithBoundaries(speed: "min(first(M), second(M))"),
            slowness: 1 / mobility) / mobility;

    /// <summary>
    /// The angle in degrees within grain 3 where it meets grains 1 and 2, whose own boundary has some ratio of the
    /// energy of theirs with it. Young's law gives 2 acos(ratio/2).
    /// </summary>
    /// <remarks>
    /// The two grains stand side by side, between walls, and shrink from their tops. Together the tops turn
    /// through 180 degrees less that angle, and so sweep that many radians of area in a unit of time, whatever their
    /// shape.
    /// </remarks>
    public static double JunctionAngle(Backend backend, double ratio)
    {
        const int Half = 24;
        (double inner, double outer) = ratio < 1 ? (ratio, 1.0) : (1.0, 1 / ratio);
        double young = 2 * Math.Acos(ratio / 2), end = 80 * Half / (Math.PI - young);
        Problem problem = FanChen.Labelled([2 * Half, 72], 3, end, node => node[1] > 62 ? 3 : 1 + node[0] / Half)
            .Between(Boundary.NoFlux)
            .WithBoundaries(FormattableString.Invariant(
                $"{inner} + ({outer} - {inner})*step(first(number) + second(number) - 3.5)"));
        problem.Integrals["third"] = "sum(step(number - 2.5)*eta^2)/sum(eta^2)";
        using var simulation = new Simulation(InExampleSteps(problem), backend);
        return 180 - double.RadiansToDegrees(Rate(simulation, "third", end));
    }

    /// <summary>The speed of a flat boundary towards a grain with a stored energy, over M ΔE. M is 1.</summary>
    public static double DrivenSpeed(Backend backend, double stored)
    {
        double end = 40 / stored;
        Problem problem = FanChen.Labelled([8, 96], 2, end, node => node[1] < 20 ? 1 : 2)
            .Between(Boundary.Periodic, Boundary.NoFlux)
            .WithProperties([1, 2], ("E", number => number * stored)).WithStoredEnergy("E");
        problem.Integrals["place"] = "sum(step(1.5 - number)*eta^2)/sum(eta^2)/8";
        using var simulation = new Simulation(InExampleSteps(problem), backend);
        return Rate(simulation, "place", end) / stored;
    }

    private static Problem InExampleSteps(Problem problem) =>
        problem with { Time = problem.Time with { Scheme = Scheme.Eifg3, Dt = "1/(L*mu)" } };

    // Over the second half of the run.
    private static double Rate(Simulation simulation, string integral, double end) => Line.Through(
        GrainLaws.Times(end / 2, end, 8).Select(time =>
        {
            simulation.GrainsAt(time);
            return (simulation.Time, simulation.Measure().Integrals[integral]);
        })).Slope;
}
