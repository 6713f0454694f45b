using Eifg.Text;
using static System.FormattableString;

namespace Eifg.Runs;

/// <summary>Orders candidates by a timed trial, and words what it found.</summary>
internal sealed class Ranking(SpeedTrial trial, Precision precision, ChoiceContext context)
{
    // Halving the bytes makes single twice as fast anywhere. More than this shows a card with slow double.
    private const double ManyTimes = 3;

    private bool hasMeasured;

    public Choice Choose(List<Candidate> candidates)
    {
        if (!context.MayTime && candidates.Any(candidate => trial.Recall(candidate, precision) is null))
        {
            return new Choice(
                new FallbackBackend(candidates, context.Warn), "until a timed trial has chosen",
                [
                    "  trial    the run will time these, and take the fastest:",
                    .. candidates.Select(each => Row("", each.Name)),
                ]);
        }
        List<(Candidate Candidate, double Seconds)> timed = [];
        List<Candidate> untimed = [];
        foreach (Candidate candidate in candidates)
        {
            try
            {
                if (Seconds(candidate, precision) is double seconds)
                    timed.Add((candidate, seconds));
                else
                    untimed.Add(candidate);
            }
            catch (EifgException failure) when (timed.Count + untimed.Count > 0 || candidate != candidates[^1])
            {
                context.Warn($"{candidate.Name} is passed over. {failure.Message}");
            }
        }
        timed = [.. timed.OrderBy(each => each.Seconds)];
        if (untimed.Count > 0)
        {
            return new Choice(
                new FallbackBackend([.. timed.Select(each => each.Candidate), .. untimed], context.Warn),
                "the timed trial was stopped");
        }
        string[] advice = [.. AdviceOnSingle(timed)];
        string when = hasMeasured ? "" : $", as remembered in {trial.Cache.Folder}";
        return new Choice(
            new FallbackBackend([.. timed.Select(each => each.Candidate)], context.Warn),
            "the fastest in a timed trial",
            [
                $"  trial    a step of a standard job on {trial.Size}{when}:",
                .. timed.Select(each => Row(Milliseconds(each.Seconds), each.Candidate.Name)),
                .. advice,
            ]);
    }

    private static string Row(string time, string name) => $"  {time,18}  {name}";

    private static string Milliseconds(double seconds) =>
        seconds >= 1e-3 ? Invariant($"{seconds * 1e3:0.0} ms") : Invariant($"{seconds * 1e3:0.000} ms");

    private double? Seconds(Candidate candidate, Precision of)
    {
        double? remembered = trial.Recall(candidate, of);
        if (remembered is not null || !context.MayTime || context.Stop.IsCancellationRequested)
            return remembered;
        if (!hasMeasured)
            context.Tell("Timing this machine's devices for such a grid. Later runs will remember the result.");
        hasMeasured = true;
        return trial.Measure(candidate, of);
    }

    // Each card is tried with its best engine, and measured against what the job is about to get.
    private IEnumerable<string> AdviceOnSingle(List<(Candidate Candidate, double Seconds)> timed)
    {
        List<(Candidate Candidate, double Seconds)> inSingle = [];
        foreach (Candidate card in timed.Select(each => each.Candidate)
            .Where(each => each.Gpu is not null && precision == Precision.Double).DistinctBy(each => each.Gpu))
        {
            try
            {
                if (Seconds(card, Precision.Single) is double seconds)
                    inSingle.Add((card, seconds));
            }
            catch (EifgException failure)
            {
                context.Warn($"{card.Name} does not work in single precision. {failure.Message}");
            }
        }
        return inSingle.OrderBy(each => each.Seconds).Take(1)
            .Where(best => ManyTimes * best.Seconds <= timed[0].Seconds)
            .Select(best => Invariant(
                $"  single   would be {timed[0].Seconds / best.Seconds:0} times as fast, on {best.Candidate.Gpu}. ") +
                $"If 6 digits are enough, set solver.precision = \"{Words.Of(Precision.Single)}\"");
    }
}
