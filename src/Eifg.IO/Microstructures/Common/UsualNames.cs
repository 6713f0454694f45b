namespace Eifg.IO.Microstructures.Common;

/// <summary>The names under which other programs keep grain labels.</summary>
internal static class UsualNames
{
    // DAMASK has material, Neper has MaterialId, and DREAM.3D has FeatureIds, which were once GrainIds.
    private static readonly HashSet<string> Labels = new(StringComparer.OrdinalIgnoreCase)
    {
        "material", "materialid", "materialids", "microstructure", "featureid", "featureids", "grain", "grains",
        "grainid", "grainids", "grainmap", "label", "labels", "spin", "spins",
    };

    /// <summary>Judges the last part of a path, whatever its case and the marks between its words.</summary>
    public static bool IsLabels(string name) => Labels.Contains(
        string.Concat(name[(name.LastIndexOf('/') + 1)..].Where(letter => letter is not (' ' or '_' or '-'))));
}
