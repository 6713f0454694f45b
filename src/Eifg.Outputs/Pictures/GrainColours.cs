using Eifg.Crystals;
using Eifg.IO.Images;

namespace Eifg.Outputs.Pictures;

/// <summary>
/// Colours that tell grains apart. The colour depends only on the grain's number, so it stays the same over time.
/// </summary>
internal static class GrainColours
{
    public const byte Boundary = 0;
    private const byte NoGrain = 1;
    private const int FirstGrain = 2, Grains = 256 - FirstGrain;

    public static Rgb[] Palette { get; } =
        [Rgb.FromHex(0x20242c), Rgb.FromHex(0xd5d8de), .. Enumerable.Range(0, Grains).Select(Colour)];

    /// <summary>Brown, which no direction has, since it has no full channel.</summary>
    public static Rgb NoOrientation { get; } = Rgb.FromHex(0x7a5230);

    public static byte IndexOf(double label) => label < 0 ? NoGrain : (byte)(FirstGrain + (long)label % Grains);

    public static Rgb ByNumber(int label) => Palette[IndexOf(label)];

    /// <summary>A grain's colour in the inverse pole figure of an axis of the sample.</summary>
    public static Rgb ByOrientation(int label, GrainProperties grains, int axis) =>
        label < 0 ? ByNumber(label)
        : grains.OrientationOf(label) is Orientation orientation
            ? InversePoleFigure.Colour(grains.Symmetry, orientation, axis)
            : NoOrientation;

    // Irrational multiples of the index give neighbouring numbers very different hue, saturation and brightness.
    private static Rgb Colour(int index)
    {
        double hue = 2 * Math.PI * (index * 0.618034 + 0.6);
        double depth = 32 + 34 * (index * 0.414214 % 1), middle = 152 + 40 * (index * 0.732051 % 1);
        byte Channel(int third) => (byte)Math.Min(255, middle + depth * Math.Cos(hue - third * 2 * Math.PI / 3));
        return new Rgb(Channel(0), Channel(1), Channel(2));
    }
}
