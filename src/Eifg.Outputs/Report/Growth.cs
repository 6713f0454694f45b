using System.Globalization;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Report;

/// <summary>How a phase field's characteristic length, or a family's mean radius, grows.</summary>
internal sealed class Growth
{
    // The largest sizes that are fitted, as fractions of the box's shortest side. Beyond them, too few domains or
    // grains are left to follow a growth law.
    private const double LargestLength = 1.0 / 2, LargestRadius = 1.0 / 6;

    // Phase separation leaves an early bump in the length, which is not part of coarsening. To skip it, early points
    // are dropped while any point is further than this fraction from the fitted line.
    private const double Straightness = 0.02;

    private readonly bool isOfGrains;
    private readonly string column;
    private readonly double start;
    private readonly double[] ages, sizes;
    private readonly GrowthFit? fit;

    private Growth(RunRecord run, ModelField field, double[] sizes)
    {
        (Field, isOfGrains, start, this.sizes) = (field.Name, field.HasGrains, run.Model.Start, sizes);
        column = ColumnOf(run, field);
        ages = [.. run.Times.Select(time => time - start)];
        double side = View.AxesOf(run.Model.Grid).Min(axis => run.Model.Grid.Lengths[axis]);
        fit = isOfGrains
            ? GrowthFit.Of(ages, sizes, side * LargestRadius)
            : GrowthFit.Of(ages, sizes, side * LargestLength, Straightness);
    }

    public string Field { get; }

    public IReadOnlyList<double> Sizes => sizes;

    public GrowthLaw? Law => fit?.Law;

    /// <inheritdoc cref="GrowthFit.IsSettled"/>
    public bool IsSettled => fit?.IsSettled == true;

    public string Heading => isOfGrains ? "Mean grain radius" : $"Characteristic length of {Field}";

    public string Note
    {
        get
        {
            string size = isOfGrains ? "R" : "L",
                meaning = isOfGrains ? "" : "L is 2π over the mean |k| of the structure factor. ";
            if (fit is null)
            {
                return $"{meaning}No exponent is fitted: {size} does not grow over five rows or more " +
                    "while it is small beside the box.";
            }
            string Time(double age) => Numerals.Resolving(start + age, fit.Ages[0]);
            string slope = $"{meaning}From t = {Time(fit.Ages[0])} to {Time(fit.Ages[^1])} " +
                $"the slope on log-log axes is {Spell(fit.Plain)}.";
            string shifted = fit.Shifted is null
                ? ""
                : $" Allowing for the starting size, {size} ∝ (t + t₀)ⁿ gives n = {Spell(fit.Shifted)}.";
            string doubt = (fit.Doubles, fit.IsSettled) switch
            {
                (true, true) => "",
                (true, false) => $" {size} does not follow a power law there, so the exponent means little.",
                (false, true) => $" {size} does not double there, but each half of that span gives the same exponent.",
                (false, false) => $" {size} does not double there, so the exponent is rough.",
            };
            return slope + shifted + doubt;
        }
    }

    public static IEnumerable<Growth> AllOf(RunRecord run) =>
        from field in run.Model.Fields.Where(field => field.HasGrains).Take(1)
            .Concat(DiagnosticColumns.FieldsWithLengths(run.Case.Model))
        let sizes = run.Builtin(ColumnOf(run, field))
        where sizes is not null && sizes.Any(size => size > 0)
        select new Growth(run, field, sizes);

    public static string Spell(GrowthLaw law) => law.Exponent.ToString("0.00", CultureInfo.InvariantCulture);

    public LineChart Chart()
    {
        List<Series> series = [new(column, ages, sizes)];
        if (Law is GrowthLaw law)
        {
            string legend = IsSettled ? $"fit, exponent {Spell(law)}" : "rough fit";
            series.Add(new(legend, fit!.Ages, [.. fit.Ages.Select(law.At)], SeriesStyle.Guide));
        }
        return new LineChart(start == 0 ? "time" : "time since the start", isOfGrains ? "radius" : "length", series)
        {
            LogX = !isOfGrains,
            LogY = !isOfGrains,
        };
    }

    private static string ColumnOf(RunRecord run, ModelField field) =>
        field.HasGrains ? run.GrainNames!.MeanRadius : DiagnosticColumns.Length(field);
}
