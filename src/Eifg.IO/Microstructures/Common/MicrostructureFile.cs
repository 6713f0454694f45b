using Eifg.Crystals;

namespace Eifg.IO.Microstructures.Common;

/// <summary>What another program's file holds. Opening it lists its arrays, but need not read them.</summary>
/// <param name="Format">Its format, in words: "VTK image data".</param>
/// <param name="Arrays">Those that have one number for each cell or point of a grid.</param>
internal sealed record MicrostructureFile(string Format, IReadOnlyList<FileArray> Arrays);

/// <summary>One array of a file.</summary>
/// <param name="Name">What `initial_array` calls it. In HDF5 that is its path, without the first slash.</param>
/// <param name="Grid">Where its values are.</param>
/// <param name="Type">The type in which they are stored, in NumPy's words: "int32", "float64".</param>
/// <param name="Read">Opens the file again, and reads them. It throws an <see cref="InputException"/>.</param>
internal sealed record FileArray(string Name, FileGrid Grid, string Type, Func<FileValues> Read)
{
    /// <summary>Whether the programs that write this format keep grain labels under this name.</summary>
    public bool IsUsual { get; init; }

    /// <summary>Whether it is an EBSD scan, whose labels follow from <see cref="ScanOptions"/>.</summary>
    public bool IsScan { get; init; }
}

/// <summary>A grid as a file states it. Each list has x, y and z; an axis that the file lacks has one value.</summary>
/// <param name="Counts">The number of values along each axis.</param>
internal sealed record FileGrid(int[] Counts)
{
    /// <summary>Null if the file does not say.</summary>
    public double[]? Spacing { get; init; }

    /// <summary>The lower corner of the first cell; or for <see cref="IsPointData"/>, the first point.</summary>
    public double[] Origin { get; init; } = [0, 0, 0];

    public bool IsPointData { get; init; }

    /// <summary>The unit of length, if the file names it: "µm".</summary>
    public string? Unit { get; init; }

    /// <summary>Whether the file has only a shape, as NumPy's have. Such an array is never resampled.</summary>
    public bool IsBareShape { get; init; }

    public long Count => (long)Counts[0] * Counts[1] * Counts[2];
}

/// <summary>An array's values, and what the file says of the grains if they are labels.</summary>
/// <param name="Values">With x the fastest, then y, then z.</param>
internal sealed record FileValues(double[] Values)
{
    /// <summary>The label that this format keeps for "no grain", if some cell has it.</summary>
    public int? NoGrain { get; init; }

    /// <summary>The label of cells that lie outside the sample, or were not indexed, if some cell has it.</summary>
    public int? Void { get; init; }

    /// <summary>Each grain's mean orientation, by its label; null if the file has none.</summary>
    public IReadOnlyDictionary<int, BungeAngles>? Orientations { get; init; }

    /// <summary>The symmetry of the phases that occur, if they all have the same one of ours.</summary>
    public CrystalSymmetry? Symmetry { get; init; }

    /// <summary>What the file states instead, in words: "tetragonal", or "cubic and hexagonal".</summary>
    public string? OtherSymmetry { get; init; }
}

/// <summary>How the points of an EBSD scan become grains.</summary>
/// <param name="Threshold">Neighbouring points are in one grain if their misorientation is less, in degrees.</param>
/// <param name="FillsUnindexed">Whether unindexed points join the nearest grain. If not, they are void.</param>
/// <param name="LeastPoints">A smaller grain's points count as unindexed.</param>
/// <param name="Symmetry">The case's, for phases whose own we do not have.</param>
internal sealed record ScanOptions(
    double Threshold = 5, bool FillsUnindexed = true, int LeastPoints = 1, CrystalSymmetry? Symmetry = null);
