using System.Globalization;
using System.Text;
using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>A TIFF file that LibTiff has open at one of its pages, and that may be damaged.</summary>
internal sealed class TiffInput : IDisposable
{
    private readonly Tiff tiff;
    private readonly int offsetBytes;

    public TiffInput(FileStream file)
    {
        byte[] start = new byte[4];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (start is [(byte)'M', (byte)'M', 0, 43])
            throw new InvalidDataException("is a big-endian BigTIFF, which cannot be read. Save it as little-endian.");
        if (start is not ([(byte)'I', (byte)'I', 42 or 43, 0] or [(byte)'M', (byte)'M', 0, 42]))
            throw new InvalidDataException("is not a TIFF image. Save it as one, or give it its format's ending.");
        (File, IsLittleEndian, offsetBytes, file.Position) = (file, start[0] == 'I', start[2] == 43 ? 8 : 4, 0);

        // The mode reads (r) the header alone (h), and leaves strips whole (c).
        tiff = TiffMessages.WhileReadingTags(() => Tiff.ClientOpen("", "rhc", file, new TiffStream()))
            ?? throw new EndOfStreamException();
    }

    public FileStream File { get; }

    public bool IsLittleEndian { get; }

    public bool IsTiled => tiff.IsTiled();

    /// <summary>
    /// Where each page starts. LibTiff would take a loop or a cut for the last page, and make room for as many values
    /// as a tag claims to have.
    /// </summary>
    public IEnumerable<long> Pages()
    {
        (int countBytes, int entryBytes) = (offsetBytes == 8 ? 8 : 2, 4 + 2 * offsetBytes);
        HashSet<double> seen = [];
        for (double link = offsetBytes, bytes = 0; Unsigned(link, offsetBytes) is > 0 and double page;)
        {
            link = page + countBytes + Unsigned(page, countBytes) * entryBytes;
            for (double entry = link - entryBytes; entry > page; entry -= entryBytes)
            {
                if (Unsigned(entry + 4, offsetBytes) > File.Length)
                    throw Damage.Of("a tag states more values than the file can hold");
            }
            yield return seen.Add(page) && (bytes += link - page) <= File.Length
                ? (long)page
                : throw Damage.Of("its pages overlap, or form a loop");
        }
    }

    public void GoTo(long page)
    {
        if (TiffMessages.WhileReadingTags(() => tiff.SetSubDirectory(page)))
            return;

        // LibTiff also gives up on a strip of over 2 GiB, and then it has read the size.
        int[] size = FileChecks.Counts(Number(TiffTag.IMAGEWIDTH, 1), Number(TiffTag.IMAGELENGTH, 1), 1);
        double rows = Math.Min(size[1], (uint)Number(TiffTag.ROWSPERSTRIP, size[1]));
        Compressor.BlockLength(size[0] * rows * Number(TiffTag.BITSPERSAMPLE) / 8);
        throw Damage.Of("a page's tags cannot be read");
    }

    /// <summary>A tag's numbers, if the page has it.</summary>
    public double[] Numbers(TiffTag tag) => tiff.GetField(tag)?[^1].Value switch
    {
        null => [],
        Array several => [.. several.Cast<object>().Select(ToDouble)],
        object one => [ToDouble(one)],
    };

    public long Number(TiffTag tag, long otherwise = 0) => Numbers(tag) is [double first, ..] ? (long)first : otherwise;

    /// <summary>TIFF asks for ASCII, but programs write UTF-8 or Latin-1. LibTiff takes it for Latin-1.</summary>
    public string Text(TiffTag tag)
    {
        string text = (tiff.GetField(tag)?[0].ToString() ?? "").Split('\0')[0];
        byte[] bytes = Encoding.Latin1.GetBytes(text);
        return System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8.GetString(bytes) : text;
    }

    /// <summary>Unpacks a strip or tile. Its numbers are then little-endian, whatever the file's are.</summary>
    public void Decode(int tile, byte[] block, int bytes)
    {
        int Call() =>
            IsTiled ? tiff.ReadEncodedTile(tile, block, 0, bytes) : tiff.ReadEncodedStrip(tile, block, 0, bytes);
        if (TiffMessages.WhileDecoding(Call) != bytes)
            throw Damage.Of("its pixels cannot be read");
    }

    public void Dispose() => tiff.Dispose();

    private static double ToDouble(object number) => Convert.ToDouble(number, CultureInfo.InvariantCulture);

    private double Unsigned(double at, int bytes)
    {
        Span<double> number = [0];
        File.Position = at + bytes <= File.Length ? (long)at : throw new EndOfStreamException();
        new SampleType('u', 8 * bytes, IsLittleEndian).Read(File, number);
        return number[0];
    }
}
