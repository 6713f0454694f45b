using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Steps over the arrays of a legacy VTK file, and remembers how to read each.</summary>
/// <param name="file">The file.</param>
/// <param name="text">Stands in it.</param>
/// <param name="isBinary">Whether its numbers are binary, and then big-endian.</param>
internal sealed class LegacyVtkArrays(FileStream file, WordReader text, bool isBinary)
{
    private static readonly SampleType Colour = new('u', 8), Fraction = new('f', 32);

    private int lastComponents;

    /// <summary>Starts after the type's name. Strings give null.</summary>
    public VtkArray? Next(string name, string type, long tuples, int components, bool isPointData = false)
    {
        lastComponents = components;
        string key = type.ToLowerInvariant();
        if (key is not ("string" or "utf8_string" or "variant"))
            return Next(name, TypeOf(key), tuples, components, isPointData);
        text.Line();
        for (long i = 0; i < tuples * components; i++)
        {
            if (isBinary && key != "variant")
                SkipBinaryString();
            else
                text.Line();
        }
        return null;
    }

    /// <summary>
    /// Bytes, which as text are fractions of 255. VTK writes an image's scalars so if they are of that type.
    /// </summary>
    public VtkArray NextColours(string name, long tuples, int components, bool isPointData)
    {
        lastComponents = components;

        // VTK doubles the percent signs in these names.
        name = name.Replace("%%", "%", StringComparison.Ordinal);
        VtkArray array = Next(name, isBinary ? Colour : Fraction, tuples, components, isPointData);
        double[] Scaled(FileStream again)
        {
            double[] values = array.Read(again);
            foreach (ref double value in values.AsSpan())
                value = Math.Round(255 * value);
            return values;
        }
        return isBinary ? array : array with { Type = Colour, Read = Scaled };
    }

    /// <summary>An empty line ends it, but the name of a component may be empty too.</summary>
    public void SkipMetadata()
    {
        text.Line();
        for (string line; text.Position < file.Length && (line = text.Line()).Length > 0;)
        {
            int names = line.Equals("COMPONENT_NAMES", StringComparison.OrdinalIgnoreCase) ? lastComponents : 0;
            for (int i = 0; i < names; i++)
                text.Line();
        }
    }

    // A long is taken to have 64 bits, as everywhere but in VTK on Windows. VTK writes its ids with 32.
    private static SampleType TypeOf(string name) => name switch
    {
        "bit" => new('b', 1),
        "char" or "signed_char" or "vtktypeint8" => new('i', 8),
        "unsigned_char" or "vtktypeuint8" => new('u', 8),
        "short" or "vtktypeint16" => new('i', 16),
        "unsigned_short" or "vtktypeuint16" => new('u', 16),
        "int" or "vtkidtype" or "vtktypeint32" => new('i', 32),
        "unsigned_int" or "vtktypeuint32" => new('u', 32),
        "long" or "long_long" or "vtktypeint64" => new('i', 64),
        "unsigned_long" or "unsigned_long_long" or "vtktypeuint64" => new('u', 64),
        "float" or "vtktypefloat32" => new('f', 32),
        "double" or "vtktypefloat64" => new('f', 64),
        "" => throw new EndOfStreamException(),
        _ => throw Damage.Of($"it has {Damage.Quote(name)} where the type of an array belongs"),
    };

    private VtkArray Next(string name, SampleType type, long tuples, int components, bool isPointData)
    {
        double count = (double)tuples * components;
        Damage.RequireRoom(file, count, isBinary ? count * type.Bits / 8 : count);
        if (isBinary)
            text.Line();
        long start = text.Position;
        if (isBinary)
            Skip(type.BytesOf((long)count));
        else
            text.SkipWords((long)count);
        double[] Read(FileStream again)
        {
            double[] values = VtkImage.Allocate(tuples, components);
            again.Position = start;
            if (isBinary)
                type.Read(again, values);
            else
                new WordReader(again).Read(type, values);
            return values;
        }
        return new VtkArray(Uri.UnescapeDataString(name), isPointData, type, components, Read);
    }

    // The two highest bits say whether the length, of which they are no part, has 8, 4, 2 or 1 bytes.
    private void SkipBinaryString()
    {
        int NextByte() => text.Byte() is >= 0 and int next ? next : throw new EndOfStreamException();
        int first = NextByte();
        long length = first & 0x3F;
        for (int i = 1; i < 8 >> (first >> 6); i++)
            length = (length << 8) + NextByte();
        Skip(length);
    }

    private void Skip(long bytes) =>
        text.Position += bytes <= file.Length - text.Position ? bytes : throw new EndOfStreamException();
}
