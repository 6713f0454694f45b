using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;
using PureHDF;

namespace Eifg.IO.Microstructures.Hdf5;

/// <summary>
/// Reads an array of labels from a DREAM.3D file, with what the arrays around it say of its grains. DREAM.3D calls a
/// grain a feature, and has a matrix with a row for each, from feature 0. Nothing links that matrix to the labels.
/// </summary>
internal sealed class Dream3dGrains
{
    private static readonly string[] FeatureOrientations = ["AvgEulerAngles", "EulerAngles", "AvgQuats"];

    private readonly Hdf5Input input;
    private readonly OrderedDictionary<string, IH5Object> contents;
    private readonly string geometry, cells;
    private readonly FileGrid grid;
    private readonly double[] labels;
    private readonly HashSet<int> features;
    private readonly string? matrix;

    public Dream3dGrains(Hdf5Input input, string geometry, string name, FileGrid grid)
    {
        (this.input, this.geometry, this.grid, contents) = (input, geometry, grid, input.Contents());
        (cells, labels) = (Parent(name), input.Values((IH5Dataset)contents[name]));
        features = [.. labels.Select(label => (int)label)];

        // Other labels, such as ParentIds, have other rows than the features'.
        matrix = UsualNames.IsLabels(name) && features.Min() >= 0 ? FindMatrix(features.Max() + 1L) : null;
    }

    /// <param name="assumed">The symmetry of phases whose own we do not have.</param>
    public FileValues Read(CrystalSymmetry? assumed)
    {
        double[]? ofFeatures = OfFeatures("Phases", 1);
        double[]? phases = OfCells("Phases", 1)
            ?? (ofFeatures is null ? null : Array.ConvertAll(labels, label => ofFeatures[(int)label]));
        bool hasVoid = features.Contains(0) && (ofFeatures?[0] == 0 || OfFeatures("Active", 1)?[0] == 0
            || FeatureZero.IsVoid(labels, name => name == "Phases" ? phases : OfCells(name, 1)));
        if (hasVoid)
            features.Remove(0);

        // Phases are numbered from 1.
        LaueClass?[] classes = CrystalStructures();
        LaueClass? ClassAt(int cell) => classes.ElementAtOrDefault((int)(phases?[cell] ?? 1));
        IEnumerable<int> inGrains = Enumerable.Range(0, labels.Length).Where(cell => !hasVoid || labels[cell] != 0);
        var values = new FileValues(labels)
        {
            Void = hasVoid ? 0 : null,
            Orientations = StatedOrientations()
                ?? MeansOver(inGrains, cell => ClassAt(cell)?.Ours ?? assumed ?? CrystalSymmetry.Cubic),
        };
        return LaueClass.State(
            values, phases is null ? classes.Skip(1) : inGrains.DistinctBy(cell => phases[cell]).Select(ClassAt));
    }

    private static string Parent(string name) => name[..Math.Max(0, name.LastIndexOf('/'))];

    private static BungeAngles Finite(BungeAngles angles, int feature) =>
        angles.AreFinite() ? angles : throw Damage.Of($"an orientation in feature {feature} is no rotation");

    // The matrix with just enough rows; or if the last features are gone, the only one that has enough.
    private string? FindMatrix(long rows)
    {
        (string Name, long Rows)[] candidates =
        [
            .. from item in contents
               let parent = Parent(item.Key)
               where Parent(parent) == geometry && parent != cells
               where FeatureOrientations.Contains(item.Value.Name) || item.Value.Name is "Phases" or "Active"
               let shape = item.Value is IH5Dataset dataset ? Hdf5Input.ShapeOf(dataset) : []
               where shape.Length is 1 or 2 && shape[0] >= rows
               orderby !FeatureOrientations.Contains(item.Value.Name)
               select (parent, shape[0]),
        ];
        return candidates.FirstOrDefault(each => each.Rows == rows).Name
            ?? (candidates.Distinct().Count() == 1 ? candidates[0].Name : null);
    }

    private double[]? OfCells(string name, int components) =>
        contents.GetValueOrDefault($"{cells}/{name}") is IH5Dataset dataset
        && Dream3dReader.IsCellData(dataset, grid, components)
            ? input.Values(dataset)
            : null;

    private double[]? OfFeatures(string name, int components) =>
        matrix is not null && contents.GetValueOrDefault($"{matrix}/{name}") is IH5Dataset dataset
        && (long[])[.. Hdf5Input.ShapeOf(dataset), 1] is [long rows, long columns, ..]
        && columns == components && rows > features.DefaultIfEmpty().Max()
            ? input.Values(dataset)
            : null;

    // A synthetic volume may leave them in the container of its statistics.
    private LaueClass?[] CrystalStructures()
    {
        string[] all = [.. contents.Keys.Where(name => name.EndsWith("/CrystalStructures", StringComparison.Ordinal))];
        string? chosen = all.FirstOrDefault(name => Parent(Parent(name)) == geometry) ?? (all is [_] ? all[0] : null);
        return chosen is not null && contents[chosen] is IH5Dataset dataset
            ? [.. input.Values(dataset).Select(code => LaueClass.OfDream3d((int)code))]
            : [];
    }

    private Dictionary<int, BungeAngles>? StatedOrientations()
    {
        Dictionary<int, BungeAngles> Each(Func<int, BungeAngles> angles) =>
            features.ToDictionary(feature => feature, feature => Finite(angles(feature), feature));
        if ((OfFeatures("AvgEulerAngles", 3) ?? OfFeatures("EulerAngles", 3)) is double[] e)
            return Each(i => Angles.OfRadians(e[3 * i], e[3 * i + 1], e[3 * i + 2]));

        // DREAM.3D's quaternions are the inverses of ours, with the scalar last.
        return OfFeatures("AvgQuats", 4) is double[] q
            ? Each(i => Orientation.Normalised(q[4 * i + 3], q[4 * i], q[4 * i + 1], q[4 * i + 2]).Inverse.ToBunge())
            : null;
    }

    private Dictionary<int, BungeAngles>? MeansOver(IEnumerable<int> inGrains, Func<int, CrystalSymmetry> symmetryAt)
    {
        if (OfCells("EulerAngles", 3) is not double[] e)
            return null;
        var means = new MeanOrientations();
        foreach (int cell in inGrains)
        {
            BungeAngles angles = Angles.OfRadians(e[3 * cell], e[3 * cell + 1], e[3 * cell + 2]);
            if (!angles.MarkUnindexed())
                means.Add((int)labels[cell], Finite(angles, (int)labels[cell]), symmetryAt(cell));
        }
        return means.ByLabel();
    }
}
