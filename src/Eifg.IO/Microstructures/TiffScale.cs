namespace Eifg.IO.Microstructures;

/// <summary>Finds the size of a TIFF file's voxels, if it states one.</summary>
internal static class TiffScale
{
    // Programs write these dots per inch when they know no size.
    private static readonly int[] DefaultDots = [1, 72, 96, 100, 120, 144, 150, 192, 200, 300, 600];

    private static readonly Dictionary<string, double> Nanometres = new()
    {
        ["nm"] = 1, ["µm"] = 1e3, ["mm"] = 1e6, ["cm"] = 1e7, ["inch"] = 2.54e7, ["m"] = 1e9,
    };

    public static FileGrid Place(FileGrid grid, TiffDirectory tags, TiffDescription description)
    {
        (double? Step, string? Unit)[] axes =
            description.IsOme ? [.. "XYZ".Select(axis => OfOme(description, axis))] : OfTags(tags, description);

        // Where only the pixels have a size, the slices are taken to be as thick as those are wide.
        axes[2] = axes[2].Step is null ? axes[0] : axes[2];
        string? unit = axes[0].Unit;
        double[] spacing = [.. axes.Select(axis => (axis.Step ?? 0) * Ratio(axis.Unit, unit))];
        bool isDefault = unit is null
            ? spacing.All(step => step == 1)
            : DefaultDots.Any(dots => Math.Abs(spacing[0] * Ratio(unit, "inch") * dots - 1) < 1e-3)
                && unit is "inch" or "cm";
        if (isDefault || !spacing.All(step => step > 0 && double.IsFinite(step)))
            return grid;

        // ImageJ states which pixel is at 0.
        double Start(char axis, int index) => 0 - (description.Number($"{axis}origin") ?? 0) * spacing[index];
        return grid with { Spacing = spacing, Origin = [.. "xyz".Select(Start)], Unit = unit };
    }

    private static (double?, string?) OfOme(TiffDescription description, char axis) =>
        (description.Number($"PhysicalSize{axis}"), Usual(description[$"PhysicalSize{axis}Unit"] ?? "µm"));

    // ImageJ leaves out a spacing of 1. Without a ResolutionUnit, TIFF means inches.
    private static (double?, string?)[] OfTags(TiffDirectory tags, TiffDescription description)
    {
        string? unit = Usual(description["unit"]
            ?? tags.Number(TiffTag.ResolutionUnit, 2) switch { 2 => "inch", 3 => "cm", _ => null });
        (double?, string?) Along(TiffTag tag, string? ownUnit) =>
            (unit is null && !description.IsImageJ ? null : Step(tags.Numbers(tag, 2)), Usual(ownUnit) ?? unit);
        double? thickness = description.IsImageJ ? Math.Abs(description.Number("spacing") ?? 1) : null;
        return
        [
            Along(TiffTag.XResolution, null),
            Along(TiffTag.YResolution, description["yunit"]),
            (thickness, Usual(description["zunit"]) ?? unit),
        ];
    }

    // A resolution is a fraction of pixels over units. ImageJ cuts it to millionths, and libtiff to single precision.
    private static double? Step(double[] resolution)
    {
        if (resolution is not [> 0 and double pixels, double units])
            return null;
        double step = units / pixels;
        return EvenAxis.Shortest(step, step * (1e-7 + (1e6 % units == 0 ? Math.Min(1e-6 * step, 1e-4) : 0)));
    }

    private static string? Usual(string? unit) => unit switch
    {
        null or "" or "pixel" or "pixels" => null,
        "um" or "μm" or "micron" or "microns" or "micrometer" => "µm",
        "in" or "inches" => "inch",
        _ => string.Concat(unit.Take(20).Where(char.IsLetter)),
    };

    // Units that cannot be compared give NaN.
    private static double Ratio(string? from, string? to) => from == to
        ? 1
        : Nanometres.GetValueOrDefault(from ?? "", double.NaN) / Nanometres.GetValueOrDefault(to ?? "", double.NaN);
}
