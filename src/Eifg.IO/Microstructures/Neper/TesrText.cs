using System.Globalization;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Neper;

/// <summary>Reads the words of a .tesr file, and its blocks of data, which may be binary or in other files.</summary>
internal sealed class TesrText(FileStream file)
{
    private readonly WordReader text = new(file);

    public long Position
    {
        get => text.Position;
        set => text.Position = value;
    }

    public string Word() => text.Word() is { Length: > 0 } word ? word : throw new EndOfStreamException();

    /// <summary>The next word, which stays the next.</summary>
    public string Peek()
    {
        (long position, string word) = (Position, Word());
        Position = position;
        return word;
    }

    /// <summary>Goes to the next word that starts with a star.</summary>
    public void SkipToField()
    {
        long position = Position;
        while (Word()[0] != '*')
            position = Position;
        Position = position;
    }

    public void Expect(string wanted)
    {
        if (Word() is string word && word != wanted)
            throw Misplaced(word, wanted);
    }

    public double Number() =>
        Word() is var word && double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double number)
        && double.IsFinite(number)
            ? number
            : throw Misplaced(word, "a finite number");

    public long Whole(long least, long most) =>
        Word() is var word && long.TryParse(word, CultureInfo.InvariantCulture, out long number)
        && number >= least && number <= most
            ? number
            : throw Misplaced(word, $"a whole number from {least} to {most}");

    /// <summary>Reads a block of data. Binary ones start after the present line.</summary>
    /// <param name="type">Null for text.</param>
    /// <param name="count">How many numbers the block has.</param>
    /// <param name="read">Must take them all, through a function that fills a span with the next ones.</param>
    public T Block<T>(SampleType? type, long count, Func<Action<Span<double>>, T> read)
    {
        if (Peek() != "*file")
        {
            if (type is not null)
                text.Line();
            T inline = Take(type, count, read);
            return Peek().StartsWith("**", StringComparison.Ordinal) ? inline : throw TooLong(count);
        }
        Word();
        return FileChecks.Read(Path.Combine(Path.GetDirectoryName(file.Name)!, Word()), beside =>
        {
            var data = new TesrText(beside);
            T result = data.Take(type, count, read);
            return data.text.Word() == "" ? result : throw TooLong(count);
        });
    }

    public InvalidDataException Misplaced(string word, string wanted)
    {
        // Lines are only counted when there is a fault.
        long end = Position, line = 1;
        for (Position = 0; Position < end;)
            line += text.Byte() == '\n' ? 1 : 0;
        return Damage.Of($"line {line} has {Damage.Quote(word)} where {wanted} belongs");
    }

    private static InvalidDataException TooLong(long count) =>
        Damage.Of($"a block of data does not end after the {count} numbers that the header calls for");

    private T Take<T>(SampleType? type, long count, Func<Action<Span<double>>, T> read)
    {
        Damage.RequireRoom(file, count, type?.BytesOf(count) ?? 2 * count - 1);
        if (type is null)
            return read(Numbers);

        // Setting the position drops the text that was read ahead.
        text.Position = Position;
        return read(values => type.Read(file, values));
    }

    private void Numbers(Span<double> values)
    {
        foreach (ref double value in values)
            value = Number();
    }
}
