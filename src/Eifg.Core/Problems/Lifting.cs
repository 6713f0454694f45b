using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>A field with values on its fixed walls is a sine series plus a lifting, which interpolates them.</summary>
internal static class Lifting
{
    /// <summary>The lifting that equals a formula on all the fixed walls, by transfinite interpolation.</summary>
    public static Expr Of(Expr wallValue, int fixedAxes, Grid grid) => Expr.Lifting(
        wallValue.IsUniform
            ? wallValue
            : Enumerable.Range(0, grid.Dimensions).Where(axis => fixedAxes.HasAxis(axis))
                .Aggregate((Expr)0, (sum, axis) => sum + Line(wallValue - sum, axis, grid).Value),
        fixedAxes);

    /// <summary>
    /// Splits a lifting along one of its fixed axes into a straight line between the walls, of which it gives the
    /// slope, and a sine series. So no derivative of the user's formula is needed, which may jump at a corner.
    /// </summary>
    public static (Expr Slope, Expr Series) Split(Expr lifting, int axis, Grid grid)
    {
        (Expr whole, int others) = (lifting.Args[0], lifting.Index & ~(1 << axis));
        (Expr line, Expr slope) = Line(whole, axis, grid);
        return (
            Expr.Lifting(slope, others, lifting.Basis),
            IsStraight(whole, axis) ? 0 : Expr.Lifting(whole - line, others, lifting.Basis | 1 << axis));
    }

    /// <summary>
    /// Whether a field's state is the field itself, and not its difference from the lifting. That difference would need
    /// the lifting's rate of change, and whatever a step missed of that would move every node.
    /// </summary>
    public static bool IsInState(Expr lifting, Field field) => lifting.Has(Varies.Time) && !field.Steady;

    /// <summary>The sine series through a lifting's values at the nodes, which such a state has in it.</summary>
    public static Expr AsSines(Expr lifting, Expr leaf) => Expr.Lifting(Unwrapped(lifting), 0, leaf.Basis);

    /// <summary>The same formula for kernels, which only evaluate it.</summary>
    public static Expr Unwrapped(Expr formula) => formula.Rewrite(node => node.Op == Op.Lifting ? node.Args[0] : node);

    private static (Expr Value, Expr Slope) Line(Expr formula, int axis, Grid grid)
    {
        (Expr x, double lower, double length) = (Expr.Coordinate(axis), grid.Lower[axis], grid.Lengths[axis]);
        Expr At(double wall) => formula.Replace(x.Equals, _ => wall);
        Expr slope = formula.Has(x.Varies) ? (At(lower + length) - At(lower)) / length : 0;
        return (At(lower) + slope * (x - lower), slope);
    }

    private static bool IsStraight(Expr formula, int axis)
    {
        var x = Expr.Coordinate(axis);
        return !formula.BottomUp().Exists(node => node.Op is Op.IfLess or Op.Abs && node.Has(x.Varies))
            && Calculus.Differentiate(Calculus.Differentiate(formula, x), x).Is(0);
    }
}
