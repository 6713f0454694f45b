using Eifg.Formulas;

namespace Eifg.Planning;

/// <summary>
/// A Fourier multiplier and its operand. The operand is a formula that is worked out at the nodes and then transformed.
/// It is expanded in the basis From, and the result is in the basis To.
/// </summary>
internal sealed record LinearTerm(FourierMultiplier Multiplier, Expr Operand, int From = 0, int To = 0);

/// <summary>Splits a formula into what is best done in Fourier space and what must be done at the nodes.</summary>
internal static class LinearForm
{
    /// <summary>
    /// Writes a formula as a sum of terms whose results are in one basis. Terms with the same multiplier are merged, so
    /// each distinct multiplier takes one transform.
    /// </summary>
    public static LinearTerm[] Terms(Expr formula, int basis = 0) => InBasis(
        formula.Reduce<LinearTerm[]>(
            (node, args) =>
                args.Length > 0 ? Combine(node, args) : node.Is(0) ? [] : [new(FourierMultiplier.Identity, node)],
            node => !node.Has(Varies.Fourier) || !(node.IsLinearCombination || node.Op == Op.Fourier)),
        basis);

    /// <summary>Whether a formula's modes follow from its fields' modes with no transform.</summary>
    public static bool IsLinearInFields(Expr formula) => BasisOf(formula) is not null;

    /// <summary>The basis of those modes; null if they do not follow so.</summary>
    public static int? BasisOf(Expr formula) => formula.Reduce<int?>((node, args) => node.Op switch
    {
        Op.Field when node.Family == formula.Family => node.Basis,
        Op.Add or Op.Subtract or Op.Negate when args[0] == args[^1] => args[0],
        Op.Fourier when args[0] == node.Index => node.Basis,
        Op.Multiply when node.Args[0].IsConstant => args[1],
        Op.Divide when node.Args[1].IsConstant => args[0],
        _ => null,
    });

    /// <summary>The modes of a formula that <see cref="IsLinearInFields"/>.</summary>
    public static ComplexExpr Modes(Expr formula, Func<int, ComplexExpr> modesOfField, Wavenumbers wavenumbers) =>
        formula.Reduce<ComplexExpr>((node, args) => node.Op switch
        {
            Op.Field => modesOfField(node.Index),
            Op.Add => args[0] + args[1],
            Op.Subtract => args[0] - args[1],
            Op.Negate => -1 * args[0],
            Op.Multiply => node.Args[0] * args[1],
            Op.Divide => 1 / node.Args[1] * args[0],
            Op.Fourier => wavenumbers.In(node.Index).Apply(node.Operator!, args[0]),
            _ => ComplexExpr.Zero,
        });

    // A result in another basis has to go through the nodes, so it becomes an operand.
    private static LinearTerm[] InBasis(LinearTerm[] terms, int basis) => Merge(
    [
        .. terms.Select(term =>
            term.Multiplier.Equals(FourierMultiplier.Identity) ? term with { From = basis, To = basis }
            : term.To == basis ? term
            : new(
                FourierMultiplier.Identity,
                Expr.Fourier(term.Multiplier, term.Operand, term.From, term.To),
                basis,
                basis)),
    ]);

    private static LinearTerm[] Combine(Expr node, LinearTerm[][] args) => node.Op switch
    {
        Op.Add => Merge([.. args[0], .. args[1]]),
        Op.Subtract => Merge([.. args[0], .. Map(args[1], operand => -operand)]),
        Op.Negate => Map(args[0], operand => -operand),
        Op.Multiply when node.Args[0].IsUniform => Map(args[1], operand => node.Args[0] * operand),
        Op.Multiply => Map(args[0], operand => operand * node.Args[1]),
        Op.Divide => Map(args[0], operand => operand / node.Args[1]),
        _ =>
        [
            .. InBasis(args[0], node.Index)
                .Select(term => term with { Multiplier = term.Multiplier.Then(node.Operator!), To = node.Basis }),
        ],
    };

    private static LinearTerm[] Map(LinearTerm[] terms, Func<Expr, Expr> change) =>
        [.. terms.Select(term => term with { Operand = change(term.Operand) })];

    private static LinearTerm[] Merge(LinearTerm[] terms) =>
        [
            .. terms.GroupBy(term => term with { Operand = 0 }, term => term.Operand)
                .Select(like => like.Key with { Operand = like.Aggregate((a, b) => a + b) }),
        ];
}
