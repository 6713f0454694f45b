using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>How a .vti file stores its binary arrays: each has a header of sizes, and then its bytes.</summary>
/// <param name="Header">The type of the sizes.</param>
/// <param name="Compressor">What its blocks are compressed with, if anything.</param>
internal sealed record VtiBinary(SampleType Header, Compressor? Compressor)
{
    private const string Base64Digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

    private static readonly int[] DigitOf =
        [.. Enumerable.Range(0, 256).Select(code => Base64Digits.IndexOf((char)code, StringComparison.Ordinal))];

    /// <summary>Reads the attributes of the VTKFile element.</summary>
    public static VtiBinary Of(VtiXml root)
    {
        InvalidDataException Unknown(string key) => new(
            $"has the {key} {Damage.Quote(root[key])}, which is not known. Save it again with VTK or ParaView.");
        int bits = root["header_type"] switch
        {
            null or "UInt32" => 32,
            "UInt64" => 64,
            _ => throw Unknown("header_type"),
        };
        bool isLittleEndian = root["byte_order"] switch
        {
            null or "LittleEndian" => true,
            "BigEndian" => false,
            _ => throw Unknown("byte_order"),
        };
        return new(
            new SampleType('u', bits, isLittleEndian),
            root["compressor"] switch
            {
                null or "" => null,
                "vtkZLibDataCompressor" => Compressor.Zlib,
                "vtkLZ4DataCompressor" => Compressor.Lz4,
                "vtkLZMADataCompressor" => Compressor.Xz,
                _ => throw Unknown("compressor"),
            });
    }

    /// <summary>VTK encodes a header and its blocks apart, so there may be padding anywhere.</summary>
    public static IEnumerable<ReadOnlyMemory<byte>> FromBase64(Stream text)
    {
        byte[] buffer = new byte[4096];
        int bits = 0, held = 0;
        for (int count; (count = text.Read(buffer)) > 0;)
        {
            int read = 0, written = 0;
            for (; read < count; read++)
            {
                int digit = DigitOf[buffer[read]];
                if (digit >= 0)
                    (bits, held) = ((bits << 6) | digit, held + 6);
                else if (buffer[read] == '=')
                    held = 0;
                else if (!char.IsWhiteSpace((char)buffer[read]))
                    break;
                if (held >= 8)
                    buffer[written++] = (byte)(bits >> (held -= 8));
            }
            yield return buffer.AsMemory(0, written);
            if (read < count)
                throw Damage.Of("an array ends early, or is not in base64");
        }
    }

    /// <summary>Reads an array from its header on.</summary>
    /// <param name="data">The array, with any base64 decoded.</param>
    /// <param name="fileLength">No compressed block is longer.</param>
    /// <param name="type">The type of the values, in any byte order.</param>
    /// <param name="values">As many as the array must have.</param>
    public void Read(Stream data, long fileLength, SampleType type, Span<double> values)
    {
        type = type with { IsLittleEndian = Header.IsLittleEndian };
        if (Compressor is null)
            RequireSize(Size(data), type.BytesOf(values.Length));
        type.Read(
            Compressor is null ? data : new ChunkStream(Blocks(data, fileLength, type.BytesOf(values.Length))), values);
    }

    private static void RequireSize(double stated, long needed)
    {
        if (stated != needed)
            throw Damage.Of(FormattableString.Invariant($"an array has {stated:0} bytes, but needs {needed}"));
    }

    // The header has the number of blocks, their size, that of the last if it is less, and each compressed size.
    private IEnumerable<ReadOnlyMemory<byte>> Blocks(Stream data, long fileLength, long bytes)
    {
        (double count, double size, double last) = (Size(data), Size(data), Size(data));
        RequireSize((count - 1) * size + (last == 0 ? size : last), bytes);
        List<double> sizes = [];
        while (sizes.Count < count)
            sizes.Add(Size(data));
        if (count == 0 || size == 0 || last > size || sizes.Sum() > fileLength)
            throw Damage.Of("the sizes of its compressed blocks do not fit it");
        byte[] packed = new byte[Compressor.BlockLength(sizes.Max())];
        byte[] block = new byte[Compressor.BlockLength(Math.Min(size, bytes))];
        foreach (double length in sizes)
        {
            var unpacked = new ArraySegment<byte>(block, 0, (int)Math.Min(block.Length, bytes));
            data.ReadExactly(packed, 0, (int)length);
            Compressor!.Unpack(new(packed, 0, (int)length), unpacked, unpacked.Count);
            bytes -= unpacked.Count;
            yield return unpacked;
        }
    }

    private double Size(Stream data)
    {
        Span<double> size = [0];
        Header.Read(data, size);
        return size[0];
    }
}
