using Eifg.Backends;
using Eifg.Crystals;
using Eifg.Formulas;
using Eifg.Problems;
using static System.FormattableString;

namespace Eifg.Planning;

/// <summary>
/// The formulas of a family that depend on one grain alone, or on one pair. The host works them out once, in double, so
/// a misorientation and whatever is made of it cost nothing at the nodes.
/// </summary>
internal sealed class GrainValuePlan(ModelField family)
{
    private readonly List<Expr> ofGrains = [], ofPairs = [];

    /// <summary>Whether some kernel runs over partners.</summary>
    public bool HasPairs { get; set; }

    public static bool CanHoist(Expr node) => node.Varies is Varies.Grain or Varies.Pair;

    /// <summary>The leaf through which a kernel reads such a formula.</summary>
    public Expr Hoist(Expr formula)
    {
        List<Expr> list = formula.Has(Varies.Pair) ? ofPairs : ofGrains;
        if (!list.Contains(formula))
            list.Add(formula);
        return Expr.GrainValue(list.IndexOf(formula));
    }

    /// <summary>The formulas' values, once each member's grain number is known; null if there are none.</summary>
    /// <exception cref="InputException">A grain lacks a value that a formula uses.</exception>
    public IGrainValueSource? For(int[] numbers) => ofGrains.Count > 0 || HasPairs
        ? new Source(family.Properties!, numbers, ofGrains, HasPairs ? ofPairs : null)
        : null;

    private sealed class Source : IGrainValueSource
    {
        private readonly CrystalSymmetry symmetry;
        private readonly List<Expr> leaves;
        private readonly Tape ofGrain, ofPair;
        private readonly double[]?[] columns;
        private readonly Orientation[] orientations = [];

        public Source(GrainProperties properties, int[] numbers, List<Expr> ofGrains, List<Expr>? ofPairs)
        {
            static bool IsLeaf(Expr node) => node.Op is Op.Property or Op.Misorientation;
            leaves = ofGrains.Concat(ofPairs ?? []).BottomUp().FindAll(IsLeaf);
            Tape Compile(List<Expr> formulas) =>
                new([.. formulas.Select(each => each.Replace(IsLeaf, leaf => Expr.Value(leaves.IndexOf(leaf))))]);
            (GrainWidth, PairWidth, symmetry) = (ofGrains.Count, ofPairs?.Count, properties.Symmetry);
            (ofGrain, ofPair) = (Compile(ofGrains), Compile(ofPairs ?? []));

            InputException Lacks(int number, string what) => new(
                properties.Key, Invariant($"Grain {number} has no {what}, which a formula uses. Fill that in."));
            double[] Column(int name) => Array.ConvertAll(
                numbers,
                number => properties.Value(name, number) is var value && double.IsFinite(value)
                    ? value
                    : throw Lacks(number, $"finite '{properties.Names[name]}'"));
            columns = [.. leaves.Select(leaf => leaf.Op == Op.Property ? Column(leaf.Index) : null)];
            Orientation OrientationOf(int number) => properties.OrientationOf(number) ?? throw Lacks(number, "angles");
            if (leaves.Exists(leaf => leaf.Op == Op.Misorientation))
                orientations = Array.ConvertAll(numbers, OrientationOf);
        }

        public int GrainWidth { get; }

        public int? PairWidth { get; }

        public void OfGrain(int member, Span<double> values) => Evaluate(ofGrain, member, member, values);

        public void OfPair(int member, int partner, Span<double> values) => Evaluate(ofPair, member, partner, values);

        private void Evaluate(Tape tape, int member, int partner, Span<double> values)
        {
            Span<double> inputs = stackalloc double[leaves.Count];
            for (int i = 0; i < inputs.Length; i++)
            {
                // Both orders of a pair get the same bits.
                inputs[i] = columns[i]?[leaves[i].Grain == Whose.Second ? partner : member] ?? symmetry.Misorientation(
                    orientations[Math.Min(member, partner)], orientations[Math.Max(member, partner)]);
            }
            tape.Evaluate(values, inputs: inputs);
        }
    }
}
