using System.Diagnostics;
using Eifg.Testing;

namespace Eifg.Polycrystals;

/// <summary>The memory and time of a large run, against a lone field that is stepped in turn with it.</summary>
internal static class Cost
{
    private const int Members = 32, Steps = 300, LoneSteps = 3;
    private static readonly int[] Points = [256, 256, 256];

    public static IEnumerable<Figure> Measure(Backend backend)
    {
        Problem problem = FanChen.Voronoi(Points, 2000, Members, end: 1e4);
        Field alone = problem.Fields["eta"] with
        {
            Count = null,
            Initial = "uniform(-1, 1)",
            Nonlinear = "-L*mu*eta*(eta^2 - 1)",
        };
        using var family = new Simulation(problem, backend);
        using var lone = new Simulation(problem with { Fields = new() { ["eta"] = alone } }, backend);

        // A tracking update also slows the step after it, which has to start its first transform again.
        List<(double Seconds, double Lone, bool IsTracked)> steps = [];
        while (family.Steps < Steps)
        {
            bool followsALook = family.Tracking().Step == family.Steps;
            double seconds = Time(family);
            double loneSeconds = Enumerable.Range(0, LoneSteps).Select(_ => Time(lone)).Median();
            steps.Add((seconds, loneSeconds, followsALook || family.Tracking().Step == family.Steps));
        }

        double gigabytes = Process.GetCurrentProcess().PeakWorkingSet64 / 1e9;
        yield return new Figure(
            $"2,000 grains on 256³ with {Members} order parameters: peak memory of the process",
            $"{gigabytes:F2} GB",
            "8 GB",
            gigabytes <= 8);

        var plain = steps.FindAll(step => !step.IsTracked);
        double ratio = Samples.Median(plain.Select(step => step.Seconds / Members / step.Lone));
        yield return new Figure(
            "A member's step over a lone field's",
            $"{ratio:F2} ({Samples.Median(plain.Select(step => step.Seconds)):F2} s a step; " +
            $"{backend.Threads} threads of {backend.Device})",
            "1.3",
            ratio <= 1.3);

        // Against the plain steps around it, since a machine's speed drifts.
        double Usual(int at) => Samples.Median(steps.Index().Where(each => !each.Item.IsTracked)
            .OrderBy(each => Math.Abs(each.Index - at)).Take(6).Select(each => each.Item.Seconds));
        double tracking =
            steps.Index().Where(each => each.Item.IsTracked).Sum(each => each.Item.Seconds - Usual(each.Index));
        double share = tracking / steps.Sum(step => step.Seconds);
        yield return new Figure(
            $"Tracking's share of the first {Steps} steps, down to {family.FindGrains(0).Count} grains",
            $"{100 * share:F1}% ({family.Tracking().Updates} updates, " +
            $"{family.Tracking().Moves} moves, {family.Tracking().Merges} merges)",
            "10%",
            share < 0.1);
    }

    public static double Time(Simulation simulation)
    {
        long start = Stopwatch.GetTimestamp();
        simulation.Step();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }
}
