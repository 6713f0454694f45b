using System.Buffers.Binary;
using System.IO.Compression;
using System.IO.Hashing;
using System.Text;

namespace Eifg.IO.Microstructures;

/// <summary>
/// Reads the numbers that a PNG file stores. Image libraries would scale grey, and look up palettes.
/// </summary>
internal sealed class PngReader
{
    // Where each pass of an interlaced image starts, and its steps.
    private static readonly (int X, int Y, int StepX, int StepY)[] Adam7 =
        [(0, 0, 8, 8), (4, 0, 8, 8), (0, 4, 4, 8), (2, 0, 4, 4), (0, 2, 2, 4), (1, 0, 2, 2), (0, 1, 1, 2)];

    private readonly List<ReadOnlyMemory<byte>> packed = [];
    private readonly FileGrid grid;
    private readonly SampleType type;
    private readonly ImageColours colours;
    private readonly bool isInterlaced;

    private PngReader(FileStream file)
    {
        byte[] signature = new byte[8];
        file.ReadAtLeast(signature, signature.Length, throwOnEndOfStream: false);
        if (signature is not [0x89, (byte)'P', (byte)'N', (byte)'G', 13, 10, 26, 10])
            throw new InvalidDataException("is not a PNG image. Save it as one, or give it its format's ending.");
        if (NextChunk(file) is not ("IHDR", [_, _, _, _, _, _, _, _, byte bits, byte kind, 0, 0, < 2] header))
            throw Damage.Of("its header is not valid");
        grid = new FileGrid(FileChecks.Counts(Number(header), Number(header.AsSpan(4)), 1));
        int samples = (kind, bits) switch
        {
            (0 or 3, 1 or 2 or 4 or 8) or (0, 16) => 1,
            (4, 8 or 16) => 2,
            (2, 8 or 16) => 3,
            (6, 8 or 16) => 4,
            _ => throw Damage.Of($"it states the colour type {kind} with {bits} bits"),
        };
        (type, colours, isInterlaced) = (new('u', bits), new(samples, bits), header[^1] == 1);
        Damage.RequireRoom(file, grid.Count, type.BytesOf(grid.Count * samples) / Compressor.Zlib.BestRatio);
        for ((string Name, byte[] Data) chunk; (chunk = NextChunk(file)).Name != "IEND";)
        {
            if (chunk.Name == "IDAT")
                packed.Add(chunk.Data);
            else if (chunk is ("acTL", { Length: 8 }) && Number(chunk.Data) > 1)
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

    private static (string Name, byte[] Data) NextChunk(FileStream file)
    {
        Span<byte> start = stackalloc byte[8], end = stackalloc byte[4];
        file.ReadExactly(start);
        byte[] data = Number(start) <= file.Length - file.Position
            ? new byte[Compressor.BlockLength(Number(start))]
            : throw new EndOfStreamException();
        file.ReadExactly(data);
        file.ReadExactly(end);
        var checksum = new Crc32();
        checksum.Append(start[4..]);
        checksum.Append(data);
        return checksum.GetCurrentHashAsUInt32() == Number(end)
            ? (Encoding.ASCII.GetString(start[4..]), data)
            : throw Damage.Of("the check sum of a chunk is wrong");
    }

    // Each byte is stored as its difference from a guess, made from the pixels to the left and above.
    private static void Unfilter(int filter, Span<byte> row, ReadOnlySpan<byte> above, int pixelBytes)
    {
        for (int i = 0; i < row.Length; i++)
        {
            (int left, int up, int corner) =
                i < pixelBytes ? (0, above[i], 0) : (row[i - pixelBytes], above[i], above[i - pixelBytes]);
            row[i] += (byte)(filter switch
            {
                0 => 0,
                1 => left,
                2 => up,
                3 => (left + up) / 2,
                4 => Paeth(left, up, corner),
                _ => throw Damage.Of($"a row has the filter {filter}"),
            });
        }
    }

    private static int Paeth(int left, int up, int corner)
    {
        int guess = left + up - corner;
        (int toLeft, int toUp, int toCorner) = (Math.Abs(guess - left), Math.Abs(guess - up), Math.Abs(guess - corner));
        return toLeft <= toUp && toLeft <= toCorner ? left : toUp <= toCorner ? up : corner;
    }

    private FileValues Read()
    {
        double[] pixels = FileChecks.Allocate(grid);
        using var rows = new ZLibStream(new ChunkStream(packed), CompressionMode.Decompress);
        foreach ((int X, int Y, int StepX, int StepY) pass in isInterlaced ? Adam7 : [(0, 0, 1, 1)])
        {
            if (pass.X < grid.Counts[0])
                ReadPass(rows, pass, pixels);
        }
        return Damage.InDecoder(rows.ReadByte) < 0
            ? colours.Finish(pixels)
            : throw Damage.Of("it has more pixels than its header states");
    }

    private void ReadPass(Stream rows, (int X, int Y, int StepX, int StepY) pass, double[] pixels)
    {
        int width = grid.Counts[0];
        long samples = ((width - pass.X - 1L) / pass.StepX + 1) * colours.Samples;
        double[] line = new double[Compressor.BlockLength(samples * sizeof(double)) / sizeof(double)];

        // A row starts with the number of its filter.
        byte[] row = new byte[1 + type.BytesOf(samples)], above = new byte[row.Length];
        for (long y = pass.Y; y < grid.Counts[1]; y += pass.StepY)
        {
            if (Damage.InDecoder(() => rows.ReadAtLeast(row, row.Length, throwOnEndOfStream: false)) < row.Length)
                throw new EndOfStreamException();
            Unfilter(row[0], row.AsSpan(1), above.AsSpan(1), (int)type.BytesOf(colours.Samples));
            row.CopyTo(above, 0);
            type.Decode(row.AsSpan(1), line);
            colours.Add(line, pixels.AsSpan((int)y * width + pass.X, width - pass.X), pass.StepX);
        }
    }
}
