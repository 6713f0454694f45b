using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>An EBSD scan of any format, whose one array is the grains that segmenting it gives.</summary>
/// <param name="Grid">Its own grid.</param>
/// <param name="Points">One for each site.</param>
/// <param name="Corner">The lower corner of the first cell.</param>
/// <param name="Unit">The unit of length, if it is known.</param>
/// <param name="ClassOf">Gives a phase's symmetry, if the file states it.</param>
internal sealed record Scan(
    ScanGrid Grid, ScanPoint[] Points, double[] Corner, string? Unit, Func<int, LaueClass?> ClassOf)
{
    public MicrostructureFile List(string path, string format, ScanOptions options)
    {
        if (Array.TrueForAll(Points, point => point.Phase == 0))
            throw new InvalidDataException("has no indexed point. Index the scan, and export it again.");
        var cells = new FileGrid(Grid.Squared.Counts) { Spacing = Grid.Squared.Spacing, Origin = Corner, Unit = Unit };
        var grains = new FileArray("grains", cells, "int32", () => Segment(path, options))
        {
            IsUsual = true,
            IsScan = true,
        };
        return new(Grid.IsHexagonal ? $"{format} on a hexagonal grid" : format, [grains]);
    }

    private FileValues Segment(string path, ScanOptions options)
    {
        // Where the file is silent, the case's default holds.
        CrystalSymmetry SymmetryOf(int phase) => ClassOf(phase) is not LaueClass stated
            ? options.Symmetry ?? CrystalSymmetry.Cubic
            : stated.Ours ?? options.Symmetry ?? throw new InputException(
                $"{path} has a phase whose symmetry is {stated.Name}. To find its grains, set symmetry to " +
                "\"cubic\" or \"hexagonal\", whichever is nearer.");
        Dictionary<int, CrystalSymmetry> symmetries =
            Points.Select(point => point.Phase).Distinct().Except([0]).ToDictionary(phase => phase, SymmetryOf);
        var grains = new Segmentation(Grid, Points, phase => symmetries[phase], options.Threshold, options.LeastPoints);
        if (grains.IsEmpty)
            throw new InputException($"{path} has no grain of {options.LeastPoints} points. Allow smaller ones.");
        (int[] labels, Dictionary<int, BungeAngles> orientations) = grains.Map(options.FillsUnindexed);
        var values = new FileValues(Array.ConvertAll(labels, label => (double)label))
        {
            Void = labels.Contains(0) ? 0 : null,
            Orientations = orientations,
        };
        return LaueClass.State(values, grains.Phases.Select(ClassOf));
    }
}
