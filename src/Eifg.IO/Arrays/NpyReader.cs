using Eifg.Backends;
using Eifg.IO.Files;

namespace Eifg.IO.Arrays;

/// <summary>Reads a NumPy array of any real type, byte order and axis order as doubles in C order.</summary>
internal static class NpyReader
{
    private const int ValuesPerRead = 8192;

    /// <summary>Checks the header, the shape and the file's length, without reading the values.</summary>
    /// <param name="path">The file.</param>
    /// <param name="shape">The shape that it must have.</param>
    /// <param name="origin">What an error calls that shape, if it is not domain.points.</param>
    public static void Check(string path, IReadOnlyList<int> shape, string? origin = null) =>
        Open(path, stream => ReadHeader(stream, shape, origin));

    /// <summary>The same check of the shape, for an array that was found in another kind of file.</summary>
    public static void CheckShape(string path, int[] found, IReadOnlyList<int> shape, string? origin) => Open(path, _ =>
    {
        RequireShape([.. found.Select(length => (long)length)], shape, origin);
        return true;
    });

    public static NpyHeader HeaderOf(string path) => Open(path, SeekableHeader);

    /// <summary>The file's own shape, which has at least one axis.</summary>
    public static int[] ShapeOf(string path) =>
        [.. HeaderOf(path).Shape.DefaultIfEmpty(1).Select(int.CreateSaturating)];

    public static double[] Read(string path, IReadOnlyList<int> shape) => Open(path, stream => Read(stream, shape));

    /// <exception cref="InvalidDataException">
    /// The message is a sentence without its subject. The caller puts the file's name in front.
    /// </exception>
    public static double[] Read(Stream stream, IReadOnlyList<int> shape)
    {
        NpyHeader header = ReadHeader(stream, shape);
        double[] values = GC.AllocateUninitializedArray<double>((int)Count(shape));
        Scan(stream, header, shape, (first, piece) =>
        {
            for (int i = 0; i < piece.Length; i++)
                values[NodeAt((int)first + i, header, shape)] = piece[i];
        });
        return values;
    }

    /// <summary>Passes the values to a sink in the file's own order, a few at a time.</summary>
    public static void Scan(string path, IReadOnlyList<int> shape, NodeSink sink) =>
        Open(path, stream => Scan(stream, ReadHeader(stream, shape), shape, sink));

    /// <summary>Checks every value, and leaves the file open.</summary>
    public static NpyValues OpenValues(string path, IReadOnlyList<int> shape) => Open(path, stream =>
    {
        NpyHeader header = ReadHeader(stream, shape);
        long start = stream.Position;
        if (header.Kind == 'f')
            Scan(stream, header, shape, (_, _) => { });
        return new NpyValues(File.OpenHandle(path, share: FileShare.ReadWrite | FileShare.Delete), start, header);
    });

    // Returns the number of values.
    private static long Scan(Stream stream, NpyHeader header, IReadOnlyList<int> shape, NodeSink sink)
    {
        long total = Count(shape);
        double[] values = new double[Math.Min(ValuesPerRead, total)];
        byte[] buffer = new byte[values.Length * header.Size];
        for (long first = 0; first < total; first += ValuesPerRead)
        {
            int count = (int)Math.Min(ValuesPerRead, total - first);
            stream.ReadExactly(buffer, 0, count * header.Size);
            NpyValues.Decode(buffer.AsSpan(0, count * header.Size), header, values.AsSpan(0, count));
            for (int i = 0; i < count; i++)
            {
                if (!double.IsFinite(values[i]))
                {
                    string index = Index(NodeAt((int)first + i, header, shape), shape);
                    throw new InvalidDataException($"has NaN or infinity at {index}. Every value must be finite.");
                }
            }
            sink(first, values.AsSpan(0, count));
        }
        return total;
    }

    private static T Open<T>(string path, Func<Stream, T> read)
    {
        try
        {
            return InputFile.Read(path, read);
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"{path} {error.Message}", error);
        }
    }

    private static NpyHeader SeekableHeader(Stream stream) => stream.CanSeek
        ? NpyHeader.Read(stream)
        : throw new InvalidDataException("is a pipe or a device. Save the array as a file.");

    private static NpyHeader ReadHeader(Stream stream, IReadOnlyList<int> shape, string? origin = null)
    {
        NpyHeader header = SeekableHeader(stream);
        RequireShape(header.Shape, shape, origin);
        if (Count(shape) > Array.MaxLength)
            throw new InvalidDataException($"has more than the {Array.MaxLength} values that can be read from a file.");
        long needed = Count(shape) * header.Size, present = stream.Length - stream.Position;
        if (present < needed)
        {
            throw new InvalidDataException(
                $"is cut short: it has {present} of {needed} bytes of values. Copy or save it again.");
        }
        return header;
    }

    // Axes of length 1 are ignored, because they do not change the order of the values.
    private static void RequireShape(long[] found, IReadOnlyList<int> shape, string? origin)
    {
        long[] wanted = [.. shape.Select(length => (long)length)];
        long[] foundAxes = [.. found.Where(length => length != 1)];
        long[] wantedAxes = [.. wanted.Where(length => length != 1)];
        if (foundAxes.SequenceEqual(wantedAxes))
            return;
        string fix = foundAxes.SequenceEqual(Enumerable.Reverse(wantedAxes))
            ? "The axes are reversed: save a.T, so that a[i, j, k] is the value at (x_i, y_j, z_k)."
            : foundAxes.Skip(1).SequenceEqual(wantedAxes)
            ? "Make the two agree. Only a family with grains = false takes a grid for each member."
            : "Make the two agree.";
        throw new InvalidDataException(
            $"has shape {NpyHeader.Tuple(found)}, but {origin ?? "domain.points"} is {NpyHeader.Tuple(wanted)}. {fix}");
    }

    private static long Count(IReadOnlyList<int> shape) => shape.Aggregate(1L, (count, length) => count * length);

    private static int NodeAt(int position, NpyHeader header, IReadOnlyList<int> shape)
    {
        if (!header.IsFortranOrder)
            return position;
        int node = 0;
        for (int axis = 0; axis < shape.Count; axis++)
        {
            (position, int index) = Math.DivRem(position, shape[axis]);
            node = node * shape[axis] + index;
        }
        return node;
    }

    private static string Index(int node, IReadOnlyList<int> shape)
    {
        int[] index = new int[shape.Count];
        for (int axis = shape.Count - 1; axis >= 0; axis--)
            (node, index[axis]) = Math.DivRem(node, shape[axis]);
        return $"[{string.Join(", ", index)}]";
    }
}
