namespace Eifg.IO.Microstructures.Common;

/// <summary>
/// DREAM.3D gives the label 0 to cells that are masked out or have no phase, in its own files and in those that it
/// exports. Other programs count their grains from 0.
/// </summary>
internal static class FeatureZero
{
    /// <param name="labels">Each cell's.</param>
    /// <param name="ofCells">Gives the cells' array of a name, if the file has it.</param>
    public static bool IsVoid(double[] labels, Func<string, double[]?> ofCells)
    {
        bool IsZeroThere(double[]? values) => values is not null && labels.Zip(values).Contains((0, 0));

        // If a whole other grain has the phase 0, then phases are counted from 0 too.
        bool AllGrainsHavePhases(double[] phases) =>
            labels.Where((_, cell) => phases[cell] != 0).Append(0).ToHashSet().IsSupersetOf(labels);
        return labels.Contains(0) && (IsZeroThere(ofCells("Mask")) || IsZeroThere(ofCells("GoodVoxels"))
            || (ofCells("Phases") is double[] phases && IsZeroThere(phases) && AllGrainsHavePhases(phases)));
    }
}
