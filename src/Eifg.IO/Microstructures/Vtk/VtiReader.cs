using System.Collections;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Reads VTK's XML image data.</summary>
internal sealed class VtiReader
{
    public const string OtherFormat = "is not VTK's XML image data. Save it as a .vti file with VTK or ParaView.";

    private static readonly Dictionary<string, SampleType> Types = new(
        from kind in ((string Name, char Letter)[])[("Int", 'i'), ("UInt", 'u'), ("Float", 'f')]
        from bits in (int[])[8, 16, 32, 64]
        where kind.Letter != 'f' || bits >= 32
        select KeyValuePair.Create($"{kind.Name}{bits}", new SampleType(kind.Letter, bits)))
    {
        ["Bit"] = new('b', 1),
    };

    private readonly List<Part> parts = [];

    // How many arrays of each name the present piece has had.
    private readonly Dictionary<(string Name, bool IsPointData), int> namesInPiece = [];
    private readonly VtiBinary binary;
    private readonly VtkImage image;
    private readonly long? appendedStart;
    private readonly bool isAppendedRaw;

    private VtiReader(FileStream file)
    {
        using var xml = new VtiXml(file);
        if (!xml.Next() || xml.Name != "VTKFile")
            throw new InvalidDataException(OtherFormat);
        if (xml["type"] != "ImageData")
        {
            throw new InvalidDataException(
                $"holds VTK's {Damage.Quote(xml["type"])}, and only ImageData can be read. Save it as one .vti file, " +
                "after ParaView's Resample To Image if need be.");
        }
        binary = VtiBinary.Of(xml);
        if (!xml.Next() || xml.Name != "ImageData")
            throw Damage.Of("it has no ImageData element");
        image = new VtkImage(
            xml.Numbers<int>("WholeExtent", 6),
            xml.Numbers<double>("Origin", 3, [0, 0, 0]),
            xml.Numbers<double>("Spacing", 3, [1, 1, 1]));
        VtkImage.RequireUnturned(xml.Numbers<double>("Direction", 9, []));
        if (ListParts(xml))
            (isAppendedRaw, appendedStart) = (xml["encoding"] == "raw", FindAppended(file));
    }

    public static MicrostructureFile Open(string path, ScanOptions scan) => FileChecks.Read(path, file =>
    {
        var reader = new VtiReader(file);
        IEnumerable<VtkArray> arrays = reader.parts.GroupBy(part => (part.Name, part.IsPointData, part.Repeat))
            .Select(parts => reader.Join(file, [.. parts]));
        return reader.image.List(path, "VTK image data", [.. arrays], scan);
    });

    // The data start after an underscore that follows the tag.
    private static long FindAppended(FileStream file)
    {
        var text = new WordReader(file) { Position = 0 };
        foreach (string mark in (string[])["<AppendedData", ">", "_"])
        {
            for (int matched = 0, next; matched < mark.Length;)
            {
                next = text.Byte();
                matched = next < 0 ? throw new EndOfStreamException()
                    : next == mark[matched] ? matched + 1
                    : next == mark[0] ? 1 : 0;
            }
        }
        return text.Position;
    }

    // Returns whether it stopped at appended data, which need not be XML.
    private bool ListParts(VtiXml xml)
    {
        (int[]? extent, string? section) = (null, null);
        while (xml.Next())
        {
            if (xml.Name == "AppendedData")
                return true;
            if (xml.Name == "Piece")
                namesInPiece.Clear();
            if (xml.Depth <= 2)
                (extent, section) = (xml.Name == "Piece" ? ExtentOfPiece(xml) : null, null);
            else if (xml.Depth == 3)
                section = xml.Name;
            else if (xml.Depth == 4 && extent is not null && section is "PointData" or "CellData")
                AddPart(xml, extent, section == "PointData");
        }
        return false;
    }

    // A piece without points gives null.
    private int[]? ExtentOfPiece(VtiXml xml)
    {
        (int[] extent, int[] whole) = (xml.Numbers<int>("Extent", 6), image.Extent);
        int[] firsts = [0, 2, 4];
        return firsts.Any(at => extent[at] > extent[at + 1]) ? null
            : firsts.All(at => extent[at] >= whole[at] && extent[at + 1] <= whole[at + 1]) ? extent
            : throw Damage.Of("a piece lies outside its WholeExtent");
    }

    // Arrays of strings are left out, and so are the cells of a piece that is only a face of the whole.
    private void AddPart(VtiXml xml, int[] extent, bool isPointData)
    {
        bool IsFace(int at) => extent[at] == extent[at + 1] && image.Extent[at] < image.Extent[at + 1];
        if (!Types.TryGetValue(xml["type"] ?? "", out SampleType? type)
            || (!isPointData && (IsFace(0) || IsFace(2) || IsFace(4))))
        {
            return;
        }
        string format = xml["format"] is "ascii" or "binary" or "appended"
            ? xml["format"]!
            : throw Damage.Of($"an array has the format {Damage.Quote(xml["format"])}");
        string name = xml["Name"] is { Length: > 0 } own ? own : "unnamed";
        parts.Add(new Part(
            name,
            isPointData,
            namesInPiece[(name, isPointData)] = namesInPiece.GetValueOrDefault((name, isPointData)) + 1,
            type,
            Math.Max(1, xml.Numbers<int>("NumberOfComponents", 1, [1])[0]),
            [.. Enumerable.Range(0, 3).Select(axis => extent[2 * axis] - image.Extent[2 * axis])],
            new FileGrid(VtkImage.CountsOf(extent, isPointData)),
            format,
            format == "appended" ? xml.Numbers<long>("offset", 1)[0] : xml.Element));
    }

    private VtkArray Join(FileStream file, Part[] pieces)
    {
        Part first = pieces[0];
        FileGrid grid = image.Grid(first.IsPointData);
        if (pieces.Any(piece => piece.Components != first.Components))
            throw Damage.Of($"its pieces disagree about the components of {Damage.Quote(first.Name)}");
        if (pieces.Sum(piece => piece.Grid.Count) < grid.Count)
            throw Uncovered();
        long appended = file.Length - appendedStart ?? 0;
        if (pieces.Any(piece => piece.Format == "appended" && (piece.At < 0 || piece.At >= appended)))
            throw new EndOfStreamException();
        double LeastBytes(Part piece) => (double)piece.Grid.Count * piece.Components
            * (piece.Format == "ascii" ? 1 : piece.Type.Bits / 8.0 / (binary.Compressor?.BestRatio ?? 1));
        Damage.RequireRoom(file, (double)grid.Count * first.Components, pieces.Sum(LeastBytes));
        return new(first.Name, first.IsPointData, first.Type, first.Components, again => Read(again, grid, pieces));
    }

    private static InvalidDataException Uncovered() => new(
        "has pieces that do not cover its WholeExtent. If it is a part of a .pvti file, save the whole as one .vti.");

    private double[] Read(FileStream file, FileGrid grid, Part[] pieces)
    {
        int components = pieces[0].Components;
        double[] values = VtkImage.Allocate(grid.Count, components);
        var covered = new BitArray((int)grid.Count);
        using var xml = new VtiXml(file);
        foreach (Part piece in pieces)
        {
            if (piece.Grid.Count == grid.Count)
            {
                Read(file, xml, piece, values);
                covered.SetAll(true);
                continue;
            }
            double[] own = VtkImage.Allocate(piece.Grid.Count, components);
            Read(file, xml, piece, own);
            (int[] counts, int[] corner) = (piece.Grid.Counts, piece.Corner);
            for (int row = 0, length = counts[0] * components; row < counts[1] * counts[2]; row++)
            {
                (int z, int y) = Math.DivRem(row, counts[1]);
                int start = ((corner[2] + z) * grid.Counts[1] + corner[1] + y) * grid.Counts[0] + corner[0];
                own.AsSpan(row * length, length).CopyTo(values.AsSpan(start * components));
                for (int x = 0; x < counts[0]; x++)
                    covered[start + x] = true;
            }
        }
        return covered.HasAllSet() ? values : throw Uncovered();
    }

    private void Read(FileStream file, VtiXml xml, Part piece, double[] values)
    {
        if (piece.Format == "ascii")
        {
            var text = new WordReader(new ChunkStream(xml.TextOf(piece.At)));
            text.Read(piece.Type, values);
            if (text.Word().Length > 0)
                throw Damage.Of($"{Damage.Quote(piece.Name)} has more values than its extent");
        }
        else if (piece.Format == "binary")
        {
            using var text = new ChunkStream(xml.TextOf(piece.At));
            binary.Read(new ChunkStream(VtiBinary.FromBase64(text)), file.Length, piece.Type, values);
        }
        else
        {
            long inXml = file.Position;
            file.Position = appendedStart!.Value + piece.At;
            Stream data = isAppendedRaw ? file : new ChunkStream(VtiBinary.FromBase64(file));
            binary.Read(data, file.Length, piece.Type, values);
            file.Position = inXml;
        }
    }

    // What one piece has of an array. It is at an offset in the appended data, or else in the element of that number.
    // Repeat counts the piece's arrays of this name, of which there may be one for each time step.
    private sealed record Part(
        string Name, bool IsPointData, int Repeat, SampleType Type, int Components, int[] Corner, FileGrid Grid,
        string Format, long At);
}
