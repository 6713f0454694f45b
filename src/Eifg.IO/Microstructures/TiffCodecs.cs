namespace Eifg.IO.Microstructures;

/// <summary>TIFF's lossless compressions, and the predictors that go before them.</summary>
internal static class TiffCodecs
{
    private const int Clear = 256, End = 257, TableLength = 4096;

    private static readonly Compressor Lzw = new(TableLength * 8 / 12 + 1, DecodeLzw), PackBits = new(64, DecodeRuns);

    /// <summary>The compressor that a Compression tag names, or null for none.</summary>
    public static Compressor? Of(long compression) => compression switch
    {
        1 => null,
        5 => Lzw,
        8 or 32946 => Compressor.Zlib,
        32773 => PackBits,
        6 or 7 or 34892 => throw new InvalidDataException(
            "is compressed with JPEG, which is lossy and changes labels. Save the original with LZW or deflate."),
        _ => throw new InvalidDataException(
            $"is compressed with {NameOf(compression)}, which cannot be read. Save it with LZW, deflate or PackBits, " +
            "or uncompressed."),
    };

    /// <summary>Predictor 2 stores each number as its difference from that in the pixel before.</summary>
    public static void SumDifferences(Span<byte> row, int bytes, int samples, bool isLittleEndian)
    {
        for (int at = bytes * samples; at < row.Length; at += bytes)
        {
            for (int digit = 0, sum = 0; digit < bytes; digit++)
            {
                int i = at + (isLittleEndian ? digit : bytes - 1 - digit);
                sum = (sum >> 8) + row[i] + row[i - bytes * samples];
                row[i] = (byte)sum;
            }
        }
    }

    /// <summary>
    /// Predictor 3 stores the highest bytes of a row's floats, then the next, and so on, all as differences. This
    /// leaves the floats big-endian.
    /// </summary>
    public static void JoinFloats(Span<byte> row, int bytes, int samples)
    {
        SumDifferences(row, 1, samples, isLittleEndian: true);
        (byte[] apart, int count) = (row.ToArray(), row.Length / bytes);
        for (int i = 0; i < row.Length; i++)
            row[i] = apart[i % bytes * count + i / bytes];
    }

    /// <summary>Undoes a FillOrder of 2.</summary>
    public static void ReverseBits(Span<byte> bytes)
    {
        foreach (ref byte bits in bytes)
        {
            int reversed = 0;
            for (int bit = 0; bit < 8; bit++)
                reversed |= ((bits >> bit) & 1) << (7 - bit);
            bits = (byte)reversed;
        }
    }

    private static string NameOf(long compression) => compression switch
    {
        2 or 3 or 4 or 32771 => "a CCITT fax code",
        33003 or 33005 or 34712 => "JPEG 2000",
        34925 => "LZMA",
        34926 or 50000 => "Zstandard",
        50001 => "WebP",
        _ => $"method {compression}",
    };

    // A new code stands for the last string and the byte after it, so the table need only point into the output.
    private static int DecodeLzw(ArraySegment<byte> packed, ArraySegment<byte> block)
    {
        Span<(int Start, int Length)> table = stackalloc (int, int)[TableLength];
        (int Start, int Length) last = (0, 0);
        Span<byte> output = block;
        int read = 0, written = 0, bits = 0, held = 0, next = End + 1;
        while (written < output.Length)
        {
            // The codes widen one entry early.
            int width = Math.Min(12, int.Log2(next + 1) + 1);
            for (; held < width && read < packed.Count; held += 8)
                bits = (bits << 8) | packed[read++];
            int code = held < width ? End : (bits >> (held -= width)) & ((1 << width) - 1);
            if (code == End)
                break;
            if (code == Clear)
            {
                (next, last) = (End + 1, (0, 0));
                continue;
            }
            if (last.Length > 0 && next < TableLength)
                table[next++] = (last.Start, last.Length + 1);
            if (code >= next)
                return -1;
            last = (written, code < Clear ? 1 : Math.Min(table[code].Length, output.Length - written));
            for (int i = 0; i < last.Length; i++)
                output[written++] = code < Clear ? (byte)code : output[table[code].Start + i];
        }
        return written;
    }

    private static int DecodeRuns(ArraySegment<byte> packed, ArraySegment<byte> block)
    {
        int written = 0;
        for (int read = 0; read < packed.Count && written < block.Count;)
        {
            int code = (sbyte)packed[read++], length = code == sbyte.MinValue ? 0 : Math.Abs(code) + 1;
            if (code >= 0)
                packed.Slice(read, length).CopyTo(block.Slice(written));
            else if (length > 0)
                block.AsSpan(written, length).Fill(packed[read]);
            (read, written) = (read + (code >= 0 ? length : Math.Sign(length)), written + length);
        }
        return written;
    }
}
