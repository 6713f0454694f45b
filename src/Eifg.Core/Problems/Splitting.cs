using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Splits a right-hand side into L u and N.</summary>
internal static class Splitting
{
    /// <summary>
    /// Looks through sums, constant factors and Fourier multipliers for terms that are the field itself. It does not
    /// multiply out products, so u*(1 - u) stays whole in N.
    /// </summary>
    public static (Expr Linear, Expr Nonlinear) Of(Expr rightSide, Expr field) =>
        rightSide.Reduce<(Expr Linear, Expr Nonlinear)>(
            (node, args) => node.Equals(field) ? (node, 0)
                : args.All(arg => arg.Linear.Is(0)) ? (0, node)
                : (Part(node, [.. args.Select(arg => arg.Linear)]), Part(node, [.. args.Select(arg => arg.Nonlinear)])),
            node => !IsLinearStep(node));

    private static bool IsLinearStep(Expr node) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Fourier => true,
        Op.Multiply => node.Args[0].IsConstant,
        Op.Divide => node.Args[1].IsConstant,
        _ => false,
    };

    private static Expr Part(Expr node, Expr[] parts) => node.Op switch
    {
        Op.Multiply => node.Args[0] * parts[1],
        Op.Divide => parts[0] / node.Args[1],
        _ => node.With(parts),
    };
}
