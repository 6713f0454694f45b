using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using K4os.Compression.LZ4;
using SharpCompress.Compressors.LZMA;

namespace Eifg.IO.Microstructures.Common;

/// <summary>A way to compress a block of bytes whose length is known.</summary>
/// <param name="BestRatio">No block shrinks by more than this factor.</param>
/// <param name="Decode">Unpacks the first block into the second. It returns the length, or -1 for bad data.</param>
internal sealed record Compressor(int BestRatio, Func<ArraySegment<byte>, ArraySegment<byte>, int> Decode)
{
    public static Compressor Zlib { get; } = new(1032, (packed, block) =>
    {
        using var stream = new ZLibStream(Open(packed), CompressionMode.Decompress);
        return Drain(stream, block);
    });

    public static Compressor Lz4 { get; } = new(255, (packed, block) => LZ4Codec.Decode(packed, block));

    public static Compressor Xz { get; } = new(8192, DecodeXz);

    /// <summary>The length of a buffer that a file asks for.</summary>
    public static int BlockLength(double bytes) => bytes <= 1 << 30 ? (int)bytes : throw new InvalidDataException(
        "keeps over 1 GiB in one block, strip or row. Crop it, or save it in smaller blocks.");

    /// <summary>Unpacks a block, which must have the bytes that are needed and must fit the room.</summary>
    public void Unpack(ArraySegment<byte> packed, ArraySegment<byte> room, int needed)
    {
        if (Damage.InDecoder(() => Decode(packed, room)) < needed)
            throw Damage.Of("its compressed data are not what their header states");
    }

    // The library's reader of the .xz container would make a dictionary of megabytes for each small block. So the one
    // block of LZMA2 is taken out here. Its check sum stands before the index, whose length is in the footer.
    private static int DecodeXz(ArraySegment<byte> packed, ArraySegment<byte> block)
    {
        const int Header = 12, Footer = 12, CheckIsCrc32 = 1;
        if (!packed.AsSpan().StartsWith((ReadOnlySpan<byte>)[0xFD, .. "7zXZ\0"u8]))
            return -1;

        // An even code c stands for a dictionary of 2^(12 + c/2) bytes.
        byte dictionary = (byte)(2 * Math.Max(0, int.Log2(block.Count) - 11));
        int index = packed.Count - Footer - 4 * (BinaryPrimitives.ReadInt32LittleEndian(packed[^8..]) + 1);
        using MemoryStream input = Open(packed[(Header + 4 * (packed[Header] + 1))..index]);
        using var stream = LzmaStream.Create([dictionary], input);
        int length = Drain(stream, block);
        uint checksum = BinaryPrimitives.ReadUInt32LittleEndian(packed[(index - 4)..]);
        return length >= 0 && (packed[7] != CheckIsCrc32 || Crc32.HashToUInt32(block[..length]) == checksum)
            ? length
            : -1;
    }

    private static MemoryStream Open(ArraySegment<byte> bytes) => new(bytes.Array!, bytes.Offset, bytes.Count);

    // Reading past the end also makes zlib compare its check sum.
    private static int Drain(Stream stream, ArraySegment<byte> block)
    {
        int length = stream.ReadAtLeast(block, block.Count, throwOnEndOfStream: false);
        return stream.Read(new byte[1], 0, 1) == 0 ? length : -1;
    }
}
