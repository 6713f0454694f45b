using System.Globalization;
using System.Text;

namespace Eifg.IO.Microstructures.Common;

/// <summary>Reads the words and lines of a file, between which there may be binary data.</summary>
internal sealed class WordReader(Stream stream)
{
    private readonly byte[] buffer = new byte[4096], word = new byte[1024];
    private int at, end;

    public long Position
    {
        get => stream.Position - (end - at);
        set => (stream.Position, at, end) = (value, 0, 0);
    }

    /// <summary>The next byte, or -1 at the end.</summary>
    public int Byte() => Peek() < 0 ? -1 : buffer[at++];

    /// <summary>The rest of the line, trimmed, and cut if it is very long.</summary>
    public string Line()
    {
        if (Peek() < 0)
            throw new EndOfStreamException();
        int length = 0;
        for (int next; (next = Byte()) is not (-1 or '\n');)
        {
            if (length < word.Length)
                word[length++] = (byte)next;
        }
        return Encoding.UTF8.GetString(word, 0, length).Trim();
    }

    /// <summary>The next word, which is empty at the end.</summary>
    public string Word() => Encoding.UTF8.GetString(NextWord());

    public void SkipWords(long count)
    {
        for (long i = 0; i < count; i++)
        {
            if (NextWord().IsEmpty)
                throw new EndOfStreamException();
        }
    }

    public double Number()
    {
        ReadOnlySpan<byte> text = NextWord();
        return text.IsEmpty ? throw new EndOfStreamException()
            : double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double number) ? number
            : throw Damage.Of($"it has {Damage.Quote(Encoding.UTF8.GetString(text))} where a finite number belongs");
    }

    public double[] Numbers(int count) => [.. Enumerable.Range(0, count).Select(_ => Number())];

    public int Integer(int least = 0)
    {
        double number = Number();
        return double.IsInteger(number) && number >= least && number <= int.MaxValue ? (int)number : throw Damage.Of(
            FormattableString.Invariant($"it has {number} where an integer from {least} to {int.MaxValue} belongs"));
    }

    /// <summary>Reads numbers that were written from an array of some type.</summary>
    public void Read(SampleType type, Span<double> values)
    {
        bool isSingle = type is { Kind: 'f', Bits: 32 };
        foreach (ref double value in values)
            value = isSingle ? (float)Number() : Number();
    }

    private int Peek()
    {
        if (at == end)
            (at, end) = (0, stream.Read(buffer));
        return at < end ? buffer[at] : -1;
    }

    private ReadOnlySpan<byte> NextWord()
    {
        while (Peek() is ' ' or (>= '\t' and <= '\r'))
            at++;
        int length = 0;
        while (length < word.Length && Peek() is not (-1 or ' ' or (>= '\t' and <= '\r')))
            word[length++] = buffer[at++];
        return word.AsSpan(0, length);
    }
}
