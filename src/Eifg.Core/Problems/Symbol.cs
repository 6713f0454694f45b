using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>A linear part L: a sum of derivatives and other Fourier multipliers, with constant coefficients.</summary>
internal sealed class Symbol
{
    private Symbol(IEnumerable<PartialTerm> terms, ComplexExpr rest)
    {
        Rest = rest;
        Terms =
        [
            .. terms.GroupBy(term => term.Partial, term => term.Coefficient)
                .Select(like => new PartialTerm(like.Key, like.Sum()))
                .Where(term => term.Coefficient != 0),
        ];
    }

    public static Symbol Zero { get; } = new([], ComplexExpr.Zero);

    /// <summary>The derivatives.</summary>
    public IReadOnlyList<PartialTerm> Terms { get; }

    /// <summary>The symbol of the terms that are no derivatives, in <see cref="Op.Wavenumber"/> leaves.</summary>
    public ComplexExpr Rest { get; }

    public bool IsZero => Terms.Count == 0 && Rest.IsZero;

    public bool IsReal => Terms.All(term => term.Partial.Order % 2 == 0) && Rest.Im.Is(0);

    /// <summary>The part that damps or amplifies the modes, without the part that turns their phases.</summary>
    public Symbol RealPart => new(Terms.Where(term => term.Partial.Order % 2 == 0), Rest with { Im = 0 });

    /// <summary>The whole symbol. A derivative of order n gives (ik)^n.</summary>
    public ComplexExpr Formula => new ComplexExpr(Polynomial(parity: 0), Polynomial(parity: 1)) + Rest;

    /// <summary>Reads L from L u, or refuses a formula that is not of that form.</summary>
    /// <param name="linear">L u.</param>
    /// <param name="field">u.</param>
    /// <param name="dimensions">The grid's.</param>
    /// <param name="key">The setting to name in an error.</param>
    /// <param name="fix">What to do with a term that does not belong.</param>
    public static Symbol Of(Expr linear, Expr field, int dimensions, string key, string fix)
    {
        if (linear.Is(0))
            return Zero;
        string name = key[(key.LastIndexOf('.') + 1)..];
        if (linear.BottomUp().Any(node => node.Op == Op.Field && !node.Equals(field)))
            throw new InputException(key, $"`{name}` may use only its own field, and a term has another. {fix}");
        if (linear.Has(Varies.Space | Varies.Time))
        {
            throw new InputException(
                key, $"`{name}` needs constant coefficients, and a term depends on t, x, y or z. {fix}");
        }

        Symbol symbol = linear.Reduce<Symbol?>((node, args) => Combine(node, args, dimensions))
            ?? throw new InputException(
                key, $"A term is not a constant times the field or one of its derivatives. {fix}");
        return symbol.Terms.All(term => double.IsFinite(term.Coefficient))
            ? symbol
            : throw new InputException(key, "A coefficient is too large to hold. Rescale the equation.");
    }

    public Symbol Plus(Symbol other) => new([.. Terms, .. other.Terms], Rest + other.Rest);

    public bool IsSame(Symbol other) => Terms.SequenceEqual(other.Terms) && Rest == other.Rest;

    private static Symbol? Combine(Expr node, Symbol?[] args, int dimensions) => (node.Op, args) switch
    {
        (Op.Field, _) => new Symbol([new(default, 1)], ComplexExpr.Zero),
        (Op.Add, [Symbol a, Symbol b]) => a.Plus(b),
        (Op.Subtract, [Symbol a, Symbol b]) => a.Plus(b.Times(-1)),
        (Op.Negate, [Symbol a]) => a.Times(-1),
        (Op.Multiply, [_, Symbol b]) when node.Args[0].IsConstant => b.Times(node.Args[0].Number),
        (Op.Divide, [Symbol a, _]) when node.Args[1].IsConstant => a.Times(1 / node.Args[1].Number),
        (Op.Fourier, [Symbol a]) => a.Then(node.Operator!, dimensions),
        _ => null,
    };

    private Expr Polynomial(int parity) => Terms.Where(term => term.Partial.Order % 2 == parity).Aggregate(
        (Expr)0,
        (sum, term) => sum + Enumerable.Range(0, 3).Aggregate(
            (Expr)term.SignedCoefficient,
            (product, axis) => product * Expr.Power(
                Expr.Wavenumber(axis, term.Partial.HasOddDerivative(axis)), term.Partial.OrderAlong(axis))));

    private Symbol Times(double factor) => new(Terms.Select(term => term.Times(factor)), factor * Rest);

    private Symbol Then(FourierMultiplier next, int dimensions) => next.AsPartials() is not { } partials
        ? new([], next.Symbol * next.Turn(Formula))
        : new(
            from term in Terms
            from other in partials
            where Enumerable.Range(dimensions, 3 - dimensions).All(axis => other.Partial.OrderAlong(axis) == 0)
            select term.Times(other),
            next.Symbol * next.Turn(Rest));
}
