using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Reads what DREAM.3D's export says of the grains, in the arrays beside their labels.</summary>
internal static class VtkGrains
{
    /// <param name="file">The file.</param>
    /// <param name="labels">An array of it.</param>
    /// <param name="arrays">All of them.</param>
    /// <param name="symmetry">The one to average orientations with, since the export does not state it.</param>
    public static FileValues Read(
        FileStream file, VtkArray labels, IReadOnlyList<VtkArray> arrays, CrystalSymmetry symmetry)
    {
        // An array that the file has only once holds for all its frames.
        double[]? Beside(string name, int components) => arrays.FirstOrDefault(array =>
            (array.Name, array.Components, array.IsPointData) == (name, components, labels.IsPointData)
            && (array.Frame is null || array.Frame == labels.Frame))?.Read(file);
        double[] values = labels.Read(file);
        bool hasVoid = FeatureZero.IsVoid(values, name => Beside(name, 1));
        double[]? angles = Beside("EulerAngles", 3);
        return new FileValues(values)
        {
            Void = hasVoid ? 0 : null,
            Orientations = angles is null ? null : Means(values, angles, hasVoid, symmetry),
        };
    }

    // Angles beyond two turns are not in radians, so another program wrote them, and their convention is unknown.
    private static Dictionary<int, BungeAngles>? Means(
        double[] labels, double[] radians, bool hasVoid, CrystalSymmetry symmetry)
    {
        if (Array.Exists(radians, angle => Math.Abs(angle) > 4 * Math.PI + 0.01))
            return null;
        var means = new MeanOrientations();
        for (int cell = 0; cell < labels.Length; cell++)
        {
            BungeAngles angles = Angles.OfRadians(radians[3 * cell], radians[3 * cell + 1], radians[3 * cell + 2]);
            if (!angles.MarkUnindexed() && !(hasVoid && labels[cell] == 0))
                means.Add((int)labels[cell], angles, symmetry);
        }
        return means.ByLabel();
    }
}
