using Eifg.IO.Text;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Report;

/// <summary>
/// The report's charts of diagnostics.csv, with the <see cref="GrainCards"/> among them, from the most telling down.
/// A series that does not change gets a line of text instead.
/// </summary>
internal static class ChartCards
{
    // A series with fewer rows than this gets a dot at each, so that the lines between them are not taken for data.
    private const int FewRows = 20;

    // Positive values are drawn on a logarithmic axis if the largest is more than this many times the smallest.
    private const double WideRatio = 300;

    // The first value is left out if its distance from the second is more than this many times the range of the rest.
    private const double FarOff = 3;

    // Bounds that each move by less than this share of their span, about a pixel, would be drawn as level lines.
    private const double FlatShare = 0.005;

    public static IEnumerable<ChartCard> All(RunRecord run, IEnumerable<Growth> growths)
    {
        if (run.Times.Length == 0)
            yield break;
        ILookup<bool, string> integrals = run.Case.Problem.Integrals.Keys
            .ToLookup(name => name.Contains("energy", StringComparison.OrdinalIgnoreCase));
        foreach (string name in integrals[true].OrderBy(name => name != "energy"))
            yield return Integral(run, name);
        foreach (Growth growth in growths)
        {
            yield return Steady(growth.Heading, growth.Sizes, run.Model.Precision)
                ?? new ChartCard(growth.Heading, growth.Chart(), growth.Note);
        }
        if (run.GrainNames is GrainNames names)
        {
            Series grains = Curve(run, run.Builtin(names.Count));
            yield return Steady("Number of grains", grains.Y, Precision.Double)
                ?? new ChartCard("Number of grains", OverTime("grains", grains));
        }
        foreach (ChartCard card in GrainCards.All(run))
            yield return card;
        foreach (string name in integrals[false])
            yield return Integral(run, name);
        foreach (ModelField field in run.Model.Fields)
            yield return Bounds(run, field);
        if (StepSize(run) is ChartCard steps)
            yield return steps;
    }

    private static Series Curve(RunRecord run, double[]? column, string legend = "") => new(
        legend,
        run.Times,
        column ?? [.. run.Times.Select(_ => double.NaN)],
        run.Times.Length < FewRows ? SeriesStyle.Marked : SeriesStyle.Line);

    private static ChartCard? Steady(
        string heading, IReadOnlyList<double> values, Precision precision, double scale = 0) =>
        Steadiness.ValueOf(values, precision, scale) is string value
            ? new ChartCard(heading, null, $"{value} throughout")
            : null;

    private static LineChart OverTime(string quantity, params Series[] series)
    {
        double[] values = [.. series.SelectMany(one => one.Y).Where(double.IsFinite)];
        return new LineChart("time", quantity, series)
        {
            LogY = values.Length > 0 && values.Min() > 0 && values.Max() > WideRatio * values.Min(),
        };
    }

    private static Series[] BoundsOf(RunRecord run, ModelField field) =>
    [
        .. ((string[])["max", "min", "mean"])
            .Select(kind => Curve(run, run.Builtin(DiagnosticColumns.Statistic(field, kind)), kind)),
    ];

    private static ChartCard Bounds(RunRecord run, ModelField field)
    {
        Series[] bounds = BoundsOf(run, field);
        double scale = Steadiness.SizeOf(bounds.SelectMany(series => series.Y));
        string?[] values = [.. bounds.Select(series => Steadiness.ValueOf(series.Y, run.Model.Precision, scale))];
        string heading = $"Bounds of {field.Name}";
        if (values is [string max, string min, string mean])
            return new ChartCard(heading, null, $"{min} to {max}, with mean {mean}, throughout");
        (double highest, double lowest) = (bounds[0].Y.Max(), bounds[1].Y.Min());
        return bounds.All(series => series.Y.Max() - series.Y.Min() < FlatShare * (highest - lowest))
            ? new ChartCard(heading, null, $"about {Span(lowest, highest)} throughout")
            : new ChartCard(heading, OverTime(field.Name, bounds));
    }

    private static string Span(double from, double to) =>
        $"{Numerals.Resolving(from, to - from, 4)} to {Numerals.Resolving(to, to - from, 4)}";

    private static ChartCard? StepSize(RunRecord run)
    {
        const string Heading = "Step size";

        // The first row comes before any step, so it has no step size to draw.
        Series steps = Curve(run, run.Builtin(DiagnosticColumns.StepSize));
        steps = steps with { Y = [.. steps.Y.Select(dt => dt > 0 ? dt : double.NaN)] };
        double[] sizes = [.. steps.Y.Where(double.IsFinite)];
        if (sizes.Length == 0)
            return null;
        // A step that lands on a time is a difference of two times, and has their rounding.
        return Steady(Heading, sizes, Precision.Double, Steadiness.SizeOf(run.Times) / 1000)
            ?? (run.Model.Timing.StepSize is double dt
                ? new ChartCard(Heading, null, $"{Numerals.Short(dt, 6)}, or less to land on a time")
                : new ChartCard(Heading, OverTime("dt", steps) with { AlsoCoverY = [0] }));
    }

    // An outlying first value, such as the energy of a noisy initial state, is left out. It would flatten the curve.
    private static ChartCard Integral(RunRecord run, string name)
    {
        string heading = name == "energy" ? "Energy" : $"Integral: {name}";
        Series series = Curve(run, run.Diagnostics.Column(name));
        // The integral of a field may cancel to 0, and then its rounding is that of the field.
        IEnumerable<double> terms =
            from field in run.Model.Fields
            where run.Model.Integrals.Contains((name, field.Leaf))
            from bound in BoundsOf(run, field)
            from value in bound.Y
            select value * run.Model.Grid.Volume;
        if (Steady(heading, series.Y, run.Model.Precision, Steadiness.SizeOf(terms)) is ChartCard steady)
            return steady;
        double[] rest = [.. series.Y.Skip(1)];
        double range = rest.Length < FewRows ? 0 : rest.Max() - rest.Min();
        if (!(range > 0 && Math.Abs(series.Y[0] - rest[0]) > FarOff * range))
            return new ChartCard(heading, OverTime(name, series));
        string note = $"The first value, {Numerals.Short(series.Y[0])}, is off the chart.";
        return new ChartCard(heading, OverTime(name, series with { Y = [double.NaN, .. rest] }), note);
    }
}

/// <summary>A chart under its heading, or with no chart a line of text.</summary>
internal sealed record ChartCard(string Heading, LineChart? Chart, string? Note = null)
{
    public Markup ToHtml()
    {
        if (Chart is null)
            return new Markup().Line($"<div><h2>{Heading}</h2><p>{Note}</p></div>");
        Markup html = new Markup().Line($"<section class='card'><h2>{Heading}</h2>{Chart.ToSvg()}");
        if (Note is not null)
            html.Line($"<p class='note'>{Note}</p>");
        return html.Line($"</section>");
    }
}
