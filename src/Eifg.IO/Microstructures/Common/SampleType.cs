using Eifg.IO.Arrays;

namespace Eifg.IO.Microstructures.Common;

/// <summary>How a binary file stores one number.</summary>
/// <param name="Kind">NumPy's letter: f (float), i (signed), u (unsigned) or b (boolean).</param>
/// <param name="Bits">Numbers that do not fill whole bytes are unsigned, and packed from the highest bit down.</param>
/// <param name="IsLittleEndian">The byte order.</param>
internal sealed record SampleType(char Kind, int Bits, bool IsLittleEndian = false)
{
    // A multiple of 8, so that each read ends with a whole byte.
    private const int ValuesPerRead = 8192;

    /// <summary>NumPy's name for the least type that holds it.</summary>
    public string Name => Kind switch
    {
        'b' => "bool",
        'f' => $"float{Bits}",
        'i' => $"int{Bits}",
        _ => $"uint{(Bits + 7) / 8 * 8}",
    };

    public long BytesOf(long count) => (count * Bits + 7) / 8;

    public void Read(Stream stream, Span<double> values)
    {
        byte[] buffer = new byte[BytesOf(Math.Min(values.Length, ValuesPerRead))];
        for (Span<double> piece; !values.IsEmpty; values = values[piece.Length..])
        {
            piece = values[..Math.Min(values.Length, ValuesPerRead)];
            stream.ReadExactly(buffer, 0, (int)BytesOf(piece.Length));
            Decode(buffer, piece);
        }
    }

    /// <summary>Converts as many numbers as there is room for. It may overwrite the bytes.</summary>
    public void Decode(Span<byte> bytes, Span<double> values)
    {
        if (Bits % 8 == 0)
        {
            var header = new NpyHeader(Kind, Bits / 8, IsLittleEndian, IsFortranOrder: false, []);
            NpyValues.Decode(bytes[..(int)BytesOf(values.Length)], header, values);
            return;
        }
        for (int i = 0, at = 0, held = 0, bits = 0; i < values.Length; i++)
        {
            for (; held < Bits; held += 8)
                bits = (bits << 8) | bytes[at++];
            held -= Bits;
            values[i] = (bits >> held) & ((1 << Bits) - 1);
        }
    }
}
