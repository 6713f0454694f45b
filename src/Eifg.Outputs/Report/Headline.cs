using System.Globalization;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;
using Eifg.Runs;

namespace Eifg.Outputs.Report;

/// <summary>The top of the report: the run's status, its warnings and its main figures.</summary>
internal static class Headline
{
    public static Markup Of(RunRecord run, string title, IEnumerable<Growth> growths)
    {
        RunStatus status = run.Summary?.Status ?? RunStatus.Running;
        string word = status.ToString().ToLowerInvariant();
        Markup html = new Markup()
            .Line($"<header><p class='eyebrow'>Run report <span class='status {word}'>{word}</span></p>" +
                $"<h1>{title}</h1></header>");
        string? message = run.Summary?.Message ?? status switch
        {
            RunStatus.Running =>
                "The run had not ended when this page was made. If it was killed, “eifg resume” continues it.",
            RunStatus.Interrupted => "The run was stopped before its end. “eifg resume” continues it.",
            _ => null,
        };
        if (message is not null)
            html.Line($"<p class='message {word}'>{message}</p>");
        if (run.Summary?.Warnings is { Count: > 0 } warnings)
        {
            html.Line($"<section class='warnings'><h2>{(warnings.Count > 1 ? "Warnings" : "Warning")}</h2><ul>");
            foreach (Warning warning in warnings)
                html.Line($"<li>{warning?.Message}</li>");
            html.Line($"</ul></section>");
        }
        html.Line($"<dl class='tiles'>");
        foreach ((string name, string value) in Tiles(run, growths))
            html.Line($"<div><dt>{name}</dt><dd>{value}</dd></div>");
        return html.Line($"</dl>");
    }

    public static string Count(double count) => count.ToString("N0", CultureInfo.InvariantCulture);

    public static string Duration(double seconds) => seconds switch
    {
        < 1e-3 => $"{Numerals.Short(seconds * 1e6, 3)} µs",
        < 1 => $"{Numerals.Short(seconds * 1e3, 3)} ms",
        < 120 => $"{Numerals.Short(seconds, 3)} s",
        < 7200 => $"{Numerals.Short(seconds / 60, 3)} min",
        _ => $"{Numerals.Short(seconds / 3600, 3)} h",
    };

    private static IEnumerable<(string Name, string Value)> Tiles(RunRecord run, IEnumerable<Growth> growths)
    {
        // While a run goes on, its diagnostics may be ahead of its summary.
        double time = run.Times.Append(run.Summary?.Time ?? run.Model.Start).Max();
        double steps = (run.Builtin(DiagnosticColumns.Step) ?? []).Append(run.Summary?.Steps ?? 0).Max();
        string Spell(double t) => Numerals.Resolving(t, (run.Model.End - run.Model.Start) / 100, leastDigits: 4);

        yield return ("Grid", string.Join(" × ", run.Model.Grid.Points));
        yield return (
            "Time reached",
            run.Summary?.Status == RunStatus.Finished ? Spell(time) : $"{Spell(time)} of {Spell(run.Model.End)}");
        yield return ("Steps", Count(steps));
        if (run.Summary is not null)
            yield return ("Wall time", Duration(run.Summary.WallSeconds));
        if (run.Grains is not null)
        {
            yield return (
                "Grains",
                Count(run.Builtin(run.GrainNames!.Count) is [.., double last] ? last : run.Grains.Radii.Count));
        }

        foreach (Growth growth in growths.Where(growth => growth.IsSettled))
            yield return ($"Growth exponent of {growth.Field}", Growth.Spell(growth.Law!));
        foreach (string field in run.Summary?.Errors?.Keys ?? [])
            yield return ($"L2 error of {field}", Numerals.Short(run.Summary!.Errors![field].L2, 3));
    }
}
