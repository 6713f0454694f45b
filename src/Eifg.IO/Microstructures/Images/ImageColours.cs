using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>Makes one number of each pixel of an image. Opacity is ignored.</summary>
/// <param name="Samples">The numbers that a pixel has: grey, or red, green and blue; and then any others.</param>
/// <param name="Bits">The size of each.</param>
internal sealed record ImageColours(int Samples, int Bits)
{
    public bool IsRgb => Samples >= 3;

    /// <summary>Adds a line of samples to pixels that start as 0. Red, green and blue become digits.</summary>
    /// <param name="line">The samples.</param>
    /// <param name="pixels">As many as are wanted of it.</param>
    /// <param name="plane">The one sample that the line has of each pixel, if it does not have all.</param>
    public void Add(ReadOnlySpan<double> line, Span<double> pixels, int? plane = null)
    {
        for (int sample = 0, last = IsRgb ? 2 : 0; sample <= last; sample++)
        {
            if (sample != (plane ?? sample))
                continue;
            (double weight, int stride) = (1L << (Bits * (last - sample)), plane is null ? Samples : 1);
            for (int x = 0, at = plane is null ? sample : 0; x < pixels.Length; x++, at += stride)
                pixels[x] += weight * line[at];
        }
    }

    /// <summary>Leaves colours as 0xRRGGBB, unless all are grey.</summary>
    public FileValues Finish(double[] pixels)
    {
        long unit = (1L << (2 * Bits)) + (1L << Bits) + 1;
        if (IsRgb && Array.TrueForAll(pixels, pixel => (long)pixel % unit == 0))
        {
            foreach (ref double pixel in pixels.AsSpan())
                pixel /= unit;
        }
        else if (IsRgb && Bits != 8)
        {
            throw TooDeep();
        }
        return new FileValues(pixels);
    }

    public static InvalidDataException TooDeep() => new(
        "has colours that are not of 8 bits each, which cannot be labels. Save it as grey (in tifffile, with " +
        "photometric='minisblack'), or as 8-bit RGB.");
}
