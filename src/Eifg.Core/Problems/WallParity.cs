using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>
/// Finds whether a formula is even or odd about the walls of one axis, and so a cosine or a sine series along it.
/// Its multipliers must have been given their bases.
/// </summary>
internal sealed class WallParity(Periodicity sampler, int axis)
{
    private const int Trials = 48, FewestTelling = 8;

    private readonly Dictionary<Expr, Parity> known = [];

    /// <summary>By the formula's form, or else by trying it on mirrored values.</summary>
    public Parity Of(Expr formula) => ByForm(formula) is var parity and not Parity.Unknown ? parity : ByTrial(formula);

    public Parity ByForm(Expr formula) => formula.Reduce<Parity>(
        (node, args) => known.TryGetValue(node, out Parity parity) ? parity : known[node] = Combine(node, args),
        node => known.ContainsKey(node) || Periodicity.IsExplicit(node));

    /// <summary>Whether a multiplier's result depends on the basis along an axis.</summary>
    public static bool Matters(FourierMultiplier multiplier, int axis) =>
        multiplier.Equals(FourierMultiplier.Nyquist) || multiplier.AsPartials() is null
        || multiplier.OrderAlong(axis) > 0;

    private static bool IsOperand(Expr node) =>
        node.Args.IsEmpty || node.Op is Op.Fourier or Op.Sum or Op.Partners or Op.Lifting
        || Periodicity.IsExplicit(node);

    private bool Has(int axes) => axes.HasAxis(axis);

    private Parity InBasis(Expr node) => Has(node.Basis) ? Parity.Odd : Parity.Even;

    // An array has no values on the walls to tell by, and counts as even.
    private Parity Combine(Expr node, Parity[] args) => node.Op switch
    {
        _ when Periodicity.IsExplicit(node) => OfExplicit(node),
        Op.Field => InBasis(node),
        Op.Lifting => Has(node.Index) ? Parity.Unknown : InBasis(node),
        Op.Fourier => Matters(node.Operator!, axis) ? InBasis(node) : args[0],
        _ => Symmetry.Of(node, args),
    };

    // Formulas take at most four derivatives in practice, so the first four decide.
    private Parity OfExplicit(Expr formula)
    {
        Expr Slope(Expr of) => Calculus.Differentiate(of, Expr.Coordinate(axis));
        bool IsOdd(Expr each) =>
            sampler.VanishesAtFaces(each, axis) && sampler.VanishesAtFaces(Slope(Slope(each)), axis);
        return !formula.Has((Varies)(1 << axis)) || IsOdd(Slope(formula)) ? Parity.Even
            : IsOdd(formula) ? Parity.Odd
            : Parity.Unknown;
    }

    // The form hides the parity of such as cos(4*atan2(dy(u), dx(u))). A formula that is mostly 0, or not finite, on
    // the values tried stays unknown.
    private Parity ByTrial(Expr formula)
    {
        List<Expr> operands = formula.BottomUp(IsOperand).FindAll(node => IsOperand(node) && !node.IsConstant);
        if (IsOperand(formula) || operands.Exists(operand => ByForm(operand) == Parity.Unknown))
            return Parity.Unknown;
        var tape =
            new Tape([formula.Replace(IsOperand, node => node.IsConstant ? node : Expr.Value(operands.IndexOf(node)))]);
        (var random, double[] results) = (new Random(1), new double[2]);
        HashSet<Parity> seen = [];
        int telling = 0;
        for (int trial = 0; trial < Trials; trial++)
        {
            double[] values = [.. operands.Select(_ => Math.Pow(10, trial % 6 - 3) * (2 * random.NextDouble() - 1))];
            tape.Evaluate(results.AsSpan(0, 1), inputs: values);
            tape.Evaluate(results.AsSpan(1), inputs: [.. values.Zip(operands, (value, of) => (int)ByForm(of) * value)]);
            if (results is [0, 0] || !results.Any(double.IsFinite))
                continue;
            double ratio = results[1] / results[0];
            seen.Add(Math.Abs(Math.Abs(ratio) - 1) < 1e-9 ? (Parity)Math.Sign(ratio) : Parity.Unknown);
            telling++;
        }

        return seen.Count == 1 && telling >= FewestTelling ? seen.Single() : Parity.Unknown;
    }
}
