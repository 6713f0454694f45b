using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Reads VTK's legacy format: structured points, and rectilinear grids that are evenly spaced.</summary>
internal sealed class LegacyVtkReader
{
    private readonly FileStream file;
    private readonly WordReader text;
    private readonly LegacyVtkArrays source;
    private readonly List<VtkArray> arrays = [];
    private readonly VtkArray?[] coordinates = new VtkArray?[3];
    private readonly bool isRectilinear;
    private double[] origin = [0, 0, 0], spacing = [1, 1, 1];
    private int[]? extent;

    // The cell or point data that are being read, and their number.
    private (bool IsPointData, long Tuples)? section;

    private LegacyVtkReader(FileStream file)
    {
        (this.file, text) = (file, new WordReader(file));
        if (file.Length == 0 || !text.Line().Contains("# vtk DataFile", StringComparison.OrdinalIgnoreCase))
        {
            throw new InvalidDataException(
                "is not a legacy VTK file, which starts with '# vtk DataFile'. If it is XML image data, name it .vti.");
        }
        text.Line();
        string encoding = Keyword();
        if (encoding is not ("ASCII" or "BINARY") || Keyword() != "DATASET")
            throw Damage.Of("its title is not followed by ASCII or BINARY, and DATASET");
        source = new LegacyVtkArrays(file, text, encoding == "BINARY");
        string dataset = Keyword();
        isRectilinear = dataset == "RECTILINEAR_GRID";
        if (!isRectilinear && dataset != "STRUCTURED_POINTS")
        {
            throw new InvalidDataException(
                $"holds the dataset {Damage.Quote(dataset)}, and only STRUCTURED_POINTS and RECTILINEAR_GRID can be " +
                "read. Put it on an even grid, as ParaView's Resample To Image does.");
        }
    }

    private int[] Extent => extent ?? throw Damage.Of("it has no DIMENSIONS before its data");

    public static MicrostructureFile Open(string path, ScanOptions scan) => FileChecks.Read(path, file =>
    {
        var reader = new LegacyVtkReader(file);
        for (string keyword; (keyword = reader.Keyword()).Length > 0;)
            reader.Read(keyword);
        string format = reader.isRectilinear ? "legacy VTK rectilinear grid" : "legacy VTK structured points";
        return reader.Image().List(path, format, reader.arrays, scan);
    });

    private string Keyword() => text.Word().ToUpperInvariant();

    private void Read(string keyword)
    {
        switch (keyword)
        {
            case "DIMENSIONS" when extent is null:
                double[] points = text.Numbers(3);
                int[] counts = FileChecks.Counts((long)points[0], (long)points[1], (long)points[2]);
                extent = [.. counts.SelectMany(count => (int[])[0, count - 1])];
                break;
            case "EXTENT" when extent is null:
                extent = [.. Enumerable.Range(0, 6).Select(_ => text.Integer(int.MinValue))];
                break;
            case "SPACING" or "ASPECT_RATIO":
                spacing = text.Numbers(3);
                break;
            case "ORIGIN":
                origin = text.Numbers(3);
                break;
            case "DIRECTION":
                VtkImage.RequireUnturned(text.Numbers(9));
                break;
            case "X_COORDINATES" or "Y_COORDINATES" or "Z_COORDINATES":
                int length = text.Integer(1);
                coordinates[keyword[0] - 'X'] = source.Next(keyword, text.Word(), length, 1);
                break;
            case "CELL_DATA" or "POINT_DATA":
                (bool isPointData, int stated) = (keyword == "POINT_DATA", text.Integer());
                long needed = new FileGrid(VtkImage.CountsOf(Extent, isPointData)).Count;
                section = stated == needed
                    ? (isPointData, needed)
                    : throw Damage.Of($"it states {keyword} {stated}, but its DIMENSIONS make that {needed}");
                break;
            case "FIELD":
                ReadField();
                break;
            case "METADATA":
                source.SkipMetadata();
                break;
            default:
                if (ReadAttribute(keyword) is { } array)
                    arrays.Add(array);
                break;
        }
    }

    private VtkArray? ReadAttribute(string keyword)
    {
        InvalidDataException Unknown() => Damage.Of($"it has {Damage.Quote(keyword)} where a keyword belongs");
        (bool isPointData, long tuples) = section ?? throw Unknown();
        string name = text.Word();
        VtkArray? Typed(int components) => source.Next(name, text.Word(), tuples, components, isPointData);
        VtkArray? Scalars()
        {
            (string type, string next) = (text.Word(), Keyword());
            bool isCounted = int.TryParse(next, out int components) && components > 0;
            return (isCounted ? Keyword() : next) == "LOOKUP_TABLE" && text.Word().Length > 0
                ? source.Next(name, type, tuples, isCounted ? components : 1, isPointData)
                : throw Damage.Of($"its SCALARS {Damage.Quote(name)} have no line 'LOOKUP_TABLE default'");
        }
        return keyword switch
        {
            "SCALARS" => Scalars(),
            "COLOR_SCALARS" => source.NextColours(name, tuples, text.Integer(1), isPointData),
            "LOOKUP_TABLE" => source.NextColours(name, text.Integer(), 4, isPointData),
            "GLOBAL_IDS" or "PEDIGREE_IDS" or "EDGE_FLAGS" => Typed(1),
            "TEXTURE_COORDINATES" => Typed(text.Integer(1)),
            "VECTORS" or "NORMALS" => Typed(3),
            "TENSORS6" => Typed(6),
            "TENSORS" => Typed(9),
            _ => throw Unknown(),
        };
    }

    // A field before the cell and point data belongs to the whole dataset, as the time does.
    private void ReadField()
    {
        text.Word();
        for (int left = text.Integer(); left > 0; left--)
        {
            string name = text.Word();
            if (name.Equals("METADATA", StringComparison.OrdinalIgnoreCase))
            {
                source.SkipMetadata();
                name = text.Word();
            }
            if (name == "NULL_ARRAY")
                continue;
            (int components, int tuples) = (text.Integer(), text.Integer());
            VtkArray? array = source.Next(name, text.Word(), tuples, components, section?.IsPointData ?? false);
            if (array is not null && tuples == section?.Tuples)
                arrays.Add(array);
        }
    }

    private VtkImage Image()
    {
        if (!isRectilinear)
            return new VtkImage(Extent, origin, spacing);
        int[] points = VtkImage.CountsOf(Extent, isPointData: true);
        for (int axis = 0; axis < 3; axis++)
        {
            double[]? positions = coordinates[axis]?.Read(file);
            (origin[axis], spacing[axis]) = positions?.Length == points[axis]
                ? EvenAxis.Of(positions, coordinates[axis]!.Type.Bits == 32, "xyz"[axis])
                : throw Damage.Of($"its {"XYZ"[axis]}_COORDINATES are missing, or do not fit its DIMENSIONS");
        }
        return new VtkImage([.. points.SelectMany(count => (int[])[0, count - 1])], origin, spacing);
    }
}
