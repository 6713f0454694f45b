using Eifg.IO.Imports;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.Cli.Inspection;

/// <summary>Says what a file holds, in TOML comments.</summary>
internal static class Contents
{
    private const int MostArrays = 40;

    public static string Describe(Inspected found)
    {
        (FileGrid grid, int[] points) = (found.Grid, FileBox.PointsOf(found.Grid));
        string Each(double[] numbers) => FileBox.List(numbers.Take(points.Length));
        IEnumerable<string> arrays = found.File.Arrays.Take(MostArrays).Select(
            array => ArrayChoice.Describe(array) + (array == found.Array ? ", used below" : ""));
        (string Label, string? Text)[] lines =
        [
            ("file", Path.GetFileName(found.Path)),
            ("format", found.File.Format),
            ("grid", string.Join(" x ", points) + (grid.IsBareShape ? "" : grid.IsPointData ? " points" : " cells")),
            ("spacing", grid.Spacing is null ? "not stated, so 1" : Each(grid.Spacing)),
            ("origin", grid.IsBareShape ? null : Each(grid.Origin)),
            ("unit", grid.Unit ?? "not stated"),
            .. arrays.Select((text, i) => (i == 0 ? "arrays" : "", text)),
            ("", found.File.Arrays.Count > MostArrays ? $"and {found.File.Arrays.Count - MostArrays} more" : null),
            .. found.Grains is null ? OfValues(found.Values.Values) : OfGrains(found, found.Grains),
        ];
        return string.Concat(
            lines.Where(line => line.Text is not null).Select(line => $"# {line.Label,-13}{OneLine(line.Text!)}\n"));
    }

    // A name from a file must not end the comment, nor command the terminal.
    private static string OneLine(string text) =>
        text.Any(letter => char.IsControl(letter) || letter == '\uFFFD') ? QuotedText.Quote(text) : text;

    private static (string, string?)[] OfValues(double[] values) =>
        [("values", $"{values.Min():g6} to {values.Max():g6}, with a mean of {values.Average():g6}")];

    private static (string, string?)[] OfGrains(Inspected found, long[] sizes)
    {
        FileValues read = found.Values;
        string? Share(int? label) => label is null ? null
            : $"label {label}, in {100.0 * read.Values.Count(value => value == label) / read.Values.Length:g3}% " +
                "of the cells";
        return
        [
            ("grains",
                $"{sizes.Length}, of {sizes[0]} to {sizes[^1]} cells, with a median of {sizes[sizes.Length / 2]}"),
            ("radius", $"{found.Radius(sizes[0]):g3} to {found.Radius(sizes[^1]):g3}, and " +
                $"{found.TypicalRadius:g3} for a grain of the mean size"),
            ("orientations", read.Orientations is null ? "none"
                : read.OtherSymmetry is not null && found.Scan.Symmetry is null ? "left out, unless --symmetry is given"
                : $"for {Phrases.Count(read.Orientations.Count, "grain")}"),
            ("symmetry", read.Symmetry is CrystalSymmetry ours ? Words.Of(ours) : read.OtherSymmetry ?? "not stated"),
            ("no grain", Share(read.NoGrain)),
            ("void", Share(read.Void) ?? "none"),
        ];
    }
}
