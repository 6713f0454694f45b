using System.Diagnostics;
using System.Globalization;
using System.IO.Hashing;
using System.Text;
using Eifg.Backends;
using Eifg.Problems;
using Eifg.Schemes;
using Eifg.Text;

namespace Eifg.Runs;

/// <summary>
/// Times steps of the standard job on a grid like a job's own, and remembers the times for the machine.
/// </summary>
/// <param name="model">The job.</param>
/// <param name="cache">Where times are remembered.</param>
/// <param name="time">Gives the seconds that a step of a problem takes; by default by running it.</param>
internal sealed class SpeedTrial(Model model, UserCache cache, Func<Backend, Problem, double>? time = null)
{
    private const int Format = 1;

    // Enough to fill a large card, and few enough for a slow device to take a step in about a second.
    private const long MostNodes = 1 << 22;

    // A job with fewer values than this spends a GPU's time on launches. One with fewer updates of a value in all takes
    // a processor a few seconds, which is what a GPU takes to compile it.
    private const double FewestValues = 1 << 14, FewestUpdates = 2e9;

    // Nobody knows beforehand how many steps error control will take.
    private const double ControlledSteps = 1000;

    private const double TimedSeconds = 0.3;

    public UserCache Cache => cache;

    /// <summary>
    /// The job's grid, halved along one axis after another until it is small enough. The middle axis goes first, since
    /// the other two decide which kernels a GPU compiles, and the job can then use them again.
    /// </summary>
    public IReadOnlyList<int> Points { get; } = Shrunk(model.Grid.Points);

    /// <summary>Whether a job would be over on the processor before a GPU had paid for starting.</summary>
    public static bool IsSmall(Model model)
    {
        double values = (double)model.Grid.Nodes * model.Fields.Sum(field => field.Members);
        double steps = model.Timing.StepSize is double size ? model.Timing.Span / size : ControlledSteps;
        int stages = Tableau.Of(model.Problem.Time.Scheme, model.Timing.C2).Stages;
        return values < FewestValues || values * stages * steps < FewestUpdates;
    }

    /// <summary>The seconds a step that an earlier trial found, or null.</summary>
    public double? Recall(Candidate candidate, Precision precision)
    {
        (string file, string heading) = Entry(candidate, precision);
        return cache.Read(file) is string text && text.StartsWith(heading, StringComparison.Ordinal)
            && double.TryParse(text.AsSpan(heading.Length), CultureInfo.InvariantCulture, out double seconds)
            && seconds is > 0 and < double.PositiveInfinity
            ? seconds
            : null;
    }

    /// <summary>Runs the trial, and remembers it. A failure is not remembered, since its cause may pass.</summary>
    /// <exception cref="EifgException">The candidate does not work.</exception>
    public double Measure(Candidate candidate, Precision precision)
    {
        double seconds =
            (time ?? Time)(candidate.Backend, StandardJob.Endless(Points, precision) with { Integrals = [] });
        (string file, string heading) = Entry(candidate, precision);
        cache.Write(file, heading + seconds.ToString("R", CultureInfo.InvariantCulture) + "\n");
        return seconds;
    }

    private static int[] Shrunk(IReadOnlyList<int> points)
    {
        const int Shortest = 16;
        int[] shrunk = [.. points];
        foreach (int axis in (int[])[points.Count - 2, 0, points.Count - 1])
        {
            while (axis >= 0 && shrunk[axis] >= 2 * Shortest && shrunk.Aggregate(1.0, (all, n) => all * n) > MostNodes)
                shrunk[axis] /= 2;
        }
        return shrunk;
    }

    // Compiling is over after the first step. Of the batches that follow, the fastest was disturbed the least.
    private static double Time(Backend backend, Problem problem)
    {
        using var simulation = new Simulation(problem, backend);
        Timed.Steps(simulation, 1);
        double best = double.PositiveInfinity;
        var clock = Stopwatch.StartNew();
        while (clock.Elapsed.TotalSeconds < TimedSeconds)
            best = Math.Min(best, Timed.Steps(simulation, (int)Math.Max(1, TimedSeconds / 10 / best)));
        return best;
    }

    private (string File, string Heading) Entry(Candidate candidate, Precision precision)
    {
        string heading = string.Join(
            '\n', $"format {Format}", $"eifg {typeof(SpeedTrial).Assembly.GetName().Version}", candidate.Identity,
            $"{string.Join(" x ", Points)}, {Words.Of(precision)}", "seconds a step: ");
        return ($"{XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(heading)):x16}.txt", heading);
    }
}
