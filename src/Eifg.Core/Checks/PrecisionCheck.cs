using Eifg.Formulas;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>Warns of what single precision cannot hold.</summary>
internal static class PrecisionCheck
{
    private const string Kind = "single-precision";

    // A step's factor exp(z) is rounded the same way each time, by up to 3e-8. In this many steps that adds up to 1%.
    private const double ManySteps = 3e5;

    // In a field this far below its unit, a relative error of 1e-7 has a square that underflows.
    private const double LeastInUnit = 1e-12;

    // A step sets modes below 1e-34 to 0, which is within rounding only for a larger field than this.
    private const double Least = 1e-27;

    public static double Epsilon(Model model) => Math.ScaleB(1, model.Precision == Precision.Double ? -52 : -23);

    public static void AtStart(Solver solver, Findings findings)
    {
        Model model = solver.Model;
        if (model.Precision == Precision.Double)
            return;
        if (model.Timing.StepSize is double step && model.Timing.Span / step > ManySteps)
        {
            findings.Add(
                Kind,
                "time",
                $"The run takes {model.Timing.Span / step:0} steps,",
                $"over which single precision's rounding may add up to 1% or more.",
                $"Take longer steps, or use double precision.");
        }

        foreach (ModelField field in model.Fields.Where(field => !field.StartsFromLabels && !field.Initial.Is(0)))
        {
            SpectrumPlan spectrum = solver.Measurements.Spectrum(field.Index);
            double size =
                Math.Sqrt(solver.Runner[spectrum.MeanSquare]), variation = Math.Sqrt(solver.Runner[spectrum.Variance]);
            bool isVaried =
                field.Initial.Has(Varies.Space | Varies.Supplied) && model.Grid.Nodes > 1 && field.Basis == 0;
            bool needsUnit = model.Timing.Tolerance is not null || field.Exact is not null
                || !solver.Routines.Units.Of(field.Nonlinear).Formula.Equals(field.Nonlinear);
            double least = Math.Max(Least, needsUnit ? LeastInUnit * solver.Routines.Units.OfField(field) : 0);
            if (size < least && Largest(solver, field) is > 0 and double largest && largest < least)
            {
                findings.Add(
                    Kind,
                    field.Name,
                    $"Field '{field.Name}' starts at most {largest:g2} in size,",
                    $"so single precision loses its small parts and its errors.",
                    $"Use other units, or double precision.");
            }
            else if (isVaried && variation < 100 * Epsilon(model) * size)
            {
                findings.Add(
                    Kind,
                    field.Name,
                    $"Field '{field.Name}' starts within {variation:g2} of {size:g6} in size,",
                    $"so single precision keeps under two digits of its variation.",
                    $"Solve for the difference from that value, or use double precision.");
            }
        }
    }

    public static void AtEnd(Solver solver, Findings findings)
    {
        foreach (ModelField field in solver.Model.Fields.Where(_ => solver.Model.Precision == Precision.Single))
        {
            if (double.IsFinite(solver.Runner[solver.Measurements.Spectrum(field.Index).MeanSquare]))
                continue;
            findings.Add(
                Kind,
                field.Name,
                $"By t = {solver.Clock.Time:G6}, field '{field.Name}' is too large",
                $"for single precision to check the run.",
                $"The step may be unstable. Take shorter steps, or use double precision.");
        }
    }

    // The mean square of a tiny field underflows, and its range does not.
    private static double Largest(Solver solver, ModelField field)
    {
        FieldSummary range = solver.Measurements.Diagnostics().Fields[field.Name];
        return Math.Max(-range.Min, range.Max);
    }
}
