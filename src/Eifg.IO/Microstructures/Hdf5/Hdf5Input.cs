using Eifg.IO.Microstructures.Common;
using PureHDF;
using PureHDF.Filters;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>An HDF5 file that is open for reading, and may be damaged.</summary>
internal sealed class Hdf5Input
{
    // Deflate packs at most 1032 bytes into one. A small dataset may also be unwritten, and take no room.
    private const int MostCompression = 1032, FreeBytes = 1 << 22;
    private const int MostDepth = 64;

    private static readonly ushort[] KnownFilters = [DeflateFilter.Id, ShuffleFilter.Id, Fletcher32Filter.Id];

    private readonly Stream file;

    private Hdf5Input(Stream file, IH5Group root) => (this.file, Root) = (file, root);

    public IH5Group Root { get; }

    public static T Read<T>(string path, Func<Hdf5Input, T> read) => FileChecks.Read(path, file =>
    {
        file.Position = FindSignature(file);
        using var watched = new WatchedStream(file);
        try
        {
            using NativeFile root = H5File.Open(watched);
            T result = read(new Hdf5Input(file, root));
            return watched.IsInCycle ? throw new InvalidOperationException("A link was taken for lost.") : result;
        }
        catch (Exception error) when (error is not (InvalidDataException or EndOfStreamException or InputException))
        {
            // PureHDF throws all kinds of exceptions at a damaged file.
            throw Damage.Of(
                watched.IsInCycle ? "its links or addresses form a cycle" : "its structure or its data cannot be read",
                error);
        }
    });

    /// <summary>Null unless the dataset holds plain numbers.</summary>
    public static SampleType? TypeOf(IH5Dataset dataset)
    {
        // h5py stores booleans as an enumeration.
        IH5DataType type =
            dataset.Type.Class == H5DataTypeClass.Enumerated ? dataset.Type.Enumeration.BaseType : dataset.Type;
        char? kind = (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => type.FixedPoint.IsSigned ? 'i' : 'u',
            (H5DataTypeClass.FloatingPoint, 2 or 4 or 8) => 'f',
            _ => null,
        };
        return kind is null ? null : new(kind.Value, 8 * type.Size, !dataset.IsBigEndian());
    }

    public static long[] ShapeOf(IH5Dataset dataset) =>
        [.. dataset.Space.Dimensions.Select(length => (long)Math.Min(length, long.MaxValue))];

    /// <summary>An attribute's numbers; null if there is no such attribute, or it holds something else.</summary>
    public static double[]? Numbers(IH5Object owner, string name)
    {
        if (!owner.AttributeExists(name) || owner.Attribute(name) is not { Space.Dimensions: [] or [<= 9] } attribute)
            return null;
        return (attribute.Type.Class, attribute.Type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 8) => attribute.Read<double[]>(),
            (H5DataTypeClass.FloatingPoint, 4) => [.. attribute.Read<float[]>().Select(Rounding.AsTyped)],
            (H5DataTypeClass.FixedPoint, 8) => [.. attribute.Read<long[]>()],
            (H5DataTypeClass.FixedPoint, 4) => [.. attribute.Read<int[]>()],
            _ => null,
        };
    }

    public static string? Text(IH5Object owner, string name) =>
        owner.AttributeExists(name) && owner.Attribute(name) is
        {
            Type.Class: H5DataTypeClass.String or H5DataTypeClass.VariableLength, Space.Dimensions: [] or [1],
        } attribute
            ? attribute.Read<string[]>()[0]
            : null;

    /// <summary>Every group and dataset, by its path without the first slash. A group is entered once.</summary>
    public OrderedDictionary<string, IH5Object> Contents()
    {
        OrderedDictionary<string, IH5Object> found = [];
        HashSet<ulong> entered = [Root.Address()];
        void Enter(IH5Group group, string prefix, int depth)
        {
            foreach (IH5Object child in group.OwnChildren().OrderBy(each => each.Name, StringComparer.Ordinal))
            {
                if (child is IH5Dataset || (child is IH5Group && depth < MostDepth && entered.Add(child.Address())))
                    found[prefix + child.Name] = child;
                if (child is IH5Group inner && found.ContainsKey(prefix + child.Name))
                    Enter(inner, $"{prefix}{child.Name}/", depth + 1);
            }
        }
        Enter(Root, "", 0);
        return found;
    }

    /// <summary>A dataset's numbers, in the order in which they are stored.</summary>
    public double[] Values(IH5Dataset dataset)
    {
        SampleType type = TypeOf(dataset) ?? throw Damage.Of($"{Damage.Quote(dataset.Name)} does not hold numbers");
        ulong[] shape = dataset.Space.Dimensions;
        ulong[]? chunk = dataset.Layout.Class == H5DataLayoutClass.Chunked ? dataset.Layout.Chunks : null;
        RequireReadable(dataset);
        double count = Product(shape), bytes = Math.Max(count, Product(chunk ?? [])) * type.Bits / 8;
        Damage.RequireRoom(file, count, (bytes - FreeBytes) / (chunk is null ? 1 : MostCompression));
        double[] values = FileChecks.Allocate(new FileGrid(FileChecks.Counts((long)count, 1, 1)));
        if (shape.Length == 0)
            throw Damage.Of($"{Damage.Quote(dataset.Name)} is no array");

        // Slabs of whole chunks, with about a million values or more.
        ulong perPlane = (ulong)values.Length / shape[0], planes = chunk?[0] ?? 1;
        planes *= Math.Max(1, (1 << 20) / (planes * perPlane));
        for (ulong first = 0; first < shape[0]; first += planes)
        {
            ulong[] starts = [first, .. new ulong[shape.Length - 1]];
            ulong[] slab = [Math.Min(planes, shape[0] - first), .. shape[1..]];
            var access = new H5DatasetAccess(ChunkCache: new SlabCache());
            var selection = new HyperslabSelection(slab.Length, starts, slab);
            byte[] stored = ((NativeDataset)dataset).Read<byte[]>(access, selection);
            type.Decode(stored, values.AsSpan((int)(first * perPlane), (int)(slab[0] * perPlane)));
        }
        return values;
    }

    private static double Product(ulong[] lengths) => lengths.Aggregate(1.0, (product, length) => product * length);

    private static void RequireReadable(IH5Dataset dataset)
    {
        string name = Damage.Quote(dataset.Name);
        if (dataset.IsInOtherFiles())
            throw new InvalidDataException($"keeps the values of {name} in other files. Save them in the file itself.");
        if (dataset.HasMisplacedChunks())
            throw new InvalidDataException($"lets {name} grow in a way that cannot be read. Save it with no maxshape.");
        if (dataset.Filters().Except(KnownFilters).ToArray() is [ushort filter, ..])
        {
            throw new InvalidDataException(
                $"packs {name} with the HDF5 filter {filter}, which cannot be read. Save it with gzip, or unpacked.");
        }
    }

    // It is at the start, or after a user block of 512, 1024, ... bytes.
    private static long FindSignature(FileStream file)
    {
        ReadOnlySpan<byte> signature = [0x89, (byte)'H', (byte)'D', (byte)'F', 13, 10, 26, 10];
        Span<byte> found = stackalloc byte[signature.Length];
        for (long at = 0; RandomAccess.Read(file.SafeFileHandle, found, at) == found.Length; at = Math.Max(512, 2 * at))
        {
            if (found.SequenceEqual(signature))
                return at;
        }
        throw new InvalidDataException("is no HDF5 file. Check its name, or save it again.");
    }

    // PureHDF goes line by line, and would unpack each chunk again and again if some were dropped. They are copied,
    // because one that has only a checksum comes in a buffer that is used again.
    private sealed class SlabCache : IReadingChunkCache
    {
        private readonly Dictionary<ulong, byte[]> chunks = [];

        public Memory<byte> GetChunk(ulong chunkIndex, Func<Memory<byte>> chunkReader) =>
            chunks.TryGetValue(chunkIndex, out byte[]? kept) ? kept : chunks[chunkIndex] = chunkReader().ToArray();
    }
}
