using System.Globalization;
using System.Net;
using System.Text.RegularExpressions;

namespace Eifg.IO.Microstructures.Images;

/// <summary>What ImageJ, OME-TIFF and tifffile say of a stack in the description of its first page.</summary>
internal sealed partial class TiffDescription
{
    private readonly Dictionary<string, string> entries = [];
    private readonly string text;

    public TiffDescription(string text)
    {
        (this.text, IsImageJ) = (text, text.StartsWith("ImageJ=", StringComparison.Ordinal));
        if (IsImageJ)
        {
            foreach (string[] entry in text.Split('\n').Select(line => line.Split('=', 2)).Where(e => e.Length == 2))
                entries[entry[0].Trim()] = JavaEscape().Replace(entry[1].Trim(), code => Regex.Unescape(code.Value));
        }
        else if (text.Contains("openmicroscopy.org", StringComparison.Ordinal))
        {
            foreach (Match entry in XmlAttribute().Matches(OmePixels().Match(text).Value))
                entries[entry.Groups[1].Value] = WebUtility.HtmlDecode(entry.Groups[2].Value);
        }
    }

    public bool IsImageJ { get; }

    public bool IsOme => !IsImageJ && entries.Count > 0;

    /// <summary>Whether tifffile notes an array whose first axis has as many entries as a pixel has samples.</summary>
    public bool StartsWithAxisOf(int samples) =>
        Shape().Match(text).Groups["length"].Captures is [var first, _, _] && first.Value == $"{samples}";

    /// <summary>ImageJ keeps signed 16-bit numbers unsigned, with a calibration that subtracts this again.</summary>
    public double Shift => (Number("cf"), Number("c0"), Number("c1")) is (0, short.MinValue, 1) ? short.MinValue : 0;

    public string? this[string key] => entries.GetValueOrDefault(key);

    public double? Number(string key) =>
        double.TryParse(this[key], CultureInfo.InvariantCulture, out double number) && double.IsFinite(number)
            ? number
            : null;

    /// <summary>The axes C, Z and T along which the pages follow each other, the fastest first.</summary>
    /// <param name="pages">How many there are.</param>
    /// <param name="samples">The numbers in a pixel, which OME-TIFF counts as channels.</param>
    public (char Name, int Length)[] Axes(int pages, int samples)
    {
        int Length(string key, int per = 1) => (int)Math.Max(1, (Number(key) ?? 1) / per);
        (char Name, int Length)[] axes = IsOme
            ? [.. "CZT".OrderBy(name => this["DimensionOrder"]?.IndexOf(name, StringComparison.Ordinal))
                .Select(name => (name, Length($"Size{name}", name == 'C' ? samples : 1)))]
            : [('C', Length("channels")), ('Z', Length("slices")), ('T', Length("frames"))];
        double stated = axes.Aggregate(1.0, (product, axis) => product * axis.Length);
        if (stated == 1 && !IsOme)
            (axes[1].Length, stated) = (pages, Number("images") ?? PagesOfShape(samples) ?? pages);
        return stated == pages ? axes : throw new InvalidDataException(FormattableString.Invariant(
            $"describes a stack of {stated} images, but has {pages}. Save it again as one whole stack."));
    }

    // tifffile notes the shape of the array that it was given, or if it was given one page at a time, of the first.
    private double? PagesOfShape(int samples)
    {
        double[] shape =
        [
            .. Shape().Match(text).Groups["length"].Captures
                .Select(length => double.Parse(length.Value, CultureInfo.InvariantCulture)).Where(length => length > 1),
        ];
        int axes = shape.Length - (samples > 1 ? 1 : 0);
        return axes > 3 ? throw new InvalidDataException($"holds an array of {axes} axes. Save one volume of it.")
            : axes == 3 && text.Contains("\"truncated\": true", StringComparison.Ordinal) ? shape[0]
            : null;
    }

    [GeneratedRegex(@"\\u[0-9A-Fa-f]{4}")]
    private static partial Regex JavaEscape();

    [GeneratedRegex(@"<(?:\w{1,9}:)?Pixels\s[^<>]*")]
    private static partial Regex OmePixels();

    [GeneratedRegex("""\s(\w{1,30})="([^"]{0,99})["]""")]
    private static partial Regex XmlAttribute();

    [GeneratedRegex("""^\{(?:.*, )?"shape": \[(?:(?<length>[0-9]{1,18})(?:, |\])){1,32}""")]
    private static partial Regex Shape();
}
