using Eifg.Crystals;
using Eifg.IO.Images;
using Eifg.IO.Text;
using Eifg.Outputs.Pictures;
using Eifg.Outputs.Previews;

namespace Eifg.Outputs.Report;

/// <summary>Lets a reader colour a family's grains by inverse pole figure, along some axes of the sample.</summary>
internal sealed class PoleColouring(GrainProperties grains, int[] axes)
{
    // Each axis costs the page up to 8 bytes for each grain in each frame. With more than these, it gets z alone.
    private const int MostGrainsForAllAxes = 400_000;
    private const string AxisNames = "xyz";

    public CrystalSymmetry Symmetry => grains.Symmetry;

    private int[] Axes => axes;

    /// <summary>One for each field of the frames. It is null unless that is a picture of oriented grains.</summary>
    public static PoleColouring?[] Of(RunRecord run)
    {
        GrainProperties?[] families =
        [
            .. from shown in run.Model.OutputGrids.Zip(run.Frames[0].Fields)
               let family = run.Model.Fields.FirstOrDefault(field => field.Name == shown.First.Name)
               select shown.Second.IsLabels && View.AxesOf(run.Model.Grid).Length > 1
                   && family?.Properties is { HasOrientations: true } grains ? grains : null,
        ];
        double[]? spare = null;
        int Count(PackedSample sample) => (spare = sample.Unpack(run.Model.Grid, spare).Values).Distinct().Count();
        int drawn = run.Frames.Sum(frame => frame.Fields.Zip(families).Sum(
            field => field.Second is null ? 0 : Count(field.First)));
        int[] axes = drawn > MostGrainsForAllAxes ? [2] : [0, 1, 2];
        return [.. families.Select(grains => grains is null ? null : new PoleColouring(grains, axes))];
    }

    /// <summary>The control, which all families share; null if there are none.</summary>
    public static Markup? Menu(PoleColouring[] families)
    {
        if (families.Length == 0)
            return null;
        Markup html = new Markup()
            .Line($"<label class='note'>Colour the grains by <select autocomplete='off'>")
            .Line($"<option value='number'>number</option>");
        foreach (string axis in families[0].Axes.Select(NameOf))
            html.Line($"<option value='{axis}'>inverse pole figure, along {axis}</option>");
        return html.Line($"</select></label>");
    }

    /// <summary>Writes a face's tiles, coloured by number, each with the palettes that report.js puts in.</summary>
    public void Draw(Markup svg, IEnumerable<GrainTile> tiles)
    {
        foreach (GrainTile tile in tiles)
        {
            svg.Line($"<image x='{tile.Left}' y='{tile.Bottom}'" +
                $" width='{tile.Image.Width}' height='{tile.Image.Height}'");
            foreach (int axis in axes)
            {
                Rgb[] palette = tile.Palette(label => GrainColours.ByOrientation(label, grains, axis));
                svg.Line($" data-{NameOf(axis)}='{Png.PaletteChunk(palette)}'");
            }
            svg.Line($" href='data:image/png;base64,{tile.Image.ToPng(tile.Palette(GrainColours.ByNumber))}'/>");
        }
    }

    private static string NameOf(int axis) => AxisNames.Substring(axis, 1);
}
