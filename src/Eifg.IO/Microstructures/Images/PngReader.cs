using System.Buffers.Binary;
using System.IO.Hashing;
using System.Text;
using Eifg.IO.Microstructures.Common;
using Hjg.Pngcs;

namespace Eifg.IO.Microstructures.Images;

/// <summary>
/// Reads the numbers that a PNG file stores. Pngcs neither scales grey nor looks up palettes, as most libraries do. It
/// is given only chunks that are whole and sound, since it does not notice every cut or wrong check sum.
/// </summary>
internal sealed class PngReader
{
    private const int LengthBytes = 4, NameBytes = 4, ChecksumBytes = 4, DataStart = LengthBytes + NameBytes;

    // The file, without the chunks that say nothing of the stored numbers.
    private readonly List<ReadOnlyMemory<byte>> kept = [];
    private readonly FileGrid grid;
    private readonly SampleType type;
    private readonly ImageColours colours;

    private PngReader(FileStream file)
    {
        byte[] signature = new byte[8];
        file.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        if (signature is not [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10])
            throw new InvalidDataException("is not a PNG image. Save it as one, or give it its format's ending.");
        kept.Add(signature);
        if (NextChunk(file) is not ("IHDR", [_, _, _, _, _, _, _, _, byte bits, byte kind, 0, 0, < 2] header))
            throw Damage.Of("its header is not valid");
        grid = new FileGrid(FileChecks.Counts(Number(header), Number(header[4..]), 1));
        int samples = (kind, bits) switch
        {
            (0 or 3, 1 or 2 or 4 or 8) or (0, 16) => 1,
            (4, 8 or 16) => 2,
            (2, 8 or 16) => 3,
            (6, 8 or 16) => 4,
            _ => throw Damage.Of($"it states the colour type {kind} with {bits} bits"),
        };
        (type, colours) = (new('u', bits), new(samples, bits));
        Damage.RequireRoom(file, grid.Count, type.BytesOf(grid.Count * samples) / Compressor.Zlib.BestRatio);
        for ((string Name, ArraySegment<byte> Data) chunk; (chunk = NextChunk(file)).Name != "IEND";)
        {
            if (chunk is ("acTL", { Count: 8 }) && Number(chunk.Data) > 1)
                throw new InvalidDataException("is an animated PNG. Save one frame, or all as a TIFF stack.");
        }
    }

    public static MicrostructureFile Open(string path)
    {
        PngReader reader = FileChecks.Read(path, file => new PngReader(file));
        FileValues Read() => FileChecks.Read(path, _ => reader.Read());
        return new("PNG image", [new FileArray("image", reader.grid, reader.type.Name, Read)]);
    }

    private static uint Number(ReadOnlySpan<byte> bytes) => BinaryPrimitives.ReadUInt32BigEndian(bytes);

    private (string Name, ArraySegment<byte> Data) NextChunk(FileStream file)
    {
        Span<byte> start = stackalloc byte[LengthBytes];
        file.ReadExactly(start);
        byte[] chunk = Number(start) <= file.Length - file.Position
            ? new byte[DataStart + Compressor.BlockLength(Number(start)) + ChecksumBytes]
            : throw new EndOfStreamException();
        start.CopyTo(chunk);
        file.ReadExactly(chunk.AsSpan(LengthBytes));
        if (Crc32.HashToUInt32(chunk.AsSpan(LengthBytes..^ChecksumBytes)) != Number(chunk.AsSpan(^ChecksumBytes)))
            throw Damage.Of("the check sum of a chunk is wrong");
        string name = Encoding.ASCII.GetString(chunk, LengthBytes, NameBytes);
        if (name is "IHDR" or "IDAT" or "IEND")
            kept.Add(chunk);
        return (name, new ArraySegment<byte>(chunk)[DataStart..^ChecksumBytes]);
    }

    private FileValues Read()
    {
        (double[] pixels, int width) = (FileChecks.Allocate(grid), grid.Counts[0]);
        return colours.Finish(Damage.InDecoder(() =>
        {
            using var chunks = new ChunkStream(kept);
            var png = new Hjg.Pngcs.PngReader(chunks) { MaxTotalBytesRead = 0 };
            png.SetUnpackedMode(true);
            for (int y = 0; y < grid.Counts[1]; y++)
            {
                ImageLine line = png.ReadRowInt(y);
                colours.Add(Array.ConvertAll(line.Scanline, sample => (double)sample), pixels.AsSpan(y * width, width));
            }
            return pixels;
        }));
    }
}
