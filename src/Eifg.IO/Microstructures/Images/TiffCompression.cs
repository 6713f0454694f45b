using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>Knows which of TIFF's compressions and predictors LibTiff undoes exactly.</summary>
internal static class TiffCompression
{
    private const int None = 1, Lzw = 5, Deflate = 8, OldDeflate = 32946, PackBits = 32773;
    private const int NoPredictor = 1, Differences = 2, FloatDifferences = 3;

    /// <summary>The most by which the page's rows can have shrunk: 1 if they are not compressed.</summary>
    /// <exception cref="InvalidDataException">They cannot be read.</exception>
    public static double BestRatio(TiffInput tiff, SampleType type, long rowBytes)
    {
        long compression = tiff.Number(TiffTag.COMPRESSION, None);
        double ratio = compression switch
        {
            None => 1,

            // A fax code takes a bit or more for each row, and 12 bits of LZW stand for at most 4096 bytes.
            2 or 3 or 4 => 8.0 * rowBytes,
            Lzw => 4096 * 8 / 12.0,
            Deflate or OldDeflate => Compressor.Zlib.BestRatio,
            PackBits => 64,
            6 or 7 or 34892 => throw new InvalidDataException(
                "is compressed with JPEG, which is lossy and changes labels. Save the original with LZW or deflate."),
            _ => throw new InvalidDataException(
                $"is compressed with {NameOf(compression)}, which cannot be read. Save it with LZW, deflate or " +
                "PackBits, or uncompressed."),
        };

        // With PackBits, some programs apply the predictor that they state, and others do not.
        long predictor = compression == None ? NoPredictor : tiff.Number(TiffTag.PREDICTOR, NoPredictor);
        return (compression, predictor, type) is (_, NoPredictor, _)
            or (Lzw or Deflate or OldDeflate, Differences, { Bits: 8 or 16 or 32 })
            or (Lzw or Deflate or OldDeflate, FloatDifferences, { Kind: 'f' })
            ? ratio
            : throw new InvalidDataException(
                $"has the predictor {predictor} for {type.Name} with {NameOf(compression)}, which cannot be read. " +
                "Save it with no predictor.");
    }

    private static string NameOf(long compression) => compression switch
    {
        Lzw => "LZW",
        Deflate or OldDeflate => "deflate",
        PackBits => "PackBits",
        33003 or 33005 or 34712 => "JPEG 2000",
        34925 => "LZMA",
        34926 or 50000 => "Zstandard",
        50001 => "WebP",
        _ => $"method {compression}",
    };
}
