using System.IO.Compression;
using System.IO.Hashing;
using Eifg.IO.Arrays;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Numpy;

/// <summary>Reads NumPy's archives, which are zip files of .npy files.</summary>
internal static class NpzReader
{
    private const int ValuesPerRead = 8192;

    public static MicrostructureFile Open(string path) => FileChecks.Read(path, file =>
    {
        using ZipArchive zip = OpenZip(file);
        List<FileArray> arrays = [];
        foreach ((int number, ZipArchiveEntry entry) in zip.Entries.Index())
        {
            if (!entry.FullName.EndsWith(".npy", StringComparison.Ordinal)
                || HeaderOf(entry) is not { } header || GridOf(header) is not { } grid)
            {
                continue;
            }
            SampleType type = TypeOf(header);
            if (entry.Length < type.BytesOf(grid.Count))
                throw new EndOfStreamException();
            Damage.RequireRoom(file, grid.Count, type.BytesOf(grid.Count) / Compressor.Zlib.BestRatio);
            string name = entry.FullName[..^".npy".Length];
            FileValues Values() => FileChecks.Read(path, again => Read(again, number, grid));
            arrays.Add(new FileArray(name, grid, type.Name, Values) { IsUsual = UsualNames.IsLabels(name) });
        }
        return arrays.Count > 0 ? new MicrostructureFile("NumPy archive", arrays) : throw new InvalidDataException(
            "has no array of floats or integers with one to three axes. Save one with numpy.savez(name, labels=a).");
    });

    private static ZipArchive OpenZip(FileStream file)
    {
        try
        {
            var zip = new ZipArchive(file, ZipArchiveMode.Read, leaveOpen: true);

            // The directory is read when it is first used.
            _ = zip.Entries;
            return zip;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or ArgumentException)
        {
            throw new InvalidDataException("is cut short, or is no .npz archive. Write one with numpy.savez.", error);
        }
    }

    // Text, objects and complex numbers give null, since an archive may keep such things beside its grids.
    private static NpyHeader? HeaderOf(ZipArchiveEntry entry)
    {
        using var stream = new ChunkStream(Unpacked(entry));
        try
        {
            return NpyHeader.Read(stream);
        }
        catch (InvalidDataException error) when (error.Message.StartsWith("holds ", StringComparison.Ordinal))
        {
            return null;
        }
    }

    private static FileGrid? GridOf(NpyHeader header)
    {
        long[] shape = header.Shape.Length > 3 ? [.. header.Shape.Where(length => length != 1)] : header.Shape;
        long[] padded = [.. shape, 1, 1];
        return shape.Length is 0 or > 3 || shape.Contains(0)
            ? null
            : new FileGrid(FileChecks.Counts(padded[0], padded[1], padded[2])) { IsBareShape = true };
    }

    private static SampleType TypeOf(NpyHeader header) => new(header.Kind, 8 * header.Size, header.IsLittleEndian);

    private static FileValues Read(FileStream file, int number, FileGrid grid)
    {
        using ZipArchive zip = OpenZip(file);
        using var stream = new ChunkStream(
            Unpacked(zip.Entries.ElementAtOrDefault(number) ?? throw new EndOfStreamException()));
        NpyHeader header = NpyHeader.Read(stream);
        double[] values = FileChecks.Allocate(grid);
        if (header.IsFortranOrder)
            TypeOf(header).Read(stream, values);
        else
            ReadTransposed(stream, TypeOf(header), grid.Counts, values);
        return stream.ReadByte() < 0 ? new(values) : throw Damage.Of("an array has more values than its shape");
    }

    private static void ReadTransposed(Stream stream, SampleType type, int[] counts, double[] values)
    {
        double[] buffer = new double[ValuesPerRead];
        for (int left = values.Length, x = 0, y = 0, z = 0; left > 0; left -= ValuesPerRead)
        {
            Span<double> piece = buffer.AsSpan(0, Math.Min(left, ValuesPerRead));
            type.Read(stream, piece);
            foreach (double value in piece)
            {
                values[(z * counts[1] + y) * counts[0] + x] = value;
                if (++z == counts[2])
                    (x, y, z) = y + 1 == counts[1] ? (x + 1, 0, 0) : (x, y + 1, 0);
            }
        }
    }

    // ZipArchive does not compare the check sum itself.
    private static IEnumerable<ReadOnlyMemory<byte>> Unpacked(ZipArchiveEntry entry)
    {
        using Stream stream = Damage.InDecoder(entry.Open);
        (byte[] buffer, var checksum) = (new byte[1 << 14], new Crc32());
        for (int count; (count = Damage.InDecoder(() => stream.Read(buffer))) > 0;)
        {
            checksum.Append(buffer.AsSpan(0, count));
            yield return buffer.AsMemory(0, count);
        }
        if (checksum.GetCurrentHashAsUInt32() != entry.Crc32)
            throw Damage.Of($"the check sum of {Damage.Quote(entry.FullName)} is wrong");
    }
}
