using Eifg.Crystals;
using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Writes one family's pair_mean and pair_sum as sums over its members and their partners.</summary>
/// <remarks>
/// Most pairs often share one f, as high-angle boundaries do. That value goes through the plain sums, and the partners
/// add only their difference from it. So a backend can pass over most pairs.
/// </remarks>
internal sealed class PairFunctions(Expr field, GrainProperties properties)
{
    // Rounding leaves a member near 1e-6 where it should be 0, so a smaller weight than this is no pair. The manual
    // counts each pair in both orders.
    private const double LeastWeight = 1e-10 / 2;

    // A value far below the usual one would be lost in that one's rounding.
    private const double LeastShareOfUsual = 1e-3;

    private const int GrainsSampled = 24;

    private readonly Expr square = field * field;

    public Expr Sum(Expr f)
    {
        Expr usual = Usual(f);
        return usual * (Expr.Sum(square) - square) + Expr.Partners((f - usual) * square);
    }

    // Each pair is visited once, with f averaged over its two orders, so the grains' numbering does not matter. As the
    // last pair fades, `alone` takes over by degrees, so rounding cannot make the result jump.
    public Expr Mean(Expr f, Expr alone)
    {
        Expr swapped = f.Replace(
            node => node.Op is Op.Property or Op.Sum,
            node => node.Op == Op.Sum ? node : node.OfGrain(node.Grain == Whose.First ? Whose.Second : Whose.First));
        f = f.Equals(swapped) ? f : 0.5 * (f + swapped);

        Expr Total(Expr value) => Expr.Sum(square * Expr.Partners(value * square, areEarlier: true));
        Expr usual = Usual(f), weight = Total(1), lacking = Expr.IfLess(weight, LeastWeight, LeastWeight - weight, 0);
        return (usual * weight + Total(f - usual) + lacking * alone) / (weight + lacking);
    }

    // The value that a quarter or more of some sampled pairs have, or else 0.
    private Expr Usual(Expr f)
    {
        if (f.Varies != Varies.Pair)
            return f.IsConstant ? f : 0;
        int[] numbers = properties.Sample(GrainsSampled);
        var tape = new GrainTape([f], properties, numbers);
        double[] values = new double[numbers.Length * (numbers.Length - 1)];
        for (int grain = 0, at = 0; grain < numbers.Length; grain++)
        {
            foreach (int partner in Enumerable.Range(0, numbers.Length).Where(partner => partner != grain))
                tape.Evaluate(grain, partner, values.AsSpan(at++, 1));
        }

        double usual = values.Where(double.IsFinite).CountBy(value => value)
            .Where(like => 4 * like.Value >= values.Length).OrderByDescending(like => like.Value).FirstOrDefault().Key;
        return values.Any(value => value / usual < LeastShareOfUsual) ? 0 : usual;
    }
}
