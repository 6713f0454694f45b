using System.Runtime.InteropServices;
using Eifg.IO.Arrays;
using Eifg.IO.Cases;
using Eifg.IO.Imports;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;

namespace Eifg.Cli.Inspection;

/// <summary>What an array is taken to hold.</summary>
internal enum Content
{
    Grains,
    Values,
}

/// <summary>A file, and the array of it that a case would start from.</summary>
internal sealed record Inspected(
    string Path, MicrostructureFile File, FileArray Array, FileValues Values, ScanOptions Scan)
{
    /// <summary>The number of cells of each grain, smallest first; null if the values are not labels.</summary>
    public long[]? Grains { get; private init; }

    public FileGrid Grid => Array.Grid;

    /// <summary>The axes that have more than one cell, or else the first.</summary>
    public int[] Axes => [.. Enumerable.Range(0, 3).Where(axis => Grid.Counts[axis] > 1).DefaultIfEmpty(0)];

    /// <summary>The radius of a grain of the mean volume.</summary>
    public double TypicalRadius => Radius(Grains!.Average());

    public static Inspected Read(string path, string? wanted, ScanOptions scan, Content? content)
    {
        bool isNpy = !FileKinds.IsConverted(path);
        if (isNpy && wanted is not null)
            throw new InputException("--array", $"{path} is read as a .npy file, which is one plain array.");
        MicrostructureFile file = isNpy ? OfNpy(path) : MicrostructureFormats.Open(path, scan);
        FileArray array = new ArrayChoice(path, file.Arrays, "--array").One(wanted, "", content != Content.Values);
        FileValues values = new ImportedArray(path, [array], isGrains: false).Preview();
        var found = new Inspected(path, file, array, values, scan);
        bool isWhole = values.Values.All(value => (int)value == value);
        if (content == Content.Grains && !isWhole)
            throw new InputException("--as", $"Labels are whole numbers of 32 bits, and '{array.Name}' has others.");
        int? own = isWhole ? RunLabels.NoGrainIn(path, array.Name) : null;
        bool isGrains = content is null
            ? isWhole && (own is not null || array.IsUsual || array.IsScan || HasPatches(values.Values))
            : content == Content.Grains;
        if (own is not null && values.Values.Contains(own.Value))
            found = found with { Values = values with { NoGrain = own } };
        return isGrains ? found with { Grains = found.CountCells() } : found;
    }

    public double Spacing(int axis) => Grid.Spacing?[axis] ?? 1;

    /// <summary>That of a ball, a disc or an interval of so many cells.</summary>
    public double Radius(double cells)
    {
        double volume = Axes.Aggregate(cells, (product, axis) => product * Spacing(axis));
        return Axes.Length switch
        {
            1 => volume / 2,
            2 => Math.Sqrt(volume / Math.PI),
            _ => Math.Cbrt(0.75 * volume / Math.PI),
        };
    }

    // In a map of grains most cells are like the next, but not all. A grey image changes from most pixels to the next.
    private static bool HasPatches(double[] values) =>
        values.Skip(1).Where((value, before) => value != values[before]).Count() is > 0 and int changes
        && changes <= values.Length / 2;

    // Only statistics are made of these values, so their order does not matter.
    private static MicrostructureFile OfNpy(string path)
    {
        FileKinds.RequireNpy(path);
        int[] shape = FileBox.WithoutTrailingOnes(NpyReader.ShapeOf(path));
        if (shape.Length > 3 || shape.Contains(0))
            throw new InputException($"{path} has shape ({string.Join(", ", shape)}). Save a grid of 1 to 3 axes.");
        var grid = new FileGrid([.. shape.Concat([1, 1]).Take(3)]) { IsBareShape = true };
        NpyHeader header = NpyReader.HeaderOf(path);
        string kind = header.Kind switch { 'f' => "float", 'i' => "int", _ => "uint" };
        string type = header.Kind == 'b' ? "bool" : $"{kind}{8 * header.Size}";
        string name = System.IO.Path.GetFileNameWithoutExtension(path);
        return new("NumPy array", [new FileArray(name, grid, type, () => new(NpyReader.Read(path, shape)))]);
    }

    private long[] CountCells()
    {
        Dictionary<double, long> cells = [];
        foreach (double label in Values.Values.Where(label => label != Values.NoGrain && label != Values.Void))
            CollectionsMarshal.GetValueRefOrAddDefault(cells, label, out _)++;
        return cells.Count > 0
            ? [.. cells.Values.Order()]
            : throw new InputException($"{Path} has no grain in '{Array.Name}'. Use a map that has grains.");
    }
}
