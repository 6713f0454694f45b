using System.Buffers.Binary;
using System.IO.Hashing;
using System.Runtime.InteropServices;
using System.Text.Json;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.IO.Checkpoints;

/// <summary>
/// A checkpoint whose hash has been checked. Its modes stay in the stream until the solver asks for them.
/// </summary>
internal sealed class Checkpoint : IDisposable
{
    private const int MaxHeaderBytes = 1 << 28;

    // Format 1 does not store the axis order. The releases that wrote it moved the longest axis to the end if the last
    // axis had fewer points than this.
    private const int ShortestLastAxisOfFormat1 = 32;

    private readonly Stream stream;
    private readonly long modesStart;

    private Checkpoint(Stream stream, CheckpointHeader header) =>
        (this.stream, Header, modesStart) = (stream, header, stream.Position);

    public CheckpointHeader Header { get; }

    /// <summary>Reads the header and checks the hash. On success, the checkpoint owns the stream.</summary>
    /// <exception cref="InvalidDataException">It is damaged; the message says how.</exception>
    /// <exception cref="InputException">It is intact, but from a later release.</exception>
    public static Checkpoint Read(Stream stream, string name)
    {
        if (stream.Length < CheckpointWriter.PreambleBytes + CheckpointWriter.HashBytes)
            throw new InvalidDataException("it is cut short");
        byte[] preamble = new byte[CheckpointWriter.PreambleBytes];
        stream.ReadExactly(preamble);
        if (!preamble.AsSpan().StartsWith(CheckpointWriter.Magic))
            throw new InvalidDataException("it does not start as a checkpoint does");
        RequireHash(stream);

        int format = BinaryPrimitives.ReadInt32LittleEndian(preamble.AsSpan(8));
        if (format > CheckpointWriter.Format)
            throw new InputException($"{name} has format {format}, from a newer eifg. Update eifg to resume this run.");
        CheckpointHeader header = ReadHeader(stream);
        return format >= 1 && header.AxisOrder is null == (format == 1)
            ? new Checkpoint(stream, header)
            : throw UnreadableHeader();
    }

    /// <summary>The steps that a file's header states, with no check of the rest; null if it cannot be read.</summary>
    public static long? StepsIn(string path)
    {
        try
        {
            using FileStream stream = File.OpenRead(path);
            return ReadHeader(stream).Solver?.Steps ?? -1;
        }
        catch (Exception error) when (error is InvalidDataException or IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    /// <summary>Makes the checks of <see cref="Fit"/>, and those that read the grains' maps and every mode.</summary>
    /// <exception cref="InvalidDataException">No run of that model could have written the checkpoint.</exception>
    public void RequireSound(Model model)
    {
        model = Fit(model);
        if (Header.Solver is not SimulationState state)
            return;
        SavedGrains.RequirePossible(state, model);
        var pieces = new ModePieces(model, state.Boxes);
        (ModeSource read, double[] buffer) = (ModesFor(model)!, new double[pieces.LongestPiece]);
        foreach ((int field, int member, long firstLine, int numbers) in pieces.InOrder())
        {
            read(field, member, firstLine, buffer.AsSpan(0, numbers));
            foreach (double number in buffer.AsSpan(0, numbers))
            {
                if (!double.IsFinite(number))
                    throw new InvalidDataException("its fields are not finite");
            }
        }
    }

    /// <summary>The model of the checkpoint's case, with its axes in the order that the checkpoint has.</summary>
    /// <exception cref="InvalidDataException">No run of that model could have written the checkpoint.</exception>
    public Model Fit(Model model)
    {
        IReadOnlyList<int> order =
            Header.AxisOrder ?? AxisOrder.LongestLastIfBelow(ShortestLastAxisOfFormat1, model.Grid.Points);
        if (!AxisOrder.IsValid(order, model.Grid.Points, model.Grid.Walls))
            throw new InvalidDataException("its order of axes does not fit its case");
        model = model.StoredAs(order);
        if (Header.Solver?.Fits(model) == false)
            throw new InvalidDataException("its state does not fit its case");
        if (Header.Solver?.Checks?.IsPossible(model) == false)
            throw new InvalidDataException("what it says of its warnings does not fit its case");
        long modeBytes = Header.Solver is null ? 0 : new ModePieces(model, Header.Solver.Boxes).TotalBytes;
        if (stream.Length - modesStart - CheckpointWriter.HashBytes != modeBytes)
            throw new InvalidDataException("its size does not fit its case");
        if (Header.End <= model.Start || Header.Solver?.IsPossible(model.Timing, Header.End) == false)
            throw new InvalidDataException("its time or step size does not fit its case");
        return model;
    }

    /// <summary>The modes, for a simulation of the model that <see cref="Fit"/> gives.</summary>
    public ModeSource? ModesFor(Model model)
    {
        var pieces = new ModePieces(model, Header.Solver?.Boxes);
        stream.Position = modesStart;
        return Header.Solver is null ? null : (_, _, _, modes) =>
        {
            Span<byte> bytes = MemoryMarshal.AsBytes(modes)[..(modes.Length * pieces.BytesPerNumber)];
            stream.ReadExactly(bytes);
            if (pieces.IsSingle)
                WidenInPlace(MemoryMarshal.Cast<byte, float>(bytes), modes);
        };
    }

    public void Dispose() => stream.Dispose();

    // The two spans share memory. Going backwards, each double overwrites only floats that have already been read.
    private static void WidenInPlace(ReadOnlySpan<float> narrow, Span<double> wide)
    {
        for (int i = wide.Length - 1; i >= 0; i--)
            wide[i] = narrow[i];
    }

    private static void RequireHash(Stream stream)
    {
        var hash = new XxHash3();
        byte[] buffer = new byte[1 << 16];
        stream.Position = 0;
        for (long left = stream.Length - CheckpointWriter.HashBytes; left > 0; left -= buffer.Length)
        {
            Span<byte> piece = buffer.AsSpan(0, (int)Math.Min(left, buffer.Length));
            stream.ReadExactly(piece);
            hash.Append(piece);
        }
        stream.ReadExactly(buffer, 0, CheckpointWriter.HashBytes);
        if (BinaryPrimitives.ReadUInt64LittleEndian(buffer) != hash.GetCurrentHashAsUInt64())
            throw new InvalidDataException("its checksum is wrong");
    }

    private static CheckpointHeader ReadHeader(Stream stream)
    {
        Span<byte> preamble = stackalloc byte[CheckpointWriter.PreambleBytes];
        stream.Position = 0;
        stream.ReadExactly(preamble);
        int length = BinaryPrimitives.ReadInt32LittleEndian(preamble[12..]);
        long rest = stream.Length - CheckpointWriter.PreambleBytes - CheckpointWriter.HashBytes;
        if (length < 0 || length > Math.Min(rest, MaxHeaderBytes))
            throw UnreadableHeader();
        byte[] json = new byte[length];
        stream.ReadExactly(json);
        try
        {
            CheckpointHeader? header = JsonSerializer.Deserialize(json, CheckpointJson.Default.CheckpointHeader);
            return header?.IsPossible() == true ? header : throw UnreadableHeader();
        }
        // A key that is doubled inside an output's state gives an ArgumentException.
        catch (Exception error) when (error is JsonException or ArgumentException or InvalidOperationException)
        {
            throw UnreadableHeader();
        }
    }

    private static InvalidDataException UnreadableHeader() => new("its header cannot be read");
}
