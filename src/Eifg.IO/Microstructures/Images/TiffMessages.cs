using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>
/// Takes LibTiff's errors and warnings. Left to itself, it prints them and goes on with a guess. It has one handler for
/// the whole process, so the messages about other people's files are passed on to the handler that was there before.
/// </summary>
internal sealed class TiffMessages : TiffErrorHandler
{
    // LibTiff's names for the tags without which the pixels would be misread.
    private static readonly HashSet<string> NeededTags =
    [
        "SubfileType", "ImageWidth", "ImageLength", "BitsPerSample", "Compression", "PhotometricInterpretation",
        "FillOrder", "ImageDescription", "StripOffsets", "SamplesPerPixel", "RowsPerStrip", "StripByteCounts",
        "PlanarConfiguration", "Predictor", "TileWidth", "TileLength", "TileOffsets", "TileByteCounts", "SampleFormat",
    ];

    private static readonly TiffMessages Handler = new();

    [ThreadStatic]
    private static Action<string, object[]>? listener;

    private TiffErrorHandler? earlier;

    /// <summary>Reads a page's tags. Programs get many of them wrong, which matters only for a few.</summary>
    public static T WhileReadingTags<T>(Func<T> read) => Listening(read, "a page's tags", (format, words) =>
    {
        // Byte counts that LibTiff works out itself are checked as the pixels are read.
        if (words.OfType<string>().FirstOrDefault(NeededTags.Contains) is string tag
            && !format.Contains("calculating", StringComparison.Ordinal))
        {
            throw Damage.Of($"a page's {tag} is missing, or does not fit its other tags");
        }
    });

    /// <summary>Decodes pixels, where every complaint but one means that some are lost.</summary>
    public static T WhileDecoding<T>(Func<T> decode) => Listening(decode, "its pixels", (format, _) =>
    {
        if (!format.StartsWith("Old-style LZW", StringComparison.Ordinal))
            throw Damage.Of("its pixels cannot be read");
    });

    public override void ErrorHandler(Tiff tif, string method, string format, params object[] args) =>
        Route(format, args, other => other.ErrorHandler(tif, method, format, args));

    public override void WarningHandler(Tiff tif, string method, string format, params object[] args) =>
        Route(format, args, other => other.WarningHandler(tif, method, format, args));

    private static T Listening<T>(Func<T> call, string what, Action<string, object[]> listen)
    {
        if (Tiff.SetErrorHandler(Handler) is { } other and not TiffMessages)
            Handler.earlier = other;
        listener = listen;
        try
        {
            return call();
        }
        catch (Exception error) when (error is not (InvalidDataException or IOException or OutOfMemoryException))
        {
            throw Damage.Of($"{what} cannot be read", error);
        }
        finally
        {
            listener = null;
        }
    }

    private void Route(string format, object[] words, Action<TiffErrorHandler> passOn)
    {
        if (listener is null)
            passOn(earlier ?? new TiffErrorHandler());
        else
            listener(format, words);
    }
}
