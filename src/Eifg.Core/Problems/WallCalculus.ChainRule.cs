using Eifg.Formulas;

namespace Eifg.Problems;

// Derivatives of operands that are neither even nor odd about the walls.
internal sealed partial class WallCalculus
{
    // A multiplier as typed is dx, dxx or lap, so each of its terms is along one axis.
    private Expr WrittenOut(FourierMultiplier derivative, Expr operand, int? basis, int natural)
    {
        int[] axes = [.. Enumerable.Range(0, grid.Dimensions).Where(axis => derivative.OrderAlong(axis) > 0)];
        if (axes is not [int only])
        {
            return axes.Aggregate(
                (Expr)0, (sum, axis) => sum + Apply(FourierMultiplier.SecondDerivative(axis), operand, basis, natural));
        }

        return derivative.OrderAlong(only) == 1
            ? First(operand, only, isSecond: basis is null)
            : Termwise(operand, term => Second(term, only, basis));
    }

    private Expr Second(Expr formula, int axis, int? basis)
    {
        var second = FourierMultiplier.SecondDerivative(axis);
        return ParityAlong(axis).Of(formula) != Parity.Unknown ? OfDefinite(second, formula, axis, basis)
            : formula.Op == Op.Lifting ? OfDefinite(second, Lifting.Split(formula, axis, grid).Series, axis, basis)
            : !IsRough(formula, axis) ? First(First(formula, axis), axis, isSecond: true)
            : throw new InputException(
                key,
                $"A second derivative along {"xyz"[axis]} acts on a formula with step, abs, min, max or an array, " +
                "which is neither level nor 0 at the walls. Write it as a flux, as in div(D*grad(u)).");
    }

    private Expr First(Expr formula, int axis, bool isSecond = false)
    {
        var first = FourierMultiplier.Derivative(axis);
        bool HasBasis(Expr node) => ParityAlong(axis).ByForm(node) != Parity.Unknown
            && !(Periodicity.IsExplicit(node) && sampler.IsSmooth(node));
        Expr OfLeaf(Expr node)
        {
            // Two first derivatives in turn would leave the last sine undamped.
            if (isSecond && first.Equals(node.Operator))
                return Expr.Fourier(FourierMultiplier.SecondDerivative(axis), node.Args[0], node.Index, node.Index);
            if (HasBasis(node))
                return OfDefinite(first, node, axis, null);
            if (node.Op == Op.Lifting && Lifting.Split(node, axis, grid) is var (slope, series))
                return slope + OfDefinite(first, series, axis, null);
            return node.Op is Op.Fourier or Op.Sum or Op.Partners
                ? node.With([First(node.Args[0], axis)])
                : Calculus.Differentiate(node, Expr.Coordinate(axis));
        }

        return formula.Reduce<Expr>(
            (node, slopes) => slopes.Length == 0 ? OfLeaf(node) : Calculus.Chain(node, slopes),
            node => node.Op is Op.Fourier or Op.Sum or Op.Partners or Op.Lifting
                || (HasBasis(node) && !(isSecond && node.Has(Varies.Fourier)))
                || (Periodicity.IsExplicit(node) && sampler.IsSmooth(node)));
    }

    // Whether a formula may have a kink or a jump, other than inside a derivative that has its basis.
    private bool IsRough(Expr formula, int axis) => formula
        .BottomUp(node => node.Op == Op.Lifting
            || (node.Op == Op.Fourier && ParityAlong(axis).ByForm(node) != Parity.Unknown))
        .Exists(node => node.Op is Op.IfLess or Op.Abs or Op.Array && !node.IsUniform);

    private Expr OfDefinite(FourierMultiplier derivative, Expr formula, int axis, int? basis) =>
        formula.Has((Varies)(1 << axis) | Varies.Field | Varies.Array | Varies.Supplied | Varies.Fourier)
            || (formula.Op == Op.Lifting && formula.Basis.HasAxis(axis))
            ? Apply(derivative, formula, basis, natural: 0)
            : 0;

    private WallParity ParityAlong(int axis) => walls.First(wall => wall.Axis == axis).Parity;

    // Applies a linear operator that gives 0 for a uniform formula to each term of a sum.
    private static Expr Termwise(Expr formula, Func<Expr, Expr> apply) => formula.Reduce<Expr>(
        (node, parts) => parts.Length == 0 ? (node.IsUniform ? 0 : apply(node)) : Calculus.Chain(node, parts),
        node => node.IsUniform || !node.IsLinearCombination);
}
