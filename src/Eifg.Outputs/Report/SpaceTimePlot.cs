using Eifg.IO.Images;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;

namespace Eifg.Outputs.Report;

/// <summary>A 1D run in one picture for each field: space runs to the right and time upwards.</summary>
internal static class SpaceTimePlot
{
    private const int Width = 560, Height = 400, PixelRows = 320, LeastPixelColumns = 400, MostTicks = 100;
    private const double Top = 12, Bottom = Height - 44, LetterWidth = 7.6, BarGap = 16;

    /// <summary>Null unless the run has one dimension and has left its first state.</summary>
    public static Markup? Card(RunRecord run)
    {
        if (View.AxesOf(run.Model.Grid).Length != 1 || run.Frames.Count < 2
            || !(run.Frames[^1].Time > run.Frames[0].Time))
        {
            return null;
        }
        string[] names = [.. run.Model.OutputGrids.Select(grid => grid.Name).Take(run.Frames[0].Fields.Count)];
        double[] times = [.. run.Frames.Select(frame => frame.Time)];
        Markup html = new Markup().Line($"<section class='card' id='space-time'>" +
            $"<h2>{string.Join(", ", names)} in space and time</h2><div class='figures'>");
        foreach ((int field, string name) in names.Index())
        {
            FieldSample[] samples = [.. run.Frames.Select(frame => frame.Fields[field].Unpack(run.Model.Grid))];
            Markup? caption = names.Length > 1 ? new Markup().Line($"<figcaption>{name}</figcaption>") : null;
            html.Line($"<figure>{caption}{Draw(name, field, samples, times)}</figure>");
        }
        string marked = times.Length <= MostTicks ? ", which the ticks at the right mark" : "";
        return html.Line($"</div><p class='note'>Drawn from {times.Length} frames{marked}. " +
            $"Between them it is interpolated.</p></section>");
    }

    private static Markup Draw(string name, int field, FieldSample[] samples, double[] times)
    {
        var scale = new ColourScale(samples.Min(sample => sample.Min), samples.Max(sample => sample.Max));
        (Axis x, Axis t) = (new Axis(samples[0].ToSeries("").X), new Axis(times));
        IReadOnlyList<Tick> timeTicks = t.Ticks(5), barTicks = samples[0].IsLabels ? [] : scale.Axis.Ticks(5);
        static double Room(IEnumerable<Tick> ticks) =>
            LetterWidth * ticks.Select(tick => tick.Label.Length).Append(3).Max();
        double right = Width - 12 - (samples[0].IsLabels ? 12 : BarGap + Scene.BarWidth + Room(barTicks));
        var plot = new Plot(x, t, 34 + Room(timeTicks), right, Top, Bottom);

        string box = FormattableString.Invariant(
            $"M{plot.Left:0.#} {Top}H{right:0.#}V{Bottom}H{plot.Left:0.#}z");
        Markup svg = new Markup()
            .Line($"<svg class='space-time' role='img' aria-label='{name} in space and time'" +
                $" viewBox='0 0 {Width} {Height}'>")
            .Line($"<image x='{plot.Left:0.#}' y='{Top}' width='{right - plot.Left:0.#}' height='{Bottom - Top}'" +
                $" preserveAspectRatio='none' href='data:image/png;base64,{Paint(samples, times, scale)}'/>")
            .Line($"<path d='{box}'/>");
        IReadOnlyList<Tick> placeTicks = x.Ticks(5);
        foreach (Tick tick in Room(placeTicks) * 1.3 * placeTicks.Count > right - plot.Left ? x.Ticks(2) : placeTicks)
        {
            svg.Line($"<path d='M{plot.Across(tick.Value):0.#} {Bottom}v4'/>");
            Write(svg, tick.Label, plot.Across(tick.Value), Bottom + 14, "middle");
        }
        foreach (Tick tick in timeTicks)
        {
            svg.Line($"<path d='M{plot.Left:0.#} {plot.Down(tick.Value):0.#}h-4'/>");
            Write(svg, tick.Label, plot.Left - 7, plot.Down(tick.Value), "end");
        }
        foreach (double time in times.Length <= MostTicks ? times : [])
            svg.Line($"<path d='M{right:0.#} {plot.Down(time):0.#}h4'/>");
        Write(svg, samples[0].View.NameOf(0), (plot.Left + right) / 2, Bottom + 33, "middle");
        svg.Line($"<text transform='translate(14 {(Top + Bottom) / 2}) rotate(-90)' text-anchor='middle'>time</text>");
        if (!samples[0].IsLabels)
            DrawBar(svg, scale, barTicks, right + BarGap, field);
        return svg.Line($"</svg>");
    }

    private static void DrawBar(Markup svg, ColourScale scale, IEnumerable<Tick> ticks, double left, int field)
    {
        svg.Line($"<linearGradient id='space-time-{field}' x1='0' y1='1' x2='0' y2='0'>");
        foreach ((int index, Rgb stop) in scale.Stops.Index())
            svg.Line($"<stop offset='{(double)index / (scale.Stops.Count - 1)}' stop-color='{stop.ToString()}'/>");
        svg.Line($"</linearGradient><rect x='{left:0.#}' y='{Top}' width='{Scene.BarWidth}' height='{Bottom - Top}'" +
            $" rx='2' fill='url(#space-time-{field})'/>");
        foreach (Tick tick in ticks)
        {
            double y = double.Lerp(Bottom, Top, scale.Axis.Fraction(tick.Value));
            Write(svg, tick.Label, left + Scene.BarWidth + 6, y, "start");
        }
    }

    private static void Write(Markup svg, string text, double x, double y, string anchor) =>
        svg.Line($"<text x='{x:0.#}' y='{y:0.#}' dy='0.35em' text-anchor='{anchor}'>{text}</text>");

    private static byte[] Paint(FieldSample[] samples, double[] times, ColourScale scale)
    {
        int intervals = samples[0].Values.Length - 1, columns = Math.Max(intervals, LeastPixelColumns);
        bool isLabels = samples[0].IsLabels;
        byte[] pixels = new byte[columns * PixelRows];
        for (int row = PixelRows - 1, frame = 0; row >= 0; row--)
        {
            double time = double.Lerp(times[^1], times[0], (row + 0.5) / PixelRows);
            while (frame < times.Length - 2 && times[frame + 1] < time)
                frame++;
            double later = (time - times[frame]) / (times[frame + 1] - times[frame]);
            (double[] before, double[] after) = (samples[frame].Values, samples[frame + 1].Values);
            for (int column = 0; column < columns; column++)
            {
                double place = (column + 0.5) * intervals / columns;
                int left = (int)place;
                double At(double[] values) => double.Lerp(values[left], values[left + 1], place - left);
                pixels[row * columns + column] = isLabels
                    ? GrainColours.IndexOf((later < 0.5 ? before : after)[(int)(place + 0.5)])
                    : (byte)Math.Clamp(
                        byte.MaxValue * scale.Axis.Fraction(double.Lerp(At(before), At(after), later)) + 0.5,
                        0,
                        byte.MaxValue);
            }
        }
        Rgb[] palette = isLabels
            ? GrainColours.Palette
            : [.. Enumerable.Range(0, byte.MaxValue + 1).Select(level => scale.At((double)level / byte.MaxValue))];
        return Png.Indexed(columns, PixelRows, pixels, palette);
    }
}
