using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Microstructures.Ebsd;

namespace Eifg.IO.Microstructures.Neper;

/// <summary>
/// Reads Neper's raster tessellations. After the header come blocks with a value for each voxel: its grain (**data),
/// its orientation (**oridata), and whether it has one (**oridef). Grain 0 is void.
/// </summary>
internal sealed class TesrReader
{
    private const string Format = "Neper raster tessellation";

    private readonly TesrText text;
    private readonly TesrHeader header;

    private TesrReader(FileStream file) => header = new TesrHeader(text = new TesrText(file));

    public static MicrostructureFile Open(string path, ScanOptions options) =>
        FileChecks.Read(path, file => new TesrReader(file).List(path, options));

    private MicrostructureFile List(string path, ScanOptions options)
    {
        FileGrid grid = header.Grid;

        // A scan that was converted for Neper may have orientations and no grains.
        if (text.Peek() == "**oridata")
        {
            var sites = new ScanGrid(grid.Counts, grid.Spacing!);
            LaueClass? symmetry = header.Symmetry;
            return new Scan(sites, ReadPoints(null), grid.Origin, null, _ => symmetry).List(path, Format, options);
        }
        text.Expect("**data");
        FileValues Read() => FileChecks.Read(path, file => new TesrReader(file).ReadGrains(options));
        return new(Format, [new("grains", grid, header.ReadFormat()?.Name ?? "int32", Read) { IsUsual = true }]);
    }

    private FileValues ReadGrains(ScanOptions options)
    {
        text.Expect("**data");
        double[] labels = ReadWholeNumbers(header.ReadFormat());
        int most = header.Ids?.Count ?? header.Orientations?.Count ?? int.MaxValue;
        if (header.Ids is not null && header.Ids.Distinct().Count() < most)
            throw Damage.Of("two of its cells have the same id");
        int LabelOf(int cell) => cell == 0 ? 0 : header.Ids?[cell - 1] ?? cell;
        foreach (ref double label in labels.AsSpan())
        {
            label = label >= 0 && label <= most && double.IsInteger(label) ? LabelOf((int)label) : throw Damage.Of(
                FormattableString.Invariant($"a voxel is in cell {label}, and there is no such cell"));
        }
        Dictionary<int, BungeAngles>? orientations =
            header.Orientations?.Index().ToDictionary(cell => LabelOf(cell.Index + 1), cell => Finite(cell.Item));
        if (orientations is null && text.Peek() == "**oridata")
        {
            var means = new MeanOrientations();
            CrystalSymmetry symmetry = header.Symmetry?.Ours ?? options.Symmetry ?? CrystalSymmetry.Cubic;
            foreach ((int voxel, ScanPoint point) in ReadPoints(labels).Index().Where(each => each.Item.Phase > 0))
                means.Add((int)labels[voxel], point.Angles, symmetry);
            orientations = means.ByLabel();
        }
        var values = new FileValues(labels) { Void = labels.Contains(0) ? 0 : null, Orientations = orientations };
        return LaueClass.State(values, [header.Symmetry]);
    }

    private static BungeAngles Finite(BungeAngles angles) =>
        angles.AreFinite() ? angles : throw Damage.Of("one of its orientations is no rotation");

    private double[] ReadWholeNumbers(SampleType? type) => text.Block(type, header.Grid.Count, next =>
    {
        double[] values = FileChecks.Allocate(header.Grid);
        next(values);
        return values;
    });

    // Void voxels, and those whose orientation is not defined, may have any numbers.
    private ScanPoint[] ReadPoints(double[]? labels)
    {
        text.Expect("**oridata");
        NeperDescriptor descriptor = header.ReadDescriptor();
        SampleType? type = header.ReadFormat(always: new('f', 64, IsLittleEndian: true));
        ScanPoint[] points = text.Block(type, header.Grid.Count * descriptor.Count, next =>
        {
            var read = new ScanPoint[header.Grid.Count];
            Span<double> numbers = stackalloc double[descriptor.Count];
            foreach (ref ScanPoint point in read.AsSpan())
            {
                next(numbers);
                point = new(1, descriptor.Convert(numbers));
            }
            return read;
        });
        double[]? isDefined = text.Word() == "**oridef" ? ReadWholeNumbers(header.ReadFormat(new('u', 8))) : null;
        for (int i = 0; i < points.Length; i++)
            points[i] = isDefined?[i] == 0 || labels?[i] == 0 ? default : new(1, Finite(points[i].Angles));
        return points;
    }
}
