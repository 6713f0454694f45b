using System.Globalization;
using System.Text;
using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.IO.Cases;

/// <summary>
/// Writes a problem that was built in code as a case file, so that its run can be resumed without that code.
/// </summary>
internal sealed class CaseWriter
{
    private readonly StringBuilder text = new();

    /// <summary>
    /// Returns the TOML. A field that has InitialValues gets an initial_file, which names the file where the run's
    /// folder keeps those values.
    /// </summary>
    public static string Write(Problem problem, OutputSettings output)
    {
        var writer = new CaseWriter();
        writer.Entries([("title", problem.Title.Length > 0 ? problem.Title : null)]);
        (Domain domain, TimeSettings time, SolverSettings solver) = (problem.Domain, problem.Time, problem.Solver);
        writer.Table(
            "domain",
            ("points", domain.Points), ("lower", domain.Lower), ("upper", domain.Upper),
            ("boundary", domain.Boundary?.Select(Words.Of)));
        writer.Formulas("parameters", problem.Parameters);
        writer.Formulas("definitions", problem.Definitions);
        if (problem.Arrays.Count > 0)
            writer.Table(
                "arrays", problem.Arrays.Keys.Select(name => (name, (object?)new NodeInput(name, true).CopyName)));
        foreach ((string name, Field field) in problem.Fields)
            writer.Field(name, field);
        writer.Table(
            "time",
            ("start", time.Start), ("end", time.End), ("steps", time.Steps), ("dt", time.Dt),
            ("tolerance", time.Tolerance), ("scheme", Words.Of(time.Scheme)), ("c2", time.C2),
            ("stop_when", time.StopWhen));
        writer.Table(
            "solver",
            ("precision", Words.Of(solver.Precision)), ("dealias", Words.Of(solver.Dealias)), ("seed", solver.Seed));
        writer.Formulas("integrals", problem.Integrals);
        writer.Output(output);
        writer.Formulas("output.fields", output.Fields ?? new Dictionary<string, Formula>());
        return writer.text.ToString().TrimStart('\n');
    }

    private static string Spell(object value) => value switch
    {
        Formula formula => IsPlainNumber(formula.Text) ? formula.Text : QuotedText.Quote(formula.Text),
        System.Collections.IEnumerable items and not string =>
            $"[{string.Join(", ", items.Cast<object>().Select(Spell))}]",
        _ => TomlWriter.Spell(value),
    };

    // A formula is written without quotes only if it is a number that reads back as exactly the same text.
    private static bool IsPlainNumber(string text) =>
        double.TryParse(text, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number) && text != "-0" && ((Formula)number).Text == text;

    private static Formula? Part(Field field, Formula part) => field.Rhs is not null && part.Text == "0" ? null : part;

    private void Field(string name, Field field) => Table(
        $"fields.{QuotedText.QuoteKey(name)}",
        ("count", field.AutoCount ? ProblemReader.Auto : field.Count),
        ("grains", field.Grains ? null : false), ("rhs", field.Rhs),
        ("linear", Part(field, field.Linear)), ("nonlinear", Part(field, field.Nonlinear)),
        ("stabilizer", field.Stabilizer), ("noise", field.Noise), ("conserved_noise", field.ConservedNoise),
        ("boundary", field.Boundary?.Select(Words.Of)), ("wall_value", field.WallValue),
        ("steady", field.Steady ? true : null), ("initial", field.Initial),
        ("initial_file", field.InitialValues is null ? null : new NodeInput(name).CopyName), ("exact", field.Exact),
        ("manufactured", field.Manufactured ? true : null), ("reassign", field.Reassign ? null : false),
        ("no_grain", field.NoGrain), ("void", GrainKeys.VoidOf(field)),
        ("properties", field.Properties is null ? null : PropertyTable.CopyName(name)),
        ("orientations", field.RandomOrientations ? GrainKeys.Random : null),
        ("symmetry", field.Symmetry == default ? null : Words.Of(field.Symmetry)));

    private void Output(OutputSettings output) => Table(
        "output",
        ("diagnostics_every", output.DiagnosticsEvery),
        ("snapshot_every", output.SnapshotEvery),
        ("times", output.Times),
        ("formats",
            output.Formats.SequenceEqual(new OutputSettings().Formats) ? null : output.Formats.Select(Words.Of)),
        ("checkpoint_minutes", (Formula)output.CheckpointMinutes), ("final", output.Final), ("length", output.Length));

    private void Formulas(string header, IReadOnlyDictionary<string, Formula> formulas)
    {
        if (formulas.Count > 0)
            Table(header, formulas.Select(entry => (entry.Key, (object?)entry.Value)));
    }

    private void Table(string header, params IEnumerable<(string Key, object? Value)> entries)
    {
        text.Append("\n[").Append(header).Append("]\n");
        Entries(entries);
    }

    private void Entries(IEnumerable<(string Key, object? Value)> entries)
    {
        foreach ((string key, object? value) in entries.Where(entry => entry.Value is not null))
            text.Append(QuotedText.QuoteKey(key)).Append(" = ").Append(Spell(value!)).Append('\n');
    }
}
