using System.Numerics;
using System.Text;
using Eifg.Grids;
using Eifg.IO.Images;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;
using Eifg.Outputs.Previews;

namespace Eifg.Outputs.Report;

/// <summary>Draws one field's frames as SVG, on a scale that they all share.</summary>
/// <param name="name">The field's name.</param>
/// <param name="grid">The run's grid.</param>
/// <param name="frames">All of the field's frames, in order of time.</param>
/// <param name="isAlone">Whether it has the page's width to itself.</param>
/// <param name="poles">For grains that can also be coloured by their orientations.</param>
internal sealed class FieldFigure(
    string name, Grid grid, IReadOnlyList<PackedSample> frames, bool isAlone, PoleColouring? poles)
{
    // Browsers enlarge smooth images well, so those get few pixels, which keeps the page small. Grain boundaries need
    // more pixels to look sharp.
    private const float SmoothDensity = 0.4f, LabelDensity = 1.3f;
    private const int SmoothZoom = 4, LabelZoom = 12;

    private readonly double[] range = [frames.Min(frame => frame.Min), frames.Max(frame => frame.Max)];
    private readonly List<int>? labels = poles is null ? null : [];
    private double[]? spare;

    public Markup Draw(int frame)
    {
        FieldSample sample = frames[frame].Unpack(grid, spare);
        spare = sample.Values;
        return sample.View.Dimensions == 1 ? DrawCurve(sample) : DrawFaces(sample, frame);
    }

    private Markup DrawCurve(FieldSample sample)
    {
        Series now = sample.ToSeries(name), first = frames[0].Unpack(grid).ToSeries("at the start", SeriesStyle.Guide);
        var own = new LineChart(sample.View.NameOf(0), name, [now]);
        own = isAlone ? own with { Width = 560, Height = 340 } : own;
        LineChart shared = own with { Series = [now, first], AlsoCoverY = range };
        return new Markup().Line($"<div class='shared'>{shared.ToSvg()}</div><div class='own'>{own.ToSvg()}</div>");
    }

    private Markup DrawFaces(FieldSample sample, int frame)
    {
        var scene = new Scene(sample.View, hasBar: !sample.IsLabels);
        ColourScale shared = new(range[0], range[1]), own = new(sample.Min, sample.Max);
        Rgb[] palette = sample.IsLabels ? GrainColours.Palette : shared.PaletteFor(sample);
        var svg = new Markup();
        svg.Line($"<svg class='field{(poles is null ? "" : " oriented")}' role='img' aria-label='{name}'" +
            $" viewBox='0 0 {scene.Width} {scene.Height}' width='{scene.Width}'");
        if (!sample.IsLabels)
            svg.Line($" data-other-palette='{Png.PaletteChunk(own.PaletteFor(sample))}'");
        svg.Line($">");
        foreach (Panel panel in scene.Panels)
        {
            FaceImage image = sample.IsLabels
                ? FaceImage.Paint(sample, panel.Face, panel.Size * LabelDensity, LabelZoom, labels: labels)
                : FaceImage.Paint(sample, panel.Face, panel.Size * SmoothDensity, SmoothZoom);
            Matrix3x2 m = Matrix3x2.CreateScale(1f / image.Width, 1f / image.Height) * panel.Placing;
            string outline = string.Join(
                ' ',
                panel.Outline.Select(at => FormattableString.Invariant($"{at.X:0.##},{at.Y:0.##}")));
            svg.Line($"<g transform='matrix({m.M11} {m.M12} {m.M21} {m.M22} {m.M31} {m.M32})'>");
            if (poles is null)
            {
                svg.Line($"<image width='{image.Width}' height='{image.Height}'" +
                    $" href='data:image/png;base64,{image.ToPng(palette)}'/>");
            }
            else
            {
                poles.Draw(svg, GrainTile.Cut(image, labels!));
            }
            svg.Line($"</g><polygon points='{outline}' fill-opacity='{panel.Shade}'/>");
        }
        Write(svg, scene.Captions);
        if (!sample.IsLabels)
        {
            DrawBar(svg, scene, shared, "shared", frame);
            DrawBar(svg, scene, own, "own", frame);
        }
        return svg.Line($"</svg>");
    }

    private void DrawBar(Markup svg, Scene scene, ColourScale scale, string kind, int frame)
    {
        string id = FormattableString.Invariant($"{kind}-{frame}-{Convert.ToHexString(Encoding.UTF8.GetBytes(name))}");
        svg.Line($"<g class='bar {kind}'><linearGradient id='{id}' x1='0' y1='1' x2='0' y2='0'>");
        foreach ((int index, Rgb stop) in scale.Stops.Index())
            svg.Line($"<stop offset='{(double)index / (scale.Stops.Count - 1)}' stop-color='{stop.ToString()}'/>");
        svg.Line($"</linearGradient><rect x='{scene.BarCorner.X}' y='{scene.BarCorner.Y}' width='{Scene.BarWidth}'" +
            $" height='{scene.BarHeight}' rx='2' fill='url(#{id})'/>");
        Write(svg, scene.BarCaptions(scale));
        svg.Line($"</g>");
    }

    private static void Write(Markup svg, IEnumerable<Caption> captions)
    {
        foreach (Caption caption in captions)
        {
            svg.Line($"<text x='{caption.At.X:0.#}' y='{caption.At.Y:0.#}' dy='0.35em'" +
                $" text-anchor='{caption.Anchor.ToString().ToLowerInvariant()}'>{caption.Text}</text>");
        }
    }
}
