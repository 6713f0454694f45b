using System.Globalization;
using System.Text;
using Eifg.Backends;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>Reads the lines of an EBSD scan: those of its header as text, and those of its points as numbers.</summary>
internal sealed class ScanText : IDisposable
{
    // Reading and segmenting a point takes about this many times the bytes of its line.
    private const int MemoryPerByte = 4;

    private readonly StreamReader reader;
    private readonly char[] buffer = new char[1 << 16];
    private int start, length, next, end, columns;

    public ScanText(Stream stream)
    {
        (long needed, long free) = (MemoryPerByte * stream.Length, HostMemory.AvailableBytes);
        if (needed > free)
        {
            throw new InvalidDataException(
                $"takes {MemoryPlan.Describe(needed)} to read, and {MemoryPlan.Describe(free)} is free. Crop it.");
        }

        // Only names can be other than ASCII, and every byte is valid Latin-1.
        reader = new StreamReader(stream, Encoding.Latin1, detectEncodingFromByteOrderMarks: true, leaveOpen: true);
    }

    /// <summary>The present line, trimmed. It is empty at the end.</summary>
    public ReadOnlySpan<char> Line => buffer.AsSpan(start, length).Trim(" \t\r\x1A");

    public int LineNumber { get; private set; }

    /// <summary>A number with a decimal point or comma; null if the word is none.</summary>
    public static double? Number(ReadOnlySpan<char> word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
        : word.Contains(',') ? Number(word.ToString().Replace(',', '.'))
        : null;

    /// <summary>Goes to the next line that is not blank, if there is one.</summary>
    public bool MoveNext()
    {
        do
        {
            length = buffer.AsSpan(next..end).IndexOf('\n');
            if (length < 0)
            {
                buffer.AsSpan(next..end).CopyTo(buffer);
                (next, end) = (0, end - next);
                end += reader.ReadBlock(buffer.AsSpan(end));
                length = buffer.AsSpan(0, end).IndexOf('\n');
            }
            LineNumber++;
            if (length < 0 && end == buffer.Length)
                throw Fault("is too long for a line of text");
            (start, length) = (next, length < 0 ? end : length);
            next = Math.Min(end, start + length + 1);
        }
        while (Line.IsEmpty && end > 0);
        return end > 0;
    }

    /// <summary>How many columns the line has. Those that follow must have as many.</summary>
    public int CountColumns() =>
        columns = Line.ToString().Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries).Length;

    /// <summary>Reads some of the line's columns. Where the index is -1, the value is 0.</summary>
    public void Read(ReadOnlySpan<int> wanted, Span<double> values)
    {
        values.Clear();
        int column = 0;
        for (ReadOnlySpan<char> rest = Line; !rest.IsEmpty; column++)
        {
            int gap = rest.IndexOfAny(' ', '\t'), slot = wanted.IndexOf(column);
            ReadOnlySpan<char> word = gap < 0 ? rest : rest[..gap];
            if (slot >= 0)
                values[slot] = Number(word) ?? throw Fault($"has {Damage.Quote(word.ToString())} for a number");
            rest = rest[word.Length..].TrimStart(" \t");
        }
        if (column != columns)
            throw Fault($"has {column} of {columns} columns");
    }

    public InvalidDataException Fault(string what) => Damage.Of($"line {LineNumber} {what}");

    public void Dispose() => reader.Dispose();
}
