using System.Text;

namespace Eifg.IO.Microstructures;

internal enum TiffTag
{
    NewSubfileType = 254,
    ImageWidth = 256,
    ImageLength = 257,
    BitsPerSample = 258,
    Compression = 259,
    PhotometricInterpretation = 262,
    FillOrder = 266,
    ImageDescription = 270,
    StripOffsets = 273,
    SamplesPerPixel = 277,
    RowsPerStrip = 278,
    StripByteCounts = 279,
    XResolution = 282,
    YResolution = 283,
    PlanarConfiguration = 284,
    ResolutionUnit = 296,
    Predictor = 317,
    TileWidth = 322,
    TileLength = 323,
    TileOffsets = 324,
    TileByteCounts = 325,
    ExtraSamples = 338,
    SampleFormat = 339,
    ImageDepth = 32997,
}

/// <summary>The tags of one page of a TIFF or BigTIFF file. Their values are read when they are asked for.</summary>
internal sealed class TiffDirectory(FileStream file, bool isLittleEndian)
{
    private readonly Dictionary<TiffTag, (SampleType Type, double Count, double Start)> tags = [];
    private readonly long length = file.Length;

    public bool IsLittleEndian => isLittleEndian;

    /// <summary>Follows the chain of pages.</summary>
    public static IEnumerable<TiffDirectory> All(FileStream file)
    {
        byte[] start = new byte[4];
        file.ReadAtLeast(start, start.Length, throwOnEndOfStream: false);
        if (start is not ([(byte)'I', (byte)'I', 42 or 43, 0] or [(byte)'M', (byte)'M', 0, 42 or 43]))
            throw new InvalidDataException("is not a TIFF image. Save it as one, or give it its format's ending.");
        (bool isLittleEndian, int offsetBytes) = (start[0] == 'I', start[2] + start[3] == 43 ? 8 : 4);
        HashSet<double> seen = [];
        double link = offsetBytes, bytes = 0;
        for (TiffDirectory page; (page = new(file, isLittleEndian)).Unsigned(link, offsetBytes) is > 0 and double at;)
        {
            if (!seen.Add(at))
                throw Damage.Of("its pages form a loop");
            link = page.ReadTags(at, offsetBytes);
            bytes += link - at;
            yield return bytes <= file.Length ? page : throw Damage.Of("its pages overlap");
        }
    }

    public bool Has(TiffTag tag) => tags.ContainsKey(tag);

    /// <summary>The first few of a tag's numbers, or as many as it has. A fraction is two numbers.</summary>
    public double[] Numbers(TiffTag tag, int most)
    {
        if (!tags.TryGetValue(tag, out (SampleType Type, double Count, double Start) entry))
            return [];
        int count = (int)Math.Min(entry.Count, most);
        Seek(entry.Start, entry.Type.BytesOf(count));
        double[] numbers = new double[count];
        entry.Type.Read(file, numbers);
        return numbers;
    }

    public long Number(TiffTag tag, long? otherwise = null) =>
        Numbers(tag, 1) is [double number] ? (long)number : otherwise ?? throw Damage.Of($"a page has no {tag}");

    /// <summary>TIFF asks for ASCII, but programs write UTF-8 or Latin-1.</summary>
    public string Text(TiffTag tag)
    {
        byte[] bytes = [.. Numbers(tag, 1 << 20).Select(code => (byte)code).TakeWhile(code => code != 0)];
        return (System.Text.Unicode.Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1).GetString(bytes);
    }

    // Returns where the link to the next page is.
    private double ReadTags(double at, int offsetBytes)
    {
        (int countBytes, int entryBytes) = (offsetBytes == 8 ? 8 : 2, 4 + 2 * offsetBytes);
        double entry = at + countBytes, end = entry + Unsigned(at, countBytes) * entryBytes;
        for (Seek(end, offsetBytes); entry < end; entry += entryBytes)
        {
            (var tag, double code) = ((TiffTag)Unsigned(entry, 2), Unsigned(entry + 2, 2));

            // No tag that is needed has a signed or floating type.
            int bytes = code switch { 1 or 2 or 7 => 1, 3 => 2, 4 or 5 => 4, 16 => 8, _ => 0 };
            if (!Enum.IsDefined(tag))
                continue;
            if (bytes == 0 && tag is not (TiffTag.XResolution or TiffTag.YResolution))
                throw Damage.Of($"a page's {tag} has the wrong type");

            // Values that fit stand in the place of their offset.
            double count = Unsigned(entry + 4, offsetBytes) * (code == 5 ? 2 : 1), value = entry + 4 + offsetBytes;
            double start = count * bytes <= offsetBytes ? value : Unsigned(value, offsetBytes);
            if (bytes > 0)
                tags.TryAdd(tag, (new SampleType('u', 8 * bytes, isLittleEndian), count, start));
        }
        return end;
    }

    private double Unsigned(double at, int bytes)
    {
        Span<double> number = [0];
        Seek(at, bytes);
        new SampleType('u', 8 * bytes, isLittleEndian).Read(file, number);
        return number[0];
    }

    private void Seek(double at, long bytes) =>
        file.Position = at + bytes <= length ? (long)at : throw new EndOfStreamException();
}
