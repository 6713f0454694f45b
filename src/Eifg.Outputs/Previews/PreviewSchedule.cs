using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Previews;

/// <summary>Divides a run's time span into parts. The first state in each is kept, and so is the final state.</summary>
internal sealed class PreviewSchedule(Model model)
{
    /// <summary>The parts of the report's slider.</summary>
    public const int Parts = 40;

    /// <summary>The part of the final state.</summary>
    public const int Last = Parts + EvenParts;

    // A 1D run is also drawn in space and time, which needs more frames, evenly spaced. They are small.
    private const int EvenParts = 200;

    private readonly bool isLine = View.AxesOf(model.Grid).Length == 1;

    public int PartOf(double time) =>
        time >= model.End ? Last : SliderPartOf(time) + (isLine ? (int)(EvenParts * Fraction(time)) : 0);

    /// <summary>Those of the kept frames that the slider shows.</summary>
    public IReadOnlyList<PreviewFrame> OnSlider(IReadOnlyList<PreviewFrame> frames) => isLine && frames.Count > 0
        ? [.. frames.SkipLast(1).DistinctBy(frame => SliderPartOf(frame.Time)), frames[^1]]
        : frames;

    // The parts widen as time goes on, since relaxation and coarsening slow down.
    private int SliderPartOf(double time) => Math.Min(Parts - 1, (int)(Parts * Math.Sqrt(Fraction(time))));

    private double Fraction(double time) => (time - model.Start) / (model.End - model.Start);
}
