using Eifg.IO.Images;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;
using Eifg.Outputs.Previews;

namespace Eifg.Outputs.Report;

/// <summary>The fields over time, under one slider.</summary>
internal static class FieldViewer
{
    public static IEnumerable<Markup> Pieces(RunRecord run)
    {
        run = run with { Frames = new PreviewSchedule(run.Model).OnSlider(run.Frames) };
        if (run.Frames.Count == 0)
            yield break;
        string[] names = [.. run.Model.OutputGrids.Select(grid => grid.Name).Take(run.Frames[0].Fields.Count)];
        PoleColouring?[] poles = PoleColouring.Of(run);
        FieldFigure[] figures =
        [
            .. from field in names.Index()
               let samples = run.Frames.Select(frame => frame.Fields[field.Index])
               select new FieldFigure(
                   field.Item, run.Model.Grid, [.. samples], isAlone: names.Length == 1, poles[field.Index]),
        ];
        int last = run.Frames.Count - 1;

        // A palette's offset and length are multiples of 3 bytes, so report.js can swap palettes directly in an image's
        // base64 text.
        yield return new Markup()
            .Line($"<section class='card viewer' data-palette-at='{Png.PaletteOffset / 3 * 4}'>")
            .Line($"<h2>{string.Join(", ", names)} over time</h2>");
        for (int frame = 0; frame <= last; frame++)
        {
            string hidden = frame < last ? " hidden" : "";
            yield return new Markup().Line($"<div class='frame' data-label='{Label(run, frame)}'{hidden}>");
            foreach ((string name, FieldFigure figure) in names.Zip(figures))
            {
                Markup? caption = names.Length > 1 ? new Markup().Line($"<figcaption>{name}</figcaption>") : null;
                yield return new Markup().Line($"<figure>{caption}");
                yield return figure.Draw(frame).Line($"</figure>");
            }
            yield return new Markup().Line($"</div>");
        }
        yield return Controls(run, last, [.. poles.OfType<PoleColouring>()]);
    }

    private static string Label(RunRecord run, int frame)
    {
        double gap =
            run.Frames.Count == 1 ? 0 : Math.Abs(run.Frames[frame].Time - run.Frames[frame == 0 ? 1 : frame - 1].Time);
        return $"t = {Numerals.Resolving(run.Frames[frame].Time, gap, leastDigits: 4)}";
    }

    private static Markup Controls(RunRecord run, int last, PoleColouring[] poles)
    {
        IReadOnlyList<PackedSample> shown = run.Frames[0].Fields;
        Markup html = new Markup()
            .Line($"<div class='controls'><button type='button'>Play</button>")
            .Line($"<input type='range' min='0' max='{last}' value='{last}' autocomplete='off' aria-label='Time'>")
            .Line($"<output>{Label(run, last)}</output>");
        if (shown.Any(sample => !sample.IsLabels))
        {
            html.Line($"<label class='note'><input type='checkbox'" +
                $" autocomplete='off'> Fit the scale to each frame</label>");
        }

        html.Line($"{PoleColouring.Menu(poles)}</div>");
        foreach (CrystalSymmetry symmetry in poles.Select(family => family.Symmetry).Distinct())
            html.Line($"{PoleFigureKey.Draw(symmetry)}");
        if (shown.Any(sample => sample.Cut != Cutaway.None))
            html.Line($"<p class='note'>The near corner of the box is cut away to show the inside.</p>");
        if (run.Model.Grid.Points.Max() > shown[0].Detail)
            html.Line($"<p class='note'>Drawn from at most {shown[0].Detail} nodes along each axis.</p>");
        if (run.Model.OutputGrids.Count > shown.Count)
            html.Line($"<p class='note'>Only the first {shown.Count} fields are drawn.</p>");
        return html.Line($"</section>");
    }
}
