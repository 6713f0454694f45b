using Eifg.Grids;
using Eifg.IO.Cases;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Pictures;
using Eifg.Problems;
using Eifg.Text;

namespace Eifg.Outputs.Report;

/// <summary>The report's text and tables. Formulas are shown as the user typed them.</summary>
internal static class CaseCards
{
    public static Markup Equations(RunRecord run)
    {
        Problem problem = run.Case.Problem;
        Markup html = new Markup().Line($"<section class='card equations'>" +
            $"<h2>{(problem.Fields.Count > 1 ? "Equations" : "Equation")}</h2>");
        foreach ((string name, Field field) in problem.Fields)
        {
            string[] terms =
            [
                .. new[] { field.Rhs?.Text ?? "0", field.Linear.Text, field.Nonlinear.Text }
                    .Select(term => term.Trim())
                    .Where(term => term != "0"),
                .. field.Noise is null ? Array.Empty<string>() : [$"({field.Noise}) ξ"],
                .. field.ConservedNoise is null ? Array.Empty<string>() : [$"div(({field.ConservedNoise}) ξ)"],
            ];
            string rate = field.Steady ? "0" : $"∂{name}/∂t";
            terms = field.Manufactured ? [.. terms, "the forcing that makes the exact solution hold"] : terms;
            html.Line($"<div class='equation'><b>{rate}</b><span>=</span>" +
                $"<code>{terms.FirstOrDefault("0")}</code>");
            foreach (string term in terms.Skip(1))
                html.Line($"<b></b><span>{(term is ['-' or '−' or '+', ..] ? "" : "+")}</span><code>{term}</code>");
            html.Line($"</div>");
            if (!field.IsSplitAsTyped && run.Model.Fields.First(each => each.Name == name).Equation is var split)
            {
                html.Line($"<p class='note'>Solved with the linear part <code>{split.LinearText}</code>" +
                    $" and the nonlinear part <code>{split.NonlinearText}</code>.</p>");
            }

            if (field.Steady)
                html.Line($"<p class='note'>This gives {name} at every moment.</p>");
            if (field.Boundary is not null)
                html.Line($"<p class='note'>The boundaries of {name} are {Boundaries.Describe(field.Boundary)}.</p>");
            if ((field.Noise ?? field.ConservedNoise) is not null)
                html.Line($"<p class='note'>ξ is white noise in space and time.</p>");
            if (field.Count is int members)
                html.Line($"<p class='note'>For each of the {members} members of {name}.</p>");
            else if (field.AutoCount)
                html.Line($"<p class='note'>For each grain of {name}, in a box of its own.</p>");
        }
        List(html, "Parameters", problem.Parameters.Select(entry => (entry.Key, (string?)entry.Value.Text)));
        List(html, "Definitions", problem.Definitions.Select(entry => (entry.Key, (string?)entry.Value.Text)));
        List(
            html, "Arrays", problem.Arrays.Keys.Select(name => (name, (string?)FileOf(run, new(name, IsArray: true)))));
        List(
            html,
            "Initial state",
            problem.Fields.Select(
                entry => (entry.Key, entry.Value.Steady ? null : Initial(run, entry.Key, entry.Value))));
        List(html, "On fixed walls", problem.Fields.Select(entry => (entry.Key, entry.Value.WallValue?.Text)));
        List(html, "Exact solution", problem.Fields.Select(entry => (entry.Key, entry.Value.Exact?.Text)));
        List(html, "Integrals over the box", problem.Integrals.Select(entry => (entry.Key, (string?)entry.Value.Text)));
        List(
            html,
            "Derived fields",
            (problem.Output.Fields ?? []).Select(entry => (entry.Key, (string?)entry.Value.Text)));
        return html.Line($"</section>");
    }

    public static Markup? Errors(RunRecord run)
    {
        if (run.Summary?.Errors is not { Count: > 0 } errors)
            return null;
        Markup html = new Markup()
            .Line($"<section class='card' id='errors'><h2>Error against the exact solution, at the end</h2><table>")
            .Line($"<tr><th>Field</th><th>L2</th><th>H1</th><th>H2</th><th>Maximum</th></tr>");
        foreach ((string field, ErrorNorms norms) in errors)
        {
            html.Line($"<tr><td>{field}</td><td>{norms.L2:0.0000e+00}</td><td>{norms.H1:0.0000e+00}</td>" +
                $"<td>{norms.H2:0.0000e+00}</td><td>{norms.Max:0.0000e+00}</td></tr>");
        }

        return html.Line($"</table></section>");
    }

    public static Markup Settings(RunRecord run)
    {
        (Grid grid, Problem problem) = (run.Model.Grid, run.Case.Problem);
        (TimeSettings time, SolverSettings solver) = (problem.Time, problem.Solver);
        static string Span(double from, double to) =>
            $"[{Numerals.Resolving(from, to - from, 6)}, {Numerals.Resolving(to, to - from, 6)}]";
        string box = string.Join(" × ", grid.Lower.Zip(grid.Lengths, (lower, length) => Span(lower, lower + length)));
        string steps = time.Steps is long count ? $"{Headline.Count(count)} equal steps"
            : time.Dt is not null ? $"dt = {time.Dt}"
            : $"tolerance = {time.Tolerance}";
        return Facts(
            "Settings",
            (grid.Walls == 0 ? "Periodic box" : "Box", box),
            ("Boundaries", grid.Walls == 0 ? null : Boundaries.Describe(problem.Domain.Boundary!)),
            ("Time", Span(run.Model.Start, run.Model.End)),
            ("Scheme", time.Scheme.ToString().ToUpperInvariant() + (time.C2 is null ? "" : $", c2 = {time.C2}")),
            ("Steps", steps),
            ("Stops when", time.StopWhen is null ? null : $"{time.StopWhen} > 0"),
            ("Precision", Words.Of(solver.Precision)),
            ("Dealiasing", Words.Of(solver.Dealias)),
            ("Seed", FormattableString.Invariant($"{solver.Seed}")));
    }

    public static Markup? Machine(RunRecord run) => run.Summary is not RunSummary summary ? null : Facts(
        "Run",
        ("Backend", summary.Backend),
        ("Device", summary.Device),
        ("Transforms", summary.Fft),
        ("Threads", Headline.Count(summary.Threads)),
        ("Time a step (median)", summary.SecondsPerStep > 0 ? Headline.Duration(summary.SecondsPerStep) : null),
        ("Rejected steps", run.Case.Problem.Time.Tolerance is null ? null : Headline.Count(summary.RejectedSteps)));

    private static string Initial(RunRecord run, string name, Field field) =>
        field.Initial?.Text
        ?? (field.InitialValues is null ? "the exact solution"
            : $"the {(field.HasGrains ? "grains" : "values")} in {FileOf(run, new(name))}" +
                (field.NoGrain is int label ? FormattableString.Invariant($", where {label} is no grain") : ""));

    private static string FileOf(RunRecord run, NodeInput input) =>
        run.Case.InitialFiles.GetValueOrDefault(input)?.GivenName ?? input.CopyName;

    private static void List(Markup html, string heading, IEnumerable<(string Name, string? Formula)> entries)
    {
        (string Name, string? Formula)[] present = [.. entries.Where(entry => entry.Formula is not null)];
        if (present.Length == 0)
            return;
        html.Line($"<h3>{heading}</h3><div class='formulas'>");
        foreach ((string name, string? formula) in present)
            html.Line($"<b>{name}</b><span>=</span><code>{formula}</code>");
        html.Line($"</div>");
    }

    private static Markup Facts(string heading, params (string Name, string? Value)[] facts)
    {
        Markup html = new Markup().Line($"<section class='card'><h2>{heading}</h2><dl class='facts'>");
        foreach ((string name, string? value) in facts.Where(fact => fact.Value is not null))
            html.Line($"<div><dt>{name}</dt><dd>{value}</dd></div>");
        return html.Line($"</dl></section>");
    }
}
