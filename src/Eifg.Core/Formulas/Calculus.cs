using System.Diagnostics;

namespace Eifg.Formulas;

/// <summary>Symbolic differentiation of formulas in time and space.</summary>
internal static class Calculus
{
    /// <summary>
    /// The derivative with respect to the time or a coordinate. A function with a kink or a jump is differentiated
    /// piece by piece, so no delta function appears.
    /// </summary>
    public static Expr Differentiate(Expr formula, Expr variable) => formula.Reduce<Expr>(
        (node, slopes) => node.Equals(variable) ? 1 : slopes.Length == 0 ? 0 : Chain(node, slopes),
        node => !node.Has(variable.Varies));

    /// <summary>
    /// Takes derivatives symbolically. Other multipliers, and derivatives of arrays, are left to the transform.
    /// </summary>
    /// <param name="formula">A formula with no field in it.</param>
    /// <param name="check">
    /// Is applied to each expanded derivative, so that the caller can refuse one that is too long. A symbolic
    /// derivative can be far longer than its formula.
    /// </param>
    public static Expr ApplyOperators(Expr formula, Func<Expr, Expr>? check = null) => formula.Rewrite(node =>
    {
        if (node.Op != Op.Fourier || node.Has(Varies.Array) || node.Operator!.AsPartials() is not { } terms)
            return node;
        Expr total = 0;
        foreach ((Partial partial, double coefficient) in terms)
            total += coefficient * Differentiate(node.Args[0], partial);
        return check?.Invoke(total) ?? total;
    });

    private static Expr Differentiate(Expr formula, Partial partial) => Enumerable.Range(0, 3)
        .SelectMany(axis => Enumerable.Repeat(Expr.Coordinate(axis), partial.OrderAlong(axis)))
        .Aggregate(formula, Differentiate);

    /// <summary>The derivative of one operation, given those of its arguments.</summary>
    public static Expr Chain(Expr f, Expr[] d)
    {
        Expr a = f.Args[0], b = f.Args[^1];
        return f.Op switch
        {
            Op.Add => d[0] + d[1],
            Op.Subtract => d[0] - d[1],
            Op.Multiply => d[0] * b + a * d[1],
            Op.Divide => (d[0] - f * d[1]) / b,
            Op.Negate => -d[0],
            Op.Abs => Expr.IfLess(a, 0, -d[0], d[0]),
            Op.Sqrt => 0.5 * d[0] / f,
            Op.IfLess => Expr.IfLess(a, f.Args[1], d[2], d[3]),
            Op.Power when d[1].Is(0) => b * Expr.Power(a, b - 1) * d[0],
            Op.Power => f * (d[1] * Expr.Call(Op.Log, a) + b * d[0] / a),
            Op.Exp => f * d[0],
            Op.Log => d[0] / a,
            Op.Sin => Expr.Call(Op.Cos, a) * d[0],
            Op.Cos => -Expr.Call(Op.Sin, a) * d[0],
            Op.Tan => (1 + f * f) * d[0],
            Op.Sinh => Expr.Call(Op.Cosh, a) * d[0],
            Op.Cosh => Expr.Call(Op.Sinh, a) * d[0],
            Op.Tanh => (1 - f * f) * d[0],
            Op.Atan => d[0] / (1 + a * a),
            Op.Sech => -f * Expr.Call(Op.Tanh, a) * d[0],
            Op.Erf => 2 / Math.Sqrt(Math.PI) * Expr.Call(Op.Exp, -a * a) * d[0],
            Op.Fourier => f.With(d),
            _ => throw new UnreachableException($"{f.Op} has no symbolic derivative."),
        };
    }
}
