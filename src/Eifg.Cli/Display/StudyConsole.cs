using System.Diagnostics;
using Eifg.Convergence;
using Eifg.IO;
using Eifg.Problems;
using Eifg.Runs;

namespace Eifg.Cli.Display;

/// <summary>What `converge` prints: the table grows by a row as each run ends.</summary>
internal sealed class StudyConsole(Terminal terminal, Study study)
{
    private static readonly TimeSpan BetweenUpdates = TimeSpan.FromSeconds(0.1);

    private readonly int fieldWidth = study.Fields.Select(field => field.Name).Append("field").Max(name => name.Length);
    private readonly int labelWidth = study.Resolutions.Max(each => Math.Max(each.Label.Length, each.Name.Length));
    private long lastUpdate;

    private Resolution First => study.Resolutions[0];

    public void Describe(Case @case, Choice choice)
    {
        string grid = First is GridSize ? "varied" : RunDescription.Grid(@case);
        string steps = First is GridSize ? $", {RunDescription.Steps(@case)}" : "";
        string finer = $"a finer run ({study.Reference?.Name} {study.Reference?.Label})";
        IEnumerable<string> targets = study.Fields.GroupBy(
            field => study.IsAgainstExact(field) ? "the exact solution" : finer,
            (target, fields) => $"{string.Join(", ", fields.Select(field => field.Name))} against {target}");
        Array.ForEach(RunDescription.Heading(@case, choice, grid, steps), terminal.Line);
        terminal.Line($"  errors   {string.Join("; ", targets)}");
        foreach (ModelField family in @case.Model.Fields.Where(field => field.IsFamily))
            terminal.Warn($"'{family.Name}' is a family, so it is solved but not compared.");
    }

    public void Heading() => Print("field", First.Name, "steps", StudyRow.Norms.Select(norm => (norm, "order")));

    public void Progress(Resolution resolution, Simulation simulation)
    {
        if (!terminal.IsInteractive || Stopwatch.GetElapsedTime(lastUpdate) < BetweenUpdates)
            return;
        lastUpdate = Stopwatch.GetTimestamp();
        double percent = 100 * (simulation.Time - study.Model.Start) / study.Model.Timing.Span;
        terminal.Status($"{resolution.Name} {resolution.Label}: {percent:0}%  t = {simulation.Time:g5}");
    }

    public void Show(StudyRun run)
    {
        static (string, string) Cells(double error, double order) =>
            (double.IsNaN(error) ? "failed" : $"{error:0.0000e+00}", double.IsNaN(order) ? "-" : $"{order:0.00}");
        foreach (StudyRow row in run.Rows)
            Print(row.Field, row.Resolution.Label, $"{row.Steps}", row.Errors.Zip(row.Orders, Cells));
    }

    private void Print(string field, string label, string steps, IEnumerable<(string Error, string Order)> norms)
    {
        string name = study.Fields.Count > 1 ? $"{field.PadRight(fieldWidth)}  " : "";
        string taken = First is StepTolerance ? $" {steps,7}" : "";
        string errors = string.Concat(norms.Select(norm => $"  {norm.Error,10} {norm.Order,5}"));
        terminal.Line(name + label.PadLeft(labelWidth) + taken + errors);
    }
}
