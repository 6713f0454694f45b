using System.Text;
using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>
/// A problem that was built in code is written as TOML, and its case is read back from that text. A resume reads the
/// same text, so it solves exactly the same problem as the first part of the run.
/// </summary>
internal static class GeneratedCase
{
    public static Source SourceOf(Problem problem, OutputSettings? output)
    {
        ArgumentNullException.ThrowIfNull(problem);
        // Steps land on output times, so a loaded problem's run would differ from its simulation without them.
        output ??= new OutputSettings
        {
            DiagnosticsEvery = problem.Output.DiagnosticsEvery,
            SnapshotEvery = problem.Output.SnapshotEvery,
            Times = problem.Output.Times,
            Fields = problem.Output.Fields,

            // The solver itself needs the length's column only if stop_when may use it.
            Length = problem.Time.StopWhen is null ? null : problem.Output.Length,
        };
        if (!double.IsFinite(output.CheckpointMinutes))
        {
            throw new InputException(
                "output.checkpoint_minutes", "Give a finite number. With 0, only an interruption writes a checkpoint.");
        }
        string text = CaseWriter.Write(problem, output);
        return Encoding.UTF8.GetByteCount(text) <= CaseFile.MaxBytes
            ? new Source("problem", text) { IsGenerated = true }
            : throw new InputException(
                "The problem's formulas take more than the 1 MiB that a run's case file may have. Shorten them.");
    }
}
