using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>Finds the size of a TIFF file's voxels, if it states one.</summary>
internal static class TiffScale
{
    // Programs write these dots per inch when they know no size, and some convert them to centimetres.
    private static readonly int[] DefaultDots = [1, 72, 96, 100, 120, 144, 150, 192, 200, 300, 600];

    private static readonly Dictionary<string, double> Nanometres = new()
    {
        ["nm"] = 1,
        ["µm"] = 1e3,
        ["mm"] = 1e6,
        ["cm"] = 1e7,
        ["inch"] = 2.54e7,
        ["m"] = 1e9,
    };

    public static FileGrid Place(FileGrid grid, TiffInput tiff, TiffDescription description)
    {
        (double? Step, string? Unit)[] axes =
            description.IsOme ? [.. "XYZ".Select(axis => OfOme(description, axis))] : OfTags(tiff, description);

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

    // Dots per inch are for printing, so they are a size only if ImageJ names the unit. It leaves out a spacing of 1.
    private static (double?, string?)[] OfTags(TiffInput tiff, TiffDescription description)
    {
        bool isMetric = tiff.Number(TiffTag.RESOLUTIONUNIT) == (int)ResUnit.CENTIMETER;
        string? stated = description["unit"] ?? (isMetric ? "cm" : null), unit = Usual(stated);
        (double?, string?) Along(TiffTag tag, string? ownUnit) =>
            (stated is null ? null : Step(tiff.Numbers(tag), description.IsImageJ), Usual(ownUnit) ?? unit);
        double? thickness = description.IsImageJ ? Math.Abs(description.Number("spacing") ?? 1) : null;
        return
        [
            Along(TiffTag.XRESOLUTION, null),
            Along(TiffTag.YRESOLUTION, description["yunit"]),
            (thickness, Usual(description["zunit"]) ?? unit),
        ];
    }

    // A resolution is in pixels for each unit. ImageJ cuts it to millionths, and LibTiff to single precision.
    private static double? Step(double[] resolution, bool isImageJ)
    {
        if (resolution is not [> 0 and double pixels])
            return null;
        double step = 1 / pixels;
        return Rounding.Shortest(step, step * (2e-7 + (isImageJ ? Math.Min(1e-6 * step, 1e-4) : 0)));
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
