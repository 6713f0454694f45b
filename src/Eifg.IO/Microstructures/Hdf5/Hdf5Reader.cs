using Eifg.IO.Microstructures.Common;
using Eifg.IO.Snapshots;
using PureHDF;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>Reads an HDF5 file: one of DREAM.3D's, one of our snapshots, or any other with arrays of numbers.</summary>
internal static class Hdf5Reader
{
    public static MicrostructureFile Open(string path, ScanOptions options) => Hdf5Input.Read(path, input =>
    {
        OrderedDictionary<string, IH5Object> contents = input.Contents();
        if (Dream3dReader.Recognises(contents))
            return Dream3dReader.List(path, input, contents, options);
        FileGrid? snapshot = SnapshotGrid(input.Root);

        // A snapshot has a second, ASCII name for a field such as φ.
        HashSet<string> aliases = snapshot is null ? [] :
            [.. contents.Keys.Where(name => Uri.EscapeDataString(name) != name).Select(Uri.EscapeDataString)];
        FileArray[] arrays =
        [
            .. contents.Where(item => !aliases.Contains(item.Key))
                .Select(item => item.Value is IH5Dataset dataset ? Describe(path, item.Key, dataset, snapshot) : null)
                .OfType<FileArray>(),
        ];
        return arrays.Length > 0 ? new(snapshot is null ? "HDF5" : "Eifg snapshot (HDF5)", arrays)
            : throw new InvalidDataException(
                "has no dataset of numbers with 1 to 3 axes. Save one in the file itself, and not as a link.");
    });

    /// <summary>A grid with the spacing and origin that a file states, if they are sound.</summary>
    public static FileGrid Placed(int[] counts, double[]? spacing, double[]? origin) =>
        spacing is [> 0, > 0, > 0] && origin is [_, _, _] && spacing.Concat(origin).All(double.IsFinite)
            ? new(counts) { Spacing = spacing, Origin = origin }
            : throw Damage.Of("its grid needs a positive spacing and a finite origin for x, y and z");

    // All but the counts, which each dataset has; null if the file is not ours.
    private static FileGrid? SnapshotGrid(IH5Group root)
    {
        if (Hdf5Input.Numbers(root, "format_version") is not [double version] || !root.AttributeExists("spacing_xyz"))
            return null;
        if (version > Hdf5File.FormatVersion)
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"is a snapshot of format version {version}, from a newer release. Read it with that release."));
        }
        FileGrid grid = Placed([], Hdf5Input.Numbers(root, "spacing_xyz"), Hdf5Input.Numbers(root, "origin_xyz"));
        return grid with { IsPointData = true };
    }

    private static FileArray? Describe(string path, string name, IH5Dataset dataset, FileGrid? snapshot)
    {
        if (Hdf5Input.TypeOf(dataset) is not SampleType type
            || Hdf5Input.ShapeOf(dataset) is not { Length: >= 1 and <= 3 } shape || shape.Contains(0))
        {
            return null;
        }
        bool isXFastest = Hdf5Input.Text(dataset, "axes") == "zyx";
        long[] xyz = [.. isXFastest ? Enumerable.Reverse(shape) : shape, 1, 1];
        int[] counts = FileChecks.Counts(xyz[0], xyz[1], xyz[2]);
        FileValues Read() => Hdf5Input.Read(path, input =>
        {
            double[] stored = input.Values(input.Root.Dataset(name));
            return new FileValues(isXFastest ? stored : Transposed(stored, counts));
        });
        FileGrid grid = snapshot is null ? new(counts) { IsBareShape = true } : snapshot with { Counts = counts };
        return new(name, grid, type.Name, Read) { IsUsual = UsualNames.IsLabels(name) };
    }

    private static double[] Transposed(double[] zFastest, int[] counts)
    {
        double[] values = new double[zFastest.Length];
        for (int x = 0, stored = 0; x < counts[0]; x++)
        {
            for (int y = 0; y < counts[1]; y++)
            {
                for (int z = 0; z < counts[2]; z++)
                    values[x + counts[0] * (y + counts[1] * z)] = zFastest[stored++];
            }
        }
        return values;
    }
}
