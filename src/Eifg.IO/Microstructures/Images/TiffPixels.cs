using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>Finds what a TIFF page stores for each pixel.</summary>
internal static class TiffPixels
{
    private const int WhiteIsZero = 0, BlackIsZero = 1, Rgb = 2, Palette = 3;

    public static (SampleType Type, ImageColours Colours) Of(TiffInput tiff)
    {
        long model = tiff.Number(TiffTag.PHOTOMETRIC, BlackIsZero);
        long samples = tiff.Number(TiffTag.SAMPLESPERPIXEL, 1);
        bool hasOpacity = tiff.Number(TiffTag.EXTRASAMPLES) is 1 or 2;
        if (model is not (WhiteIsZero or BlackIsZero or Rgb or Palette))
        {
            throw new InvalidDataException(
                "has colours that are not grey, a palette or RGB, such as CMYK. Save it as grey or RGB.");
        }
        if (model == Rgb ? samples is not (3 or 4) : samples != (hasOpacity ? 2 : 1))
            throw new InvalidDataException($"has {samples} channels in each pixel. Save that of the labels alone.");
        (long format, long bits) = (tiff.Number(TiffTag.SAMPLEFORMAT, 1), tiff.Number(TiffTag.BITSPERSAMPLE, 1));
        char kind = (format, bits) switch
        {
            (1 or 4, (> 0 and <= 16) or 32 or 64) => 'u',
            (2, 8 or 16 or 32 or 64) => 'i',
            (3, 16 or 32 or 64) => 'f',
            _ => throw new InvalidDataException(
                $"has numbers of {bits} bits in the SampleFormat {format}, which cannot be read. Save it with " +
                "integers or floats of 8, 16 or 32 bits."),
        };
        return model != Rgb || (kind == 'u' && bits <= 16)
            ? (new SampleType(kind, (int)bits), new ImageColours((int)samples, (int)bits))
            : throw ImageColours.TooDeep();
    }
}
