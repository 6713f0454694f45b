using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Stepping;

/// <summary>
/// Estimates an attempted step's error from its mean squares. Each field's error is relative to that field's own RMS,
/// so the fields' units do not matter.
/// </summary>
internal sealed class ErrorEstimator(Model model, List<StepSquares> squares, RoutineRunner runner)
{
    // The size of a field that starts from zero is taken as at least this fraction of the largest field's size.
    // Otherwise its relative error would limit every early step.
    private const double FractionForZeroStart = 1e-3;

    private readonly double tolerance = model.Timing.Tolerance!.Value;
    private readonly double rounding = 16 * Math.ScaleB(1, model.Precision == Precision.Double ? -52 : -23);

    /// <summary>Whether the step moved no field by more than rounding.</summary>
    public bool ChangedNothing()
    {
        foreach (StepSquares field in squares)
        {
            if (runner[field.Change] > rounding * rounding * runner[field.Before])
                return false;
        }
        return true;
    }

    /// <summary>The largest relative RMS error of any field, divided by the tolerance.</summary>
    /// <param name="stepSize">The step tried.</param>
    /// <param name="hasLastSlope">Whether the slope at the step's end has been worked out too.</param>
    public double ScaledError(double stepSize, bool hasLastSlope)
    {
        double largest = 0, largestBefore = 0, worst = 0;
        foreach (StepSquares field in squares)
            (largest, largestBefore) = (Math.Max(largest, Size(field)), Math.Max(largestBefore, runner[field.Before]));
        for (int i = 0; i < squares.Count; i++)
        {
            StepSquares field = squares[i];
            double error = Math.Sqrt(
                Math.Max(runner[field.Error], hasLastSlope && field.LateError is Result late ? runner[late] : 0));
            // A field picks up the rounding errors of the others, so it need not be more accurate than the largest
            // field's rounding error.
            double fraction =
                Math.Clamp(rounding / tolerance, model.Fields[i].Initial.Is(0) ? FractionForZeroStart : 0, 1);
            double size = Math.Max(Math.Max(Size(field), model.Fields[i].LiftingSize), fraction * largest);
            // If every field was zero before the step, there is no size to compare with. Use the size that the field
            // would reach over the whole time span at this step's rate of growth.
            if (largestBefore == 0 && model.Fields[i].LiftingSize == 0)
                size = Math.Max(size, error) * model.Timing.Span / stepSize;
            worst = Math.Max(worst, error == 0 ? 0 : error / size);
        }
        return double.IsFinite(largest) ? worst / tolerance : double.NaN;
    }

    private double Size(StepSquares field) => Math.Sqrt(Math.Max(runner[field.Before], runner[field.After]));
}
