using Eifg.Grains.Maps;

namespace Eifg.Testing;

/// <summary>Measures runs of <see cref="FanChen"/> against the laws of grain growth.</summary>
internal static class GrainLaws
{
    /// <summary>
    /// The rate at which a round grain's R² falls, over the theory's 2 (d - 1), from 90% of its radius to 60%.
    /// </summary>
    /// <param name="backend">Where to run.</param>
    /// <param name="points">The grid.</param>
    /// <param name="radius">The first radius, in nodes.</param>
    /// <param name="change">Makes the problem to solve from the one with two whole-grid members.</param>
    /// <param name="slowness">How many times longer that problem's grain lives.</param>
    public static double ShrinkingRate(
        Backend backend, int[] points, double radius, Func<Problem, Problem>? change = null, double slowness = 1)
    {
        double theory = 2 * (points.Length - 1), life = slowness * radius * radius / theory;
        double[] centre = [.. points.Select(_ => 0.3)], times = Times(0.19 * life, 0.64 * life, 8);
        Problem problem = FanChen.Labelled(points, 2, life, node =>
            FanChen.SquaredDistance(points, node, centre) < radius * radius ? 1 : 2);
        using var simulation = new Simulation(change?.Invoke(problem) ?? problem, backend);
        return -Line.Through(times.Select(time =>
        {
            double now = GrainTable.Of(simulation.GrainsAt(time))[0].Radius;
            return (simulation.Time, now * now);
        })).Slope / theory;
    }

    /// <summary>
    /// dA/dt against n - 6, in units of π/3, for each grain and interval in which the grain keeps its neighbours and
    /// stays wider than its boundary.
    /// </summary>
    public static Line VonNeumannMullins(Simulation simulation, double[] times)
    {
        (double Time, Grain[] Grains)[] tables = [.. times.Select(time => GrainTable.Of(simulation.GrainsAt(time)))
            .Select(grains => (simulation.Time, grains))];
        return Line.Through(
            from interval in tables.Zip(tables.Skip(1))
            from pair in interval.First.Grains.Join(interval.Second.Grains, grain => grain.Number, grain =>
                grain.Number, (Before, After) => (Before, After))
            where pair.Before.Neighbours.SequenceEqual(pair.After.Neighbours) && pair.After.Radius > FanChen.Width
            let rate = (pair.After.Volume - pair.Before.Volume) / (interval.Second.Time - interval.First.Time)
            select (pair.Before.Neighbours.Length - 6.0, rate / (Math.PI / 3)));
    }

    /// <summary>The square of the mean radius at each time.</summary>
    public static (double Time, double Square)[] Growth(Simulation simulation, double[] times) =>
        [.. times.Select(time => simulation.GrainsAt(time).MeanRadius)
            .Select(radius => (simulation.Time, radius * radius))];

    public static int[] Counts(Simulation simulation, double[] times) =>
        [.. times.Select(time => simulation.GrainsAt(time).Count)];

    /// <summary>The largest difference between two runs' counts, as a share of the second's.</summary>
    public static double LargestShare(int[] counts, int[] expected) =>
        counts.Zip(expected, (a, b) => Math.Abs(a - b) / (double)b).Max();

    /// <summary>The share of the nodes that have the same label in two runs.</summary>
    public static double Agreement(Simulation one, Simulation other)
    {
        double[] labels = one.ReadField("eta").ToArray(), others = other.ReadField("eta").ToArray();
        return labels.Zip(others).Count(pair => pair.First == pair.Second) / (double)labels.Length;
    }

    public static double[] Times(double first, double last, int intervals) =>
        [.. Enumerable.Range(0, intervals + 1).Select(i => first + (last - first) * i / intervals)];
}

/// <summary>A least-squares line, and the share of the variance that it explains.</summary>
internal sealed record Line(double Slope, double Intercept, double Explained, int Points)
{
    public static Line Through(IEnumerable<(double X, double Y)> points)
    {
        (double X, double Y)[] all = [.. points];
        (double x, double y) = (all.Average(point => point.X), all.Average(point => point.Y));
        double xx = all.Sum(p => (p.X - x) * (p.X - x)), xy = all.Sum(p => (p.X - x) * (p.Y - y));
        double yy = all.Sum(p => (p.Y - y) * (p.Y - y));
        return new Line(xy / xx, y - xy / xx * x, xy * xy / (xx * yy), all.Length);
    }
}
