using Eifg.IO.Microstructures.Common;
using PureHDF;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>
/// Lists the cell data of DREAM.3D's image geometries. A geometry's group holds attribute matrices, and these hold
/// arrays, indexed [z, y, x, component]. Version 6 states the grid in a group _SIMPL_GEOMETRY, and NX in attributes.
/// </summary>
internal static class Dream3dReader
{
    private const string Version6 = "DataContainers", Nx = "DataStructure";

    // NX numbers its units from the yoctometre. 10, the metre, is also what it writes if nobody chose one.
    private static readonly Dictionary<int, string> Units = new() { [5] = "nm", [6] = "µm", [7] = "mm", [8] = "cm" };

    public static bool Recognises(OrderedDictionary<string, IH5Object> contents) =>
        contents.GetValueOrDefault(Version6) is IH5Group || contents.GetValueOrDefault(Nx) is IH5Group;

    public static MicrostructureFile List(
        string path, Hdf5Input input, OrderedDictionary<string, IH5Object> contents, ScanOptions options)
    {
        List<FileArray> arrays = [];
        foreach (string geometry in contents.Keys)
        {
            if (GridOf(geometry, input, contents) is not FileGrid grid)
                continue;
            foreach ((string name, IH5Object item) in contents)
            {
                if (!name.StartsWith($"{geometry}/", StringComparison.Ordinal) || item is not IH5Dataset dataset
                    || !IsCellData(dataset, grid, components: 1) || Hdf5Input.TypeOf(dataset) is not SampleType type)
                {
                    continue;
                }
                FileValues Read() => Hdf5Input.Read(path, again => type.Kind == 'f'
                    ? new FileValues(again.Values(again.Root.Dataset(name)))
                    : new Dream3dGrains(again, geometry, name, grid).Read(options.Symmetry));
                arrays.Add(new(name, grid, type.Name, Read) { IsUsual = UsualNames.IsLabels(name) });
            }
        }
        return arrays.Count > 0 ? new(contents.ContainsKey(Nx) ? "DREAM3D-NX" : "DREAM.3D 6", arrays)
            : throw new InvalidDataException(
                "has no image geometry whose cells have an array such as FeatureIds. Save it with one.");
    }

    /// <summary>Axes of one value may be left out, and a matrix may have all the cells along one axis.</summary>
    public static bool IsCellData(IH5Dataset dataset, FileGrid grid, int components)
    {
        long[] shape = Hdf5Input.ShapeOf(dataset);
        bool Is(params long[] other) => shape.Where(n => n != 1).SequenceEqual(other.Where(n => n != 1));
        return Is(grid.Counts[2], grid.Counts[1], grid.Counts[0], components) || Is(grid.Count, components);
    }

    // Null unless the group is an image geometry.
    private static FileGrid? GridOf(string group, Hdf5Input input, OrderedDictionary<string, IH5Object> contents)
    {
        if (contents[group] is not IH5Group geometry)
            return null;
        double[]? Stated(string key) =>
            contents.GetValueOrDefault($"{group}/_SIMPL_GEOMETRY/{key}") is not IH5Dataset dataset
                ? Hdf5Input.Numbers(geometry, $"_{key}")
            : Hdf5Input.TypeOf(dataset) is { Kind: 'f', Bits: 32 }
                ? [.. input.Values(dataset).Select(number => Rounding.AsTyped((float)number))]
            : input.Values(dataset);

        // A rectilinear grid has dimensions too, but no spacing.
        if (Stated("DIMENSIONS") is not [double x, double y, double z] || Stated("SPACING") is not double[] spacing)
            return null;
        int[] counts = FileChecks.Counts((long)x, (long)y, (long)z);

        // A section may have no thickness.
        spacing = spacing is [double dx, double dy, 0] && z == 1 ? [dx, dy, 1] : spacing;
        FileGrid grid = Hdf5Reader.Placed(counts, spacing, Stated("ORIGIN") ?? [0, 0, 0]);
        return Hdf5Input.Numbers(geometry, "Units") is [double unit]
            ? grid with { Unit = Units.GetValueOrDefault((int)unit) }
            : grid;
    }
}
