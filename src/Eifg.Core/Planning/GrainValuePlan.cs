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
    private readonly List<Expr> ofGrains = [], ofPairs = [], terms = [];

    public static bool CanHoist(Expr node) => node.Varies is Varies.Grain or Varies.Pair;

    /// <summary>Notes what a kernel adds up over partners.</summary>
    public void NoteTerms(IEnumerable<Expr> added) => terms.AddRange(added);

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
        if (ofGrains.Count == 0 && terms.Count == 0)
            return null;
        GrainTape Compile(List<Expr> formulas) => new(formulas, family.Properties!, numbers);
        var source = new Source(Compile(ofGrains), Compile(ofPairs))
        {
            GrainWidth = ofGrains.Count,
            PairWidth = terms.Count > 0 ? ofPairs.Count : null,
            CanSkipZeros = terms.TrueForAll(term => term.Replace(CanHoist, _ => 0).Is(0)),
        };
        return (source.OfGrains.Lacking ?? source.OfPairs.Lacking) is (int number, string what)
            ? throw new InputException(
                family.Properties!.Key, Invariant($"Grain {number} has no {what}, which a formula uses. Fill that in."))
            : source;
    }

    private sealed record Source(GrainTape OfGrains, GrainTape OfPairs) : IGrainValueSource
    {
        public int GrainWidth { get; init; }

        public int? PairWidth { get; init; }

        public bool CanSkipZeros { get; init; }

        public void OfGrain(int member, Span<double> values) => OfGrains.Evaluate(member, member, values);

        public void OfPair(int member, int partner, Span<double> values) => OfPairs.Evaluate(member, partner, values);
    }
}
