using System.Collections.Immutable;

namespace Eifg.Formulas;

/// <summary>
/// An operator that multiplies each mode by a power of i and by a real formula in the wave numbers. The derivatives are
/// defined here alone: kernels, φ tables and manufactured forcings all work from these formulas.
/// </summary>
internal sealed class FourierMultiplier : IEquatable<FourierMultiplier>
{
    private readonly ImmutableArray<(Expr Symbol, bool IsImaginary)> factors;

    // Multipliers commute. A fixed order of the factors makes dx(dy(u)) and dy(dx(u)) the same formula.
    private FourierMultiplier(IEnumerable<(Expr Symbol, bool IsImaginary)> unordered)
    {
        factors = [.. unordered.OrderBy(each => (!each.IsImaginary, each.Symbol.Varies, each.Symbol.Fingerprint))];
        Symbol = factors.Aggregate((Expr)1, (product, factor) => product * factor.Symbol);
        PowerOfI = factors.Count(factor => factor.IsImaginary);
    }

    public static FourierMultiplier Identity { get; } = new([]);

    /// <summary>|k|². Along an axis that the grid lacks, the wave number is 0.</summary>
    public static Expr SquaredWavenumber { get; } = Square(0) + Square(1) + Square(2);

    public static FourierMultiplier Laplacian { get; } = Real(-SquaredWavenumber);

    public static FourierMultiplier InverseLaplacian { get; } = OfAnySymbol(-1 / SquaredWavenumber);

    /// <summary>The mean over the box, which keeps mode 0 alone.</summary>
    public static FourierMultiplier Mean { get; } = Real(Expr.IfLess(0, SquaredWavenumber, 0, 1));

    /// <summary>
    /// The operator Q for which Δ = Σ ∂∂ - QQ. It acts only on Nyquist modes, which the first derivatives ∂ set to 0.
    /// </summary>
    public static FourierMultiplier Nyquist { get; } =
        Real(
            Expr.Call(Op.Sqrt, Enumerable.Range(0, 3).Select(NyquistPart).Aggregate((Expr)0, (sum, k) => sum + k * k)));

    /// <summary>The real formula, in <see cref="Op.Wavenumber"/> leaves.</summary>
    public Expr Symbol { get; }

    public int PowerOfI { get; }

    /// <summary>Has a bit for each axis along which it is a derivative of odd order.</summary>
    public int OddAxes => Enumerable.Range(0, 3).Sum(axis => FirstDerivativesAlong(axis) % 2 << axis);

    /// <summary>Whether it is neither a derivative nor the mean.</summary>
    public bool IsNonlocal => !Equals(Mean) && AsPartials() is null;

    /// <summary>The symbol at k = 0, which is the factor that the operator applies to a uniform field.</summary>
    public double AtZero => Symbol.Replace(node => node.Op == Op.Wavenumber, _ => 0).Number;

    /// <summary>The multiplier with a real symbol s. It needs s(-k) = s(k), so that a real field stays real.</summary>
    public static FourierMultiplier Real(Expr symbol) => new([(symbol, false)]);

    /// <summary>
    /// The same for a symbol that is no polynomial. Mode 0 becomes 0 if the symbol is not finite there. A Nyquist mode
    /// stands for both signs of its wave number, so it gets the symbol's mean over those signs.
    /// </summary>
    public static FourierMultiplier OfAnySymbol(Expr symbol)
    {
        // Since s(-k) = s(k), four sets of signs stand for all eight.
        Expr MirroredBut(int axis) =>
            symbol.Replace(node => node.Op == Op.Wavenumber && node.Index != axis, k => k - 2 * NyquistPart(k.Index));
        double atZero = Real(symbol).AtZero;
        Expr elsewhere = Symmetry.IsEvenAlongEachAxis(symbol)
            ? symbol
            : 0.25 * (symbol + MirroredBut(0) + (MirroredBut(1) + MirroredBut(2)));
        return Real(Expr.IfLess(0, SquaredWavenumber, elsewhere, double.IsFinite(atZero) ? atZero : 0));
    }

    /// <summary>(-Δ)^power.</summary>
    public static FourierMultiplier FractionalLaplacian(double power) =>
        OfAnySymbol(Expr.Power(SquaredWavenumber, power));

    /// <summary>Whether a symbol tells the modes along an axis apart, other than mode 0 from the rest.</summary>
    public static bool ActsAlong(Expr symbol, int axis) => symbol
        .Rewrite(
            node => node is { Op: Op.IfLess, Args: [_, Expr k2, Expr elsewhere, _] } && k2.Equals(SquaredWavenumber)
            && node.Args[0].Is(0) ? elsewhere : node)
        .Has((Varies)(1 << axis));

    /// <summary>The first derivative along an axis, whose symbol is ik.</summary>
    public static FourierMultiplier Derivative(int axis) =>
        new([(Expr.Wavenumber(axis, isOfOddDerivative: true), true)]);

    /// <summary>
    /// The second derivative along an axis, whose symbol is -k². It damps the Nyquist mode, whereas two first
    /// derivatives in turn give 0 for that mode.
    /// </summary>
    public static FourierMultiplier SecondDerivative(int axis) => Real(-Square(axis));

    /// <summary>The same powers of i, with each factor's real formula changed.</summary>
    public FourierMultiplier Map(Func<Expr, Expr> change) =>
        new(factors.Select(factor => (change(factor.Symbol), factor.IsImaginary)));

    /// <summary>The highest order of derivative along an axis.</summary>
    public int OrderAlong(int axis) =>
        AsPartials()?.Select(term => term.Partial.OrderAlong(axis)).Append(0).Max() ?? 0;

    /// <summary>How many of its factors are first derivatives along an axis.</summary>
    public int FirstDerivativesAlong(int axis) =>
        factors.Count(factor => factor.IsImaginary && factor.Symbol.Has((Varies)(1 << axis)));

    /// <summary>Multiplies by the power of i alone.</summary>
    /// <param name="value">The modes.</param>
    /// <param name="walls">
    /// A bit for each axis with walls. There a derivative takes cos to -sin, and sin to cos, in place of the factor i.
    /// </param>
    /// <param name="basis">The <see cref="Expr.Basis"/> of the modes.</param>
    public ComplexExpr Turn(ComplexExpr value, int walls = 0, int basis = 0)
    {
        int turns = PowerOfI;
        foreach (int axis in Enumerable.Range(0, 3).Where(axis => (OddAxes & walls).HasAxis(axis)))
            turns += basis.HasAxis(axis) ? 3 : 1;
        return Enumerable.Range(0, turns).Aggregate(value, (z, _) => z.TimesI);
    }

    public FourierMultiplier Then(FourierMultiplier next) => new([.. factors, .. next.factors]);

    /// <summary>
    /// The same operator as a sum of partial derivatives; null if it cannot be written so, as with 1/|k|².
    /// </summary>
    public PartialTerm[]? AsPartials()
    {
        // A smooth function has no Nyquist mode.
        if (Equals(Nyquist))
            return [];
        if (Symbol.BottomUp().Exists(node => node.Op == Op.IfLess))
            return null;

        // The nth derivative has the symbol (ik)^n, so a term c i^p k^n is c i^(p - n) times that derivative.
        PartialTerm[]? powers = Symbol.Reduce<PartialTerm[]?>(Expand);
        return powers?.All(term => (PowerOfI - term.Partial.Order) % 2 == 0) == true
            ? [.. powers.Select(term => term.Times((PowerOfI - term.Partial.Order) % 4 == 0 ? 1 : -1))]
            : null;
    }

    public bool Equals(FourierMultiplier? other) => other?.PowerOfI == PowerOfI && other.Symbol.Equals(Symbol);

    public override bool Equals(object? obj) => Equals(obj as FourierMultiplier);

    public override int GetHashCode() => HashCode.Combine(Symbol, PowerOfI);

    private static Expr Square(int axis) => Expr.Wavenumber(axis) * Expr.Wavenumber(axis);

    private static Expr NyquistPart(int axis) =>
        Expr.Wavenumber(axis) - Expr.Wavenumber(axis, isOfOddDerivative: true);

    // Expands a polynomial in k into monomials. Here a Partial holds the powers of k, not orders of derivatives.
    private static PartialTerm[]? Expand(Expr node, PartialTerm[]?[] args) => (node.Op, args) switch
    {
        (Op.Constant, _) => [new(default, node.Number)],
        (Op.Wavenumber, _) => [new(Partial.Along(node.Index, node.IsOfOddDerivative), 1)],
        (Op.Negate, [{ } a]) => [.. a.Select(term => term.Times(-1))],
        (Op.Add, [{ } a, { } b]) => [.. a, .. b],
        (Op.Subtract, [{ } a, { } b]) => [.. a, .. b.Select(term => term.Times(-1))],
        (Op.Multiply, [{ } a, { } b]) => [.. a.SelectMany(_ => b, (first, second) => first.Times(second))],
        _ => null,
    };
}
