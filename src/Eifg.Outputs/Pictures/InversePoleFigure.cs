using Eifg.Crystals;
using Eifg.IO.Images;

namespace Eifg.Outputs.Pictures;

/// <summary>
/// The usual (TSL) colours of directions in a crystal. Its rotations and mirrors take every direction into one standard
/// triangle, whose corners are red, green and blue: 001, 101 and 111, or 0001, 2-1-10 and 10-10 with x along a1.
/// </summary>
internal static class InversePoleFigure
{
    /// <summary>The colour of the crystal's direction that lies along an axis of the sample.</summary>
    public static Rgb Colour(CrystalSymmetry symmetry, Orientation orientation, int axis) =>
        Colour(symmetry, orientation.InCrystal(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0));

    /// <summary>The colour of a direction, of any length, in the crystal's axes.</summary>
    public static Rgb Colour(CrystalSymmetry symmetry, (double X, double Y, double Z) direction)
    {
        (double x, double y, double z) = (Math.Abs(direction.X), Math.Abs(direction.Y), Math.Abs(direction.Z));
        if (symmetry == CrystalSymmetry.Cubic)
        {
            Span<double> sizes = [x, y, z];
            sizes.Sort();
            (y, x, z) = (sizes[0], sizes[1], sizes[2]);
        }
        double azimuth = Math.Abs(Math.IEEERemainder(Math.Atan2(y, x), 2 * Wedge(symmetry)));
        double outwards = Math.Min(1, Math.Atan2(double.Hypot(x, y), z) / Rim(symmetry, azimuth));
        double around = Math.Min(1, azimuth / Wedge(symmetry));

        // The square root widens the mixed colours, and the brightest channel is always full.
        (double red, double green, double blue) = (1 - outwards, outwards * (1 - around), outwards * around);
        double most = Math.Max(red, Math.Max(green, blue));
        byte Channel(double share) => (byte)(255 * Math.Sqrt(share / most) + 0.5);
        return new Rgb(Channel(red), Channel(green), Channel(blue));
    }

    /// <summary>The triangle's angle at its red corner, which is on z. The green one is at an azimuth of 0.</summary>
    public static double Wedge(CrystalSymmetry symmetry) => Math.PI / (symmetry == CrystalSymmetry.Cubic ? 4 : 6);

    /// <summary>The angle from z to the triangle's far side, which is the plane z = x or z = 0.</summary>
    public static double Rim(CrystalSymmetry symmetry, double azimuth) =>
        symmetry == CrystalSymmetry.Cubic ? Math.Atan2(1, Math.Cos(azimuth)) : Math.PI / 2;
}
