using Eifg.Crystals;
using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Evaluates formulas in the properties of one grain, or of a pair, on the host.</summary>
internal sealed class GrainTape
{
    private readonly CrystalSymmetry symmetry;
    private readonly List<Expr> leaves;
    private readonly Tape tape;
    private readonly double[]?[] columns;
    private readonly Orientation?[] orientations = [];

    /// <param name="formulas">They have no other leaves.</param>
    /// <param name="properties">Their family's.</param>
    /// <param name="numbers">The grains, which <see cref="Evaluate"/> takes by their index here.</param>
    public GrainTape(IReadOnlyList<Expr> formulas, GrainProperties properties, int[] numbers)
    {
        static bool IsLeaf(Expr node) => node.Op is Op.Property or Op.Misorientation;
        (symmetry, leaves) = (properties.Symmetry, formulas.BottomUp().FindAll(IsLeaf));
        tape = new([.. formulas.Select(each => each.Replace(IsLeaf, leaf => Expr.Value(leaves.IndexOf(leaf))))]);
        double[] Column(int name) => Array.ConvertAll(numbers, number => properties.Value(name, number));
        columns = [.. leaves.Select(leaf => leaf.Op == Op.Property ? Column(leaf.Index) : null)];
        if (columns.Contains(null))
            orientations = Array.ConvertAll(numbers, properties.OrientationOf);
        Lacking = (
            from i in Enumerable.Range(0, leaves.Count)
            let grain = columns[i] is double[] column
                ? Array.FindIndex(column, value => !double.IsFinite(value))
                : Array.IndexOf(orientations, null)
            where grain >= 0
            let what = columns[i] is null ? "angles" : $"finite '{properties.Names[leaves[i].Index]}'"
            select ((int, string)?)(numbers[grain], what)).FirstOrDefault();
    }

    /// <summary>A grain that lacks a value that the formulas use, if there is one. Its results are NaN.</summary>
    public (int Number, string What)? Lacking { get; }

    public void Evaluate(int grain, int partner, Span<double> values)
    {
        Span<double> inputs = stackalloc double[leaves.Count];
        for (int i = 0; i < inputs.Length; i++)
            inputs[i] =
                columns[i]?[leaves[i].Grain == Whose.Second ? partner : grain] ?? Misorientation(grain, partner);
        tape.Evaluate(values, inputs: inputs);
    }

    // Both orders of a pair get the same bits.
    private double Misorientation(int grain, int partner) =>
        (orientations[Math.Min(grain, partner)], orientations[Math.Max(grain, partner)]) is ({ } first, { } second)
            ? symmetry.Misorientation(first, second)
            : double.NaN;
}
