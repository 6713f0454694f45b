using Eifg.Backends;
using Eifg.Formulas;

namespace Eifg.Cpu.Boxes;

/// <summary>Adds Factor times number Value of the pair times the partner's square to the shared array Total.</summary>
internal readonly record struct PairTerm(int Total, int Value, double Factor);

/// <summary>
/// A kernel over partners that only adds up f η², where f depends on the pair alone. That is the usual kind, and
/// <see cref="PartnerSquares"/> runs it several times as fast as its compiled code would.
/// </summary>
/// <param name="Array">The boxes' array that has η.</param>
/// <param name="Terms">One for each store.</param>
internal sealed record PairTerms(int Array, PairTerm[] Terms)
{
    /// <summary>Null for any other kernel.</summary>
    public static PairTerms? Of(Kernel kernel, Func<int, bool> isInBoxes)
    {
        if (kernel.Partners is null)
            return null;
        List<PairTerm> terms = [];
        HashSet<int> arrays = [];
        foreach (Store store in kernel.Stores)
        {
            List<Expr> factors = [.. FactorsOf(store.Value.Args[1]).OrderBy(factor => factor.Op == Op.Value)];
            double constant = factors.Where(factor => factor.IsConstant).Aggregate(1.0, (a, b) => a * b.Number);
            factors.RemoveAll(factor => factor.IsConstant);
            if (factors is not [{ Op: Op.GrainValue } ofPair, { Op: Op.Value } member, Expr again]
                || !member.Equals(again) || !isInBoxes(member.Index))
                return null;
            terms.Add(new PairTerm(store.Array, ofPair.Index, store.Value.Op == Op.Subtract ? -constant : constant));
            arrays.Add(member.Index);
        }
        return arrays.Count == 1 ? new PairTerms(arrays.Single(), [.. terms]) : null;
    }

    // A product of more than a few factors is of another kind anyway, so it is not taken apart.
    private static IEnumerable<Expr> FactorsOf(Expr product, int depth = 0) => product.Op == Op.Multiply && depth < 5
        ? product.Args.SelectMany(factor => FactorsOf(factor, depth + 1))
        : [product];
}
