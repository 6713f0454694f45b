using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>
/// Keeps a family's grains out of a void. There a member keeps its diffusion, and its other terms give way to a decay.
/// The rate is that at which the inside of a grain relaxes to 1, so the void is as sharp as a boundary, is the same for
/// any step, and needs no shorter one. For the Fan-Chen equations it acts as a grain that never changes.
/// </summary>
internal static class VoidEquation
{
    // No finished formula has this leaf, so it can serve as the variable of a derivative.
    private static readonly Expr Variable = Expr.MemberNumber;

    /// <summary>The family's N with the void in it.</summary>
    /// <param name="equation">Its equation elsewhere.</param>
    /// <param name="field">Its leaf.</param>
    /// <param name="mask">1 in the void, and 0 elsewhere.</param>
    /// <param name="key">The setting to name in an error.</param>
    public static Expr Nonlinear(Equation equation, Expr field, Expr mask, string key)
    {
        bool IsDerivative(Expr node) => node.Op == Op.Fourier && node.Family == field.Family;
        Expr growth = equation.Linear.Formula.Re.Replace(node => node.Op == Op.Wavenumber, _ => 0);

        // Outer derivatives stay outside, where they cost no transform.
        Expr outer = equation.Nonlinear.Reduce<Expr>(
            (node, parts) => parts.Length > 0 ? Calculus.Chain(node, parts) : IsDerivative(node) ? node : 0,
            node => node.IsUniform || !node.IsLinearCombination);
        Expr pointwise = equation.Nonlinear.Reduce<Expr>(
            (node, args) => IsDerivative(node) ? 0 : args.Length > 0 ? node.With(args) : node,
            node => !node.IsLinearCombination);
        Expr diffusion = SlopeAt(1, pointwise.Replace(IsOperator, node => IsDerivative(node) ? Variable * node : node));

        Expr rate = Rate(growth * Variable + InsideAGrain(pointwise, field));
        return rate is { IsConstant: true, Number: not > 0 }
            ? throw new InputException(
                key,
                "A void empties at the rate at which the inside of a grain returns to 1, and this equation has none. " +
                "Give it a double well, or keep the grains out with a term of your own in an array.")
            : outer + Expr.IfLess(0, mask, diffusion - (rate + growth) * field, pointwise);
    }

    private static bool IsOperator(Expr node) => node.Op is Op.Fourier or Op.Sum or Op.Partners;

    private static Expr SlopeAt(double value, Expr formula) =>
        Calculus.Differentiate(formula, Variable).Replace(Variable.Equals, _ => value);

    // Where a grain's well has gone, as in the pores of a sintering model, the equation's own decay at 0 is faster.
    private static Expr Rate(Expr reaction)
    {
        Expr relaxation = Expr.Call(Op.Abs, SlopeAt(1, reaction)), decay = -SlopeAt(0, reaction);
        bool isSingular = decay.BottomUp().Exists(
            node => !double.IsFinite(node.Number) || (node.Op == Op.Divide && node.Args[1].Is(0)));
        return isSingular ? relaxation : Expr.IfLess(relaxation, decay, decay, relaxation);
    }

    // The formula where one member is level and has no other beside it. A mean over pairs keeps its local value, since
    // it may scale the diffusion too.
    private static Expr InsideAGrain(Expr formula, Expr field) => formula.Replace(
        node => IsOperator(node) || node.Equals(field),
        node => node.Op switch
        {
            Op.Field => Variable,
            Op.Sum when node.Args[0].Family == field.Family && !node.BottomUp().Exists(part => part.IsOverEarlier) =>
                InsideAGrain(node.Args[0], field),
            _ => node.Family == field.Family ? 0 : node,
        });
}
