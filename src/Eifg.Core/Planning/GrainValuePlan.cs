using Eifg.Backends;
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
    public IGrainValueSource? For(int[] numbers)
    {
        if (ofGrains.Count == 0 && !HasPairs)
            return null;
        GrainTape Compile(List<Expr> formulas) => new(formulas, family.Properties!, numbers);
        var source = new Source(Compile(ofGrains), ofGrains.Count, Compile(ofPairs), HasPairs ? ofPairs.Count : null);
        return (source.OfGrains.Lacking ?? source.OfPairs.Lacking) is (int number, string what)
            ? throw new InputException(
                family.Properties!.Key, Invariant($"Grain {number} has no {what}, which a formula uses. Fill that in."))
            : source;
    }

    private sealed record Source(GrainTape OfGrains, int GrainWidth, GrainTape OfPairs, int? PairWidth)
        : IGrainValueSource
    {
        public void OfGrain(int member, Span<double> values) => OfGrains.Evaluate(member, member, values);

        public void OfPair(int member, int partner, Span<double> values) => OfPairs.Evaluate(member, partner, values);
    }
}
