using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>
/// Finds formulas in x, y, z and t that do not join up across the box's faces. A Fourier derivative sees the jump, and
/// spreads its ripples over the whole box.
/// </summary>
internal sealed class Periodicity(Grid grid, Timing timing)
{
    /// <summary>A jump of under this fraction of a formula's range is not worth a warning.</summary>
    public const double Noticeable = 1e-3;

    private const double Negligible = 1e-6;
    private const int Samples = 96;

    /// <summary>Whether the host can evaluate a formula.</summary>
    public static bool IsExplicit(Expr formula) => !formula.Has(~(Varies.Space | Varies.Time));

    /// <summary>
    /// Takes symbolically each derivative of a formula in x, y, z and t that is not periodic. A formula with a kink or
    /// a jump inside the box is left to the transform, since its symbolic derivative would lack a delta function.
    /// </summary>
    public Expr WithSymbolicDerivatives(Expr formula) => formula.Rewrite(node =>
    {
        if (node.Op != Op.Fourier || node.Index != 0 || node.Has(~(Varies.Space | Varies.Time | Varies.Fourier)))
            return node;
        Expr operand = Calculus.ApplyOperators(node.Args[0]).Rewrite(Tamed);
        if (!IsExplicit(operand))
            return node;
        bool isPeriodic = AxesOf(node).All(axis =>
            Slopes(operand, axis, node.Operator!.OrderAlong(axis)).All(slope => Jump(slope, axis) <= Negligible));
        return isPeriodic || !IsSmooth(operand)
            ? node
            : Calculus.ApplyOperators(node.With([operand]));
    });

    /// <summary>What a formula differentiates along an axis, if a part of it jumps across that axis's faces.</summary>
    public IEnumerable<(Expr Operand, int Axis)> Suspects(Expr formula) =>
        (from node in formula.BottomUp()
         where node.Op == Op.Fourier
         from axis in AxesOf(node)
         where node.Args[0].BottomUp(part => part.Op == Op.Fourier || IsExplicit(part))
            .Any(part => IsExplicit(part) && Jump(part, axis) > Noticeable)
         select (node.Args[0], axis)).Distinct();

    /// <summary>The largest jump of an explicit formula across an axis's faces, over the formula's range.</summary>
    public double Jump(Expr formula, int axis)
    {
        if (!formula.Has((Varies)(1 << axis)) || grid.HasWalls(axis))
            return 0;
        (double lower, double upper) = Faces(axis);
        double[] low = ValuesOf(formula, (axis, lower)), high = ValuesOf(formula, (axis, upper));
        double[] all = [.. ValuesOf(formula).Concat(low).Concat(high).Where(double.IsFinite).DefaultIfEmpty()];
        double jump = low.Zip(high, (a, b) => Math.Abs(a - b)).Aggregate(0.0, double.MaxNumber);
        return jump > 1e-12 * all.Max(Math.Abs) ? jump / (all.Max() - all.Min()) : 0;
    }

    /// <summary>Whether an explicit formula is 0 on both faces across an axis, to rounding.</summary>
    public bool VanishesAtFaces(Expr formula, int axis)
    {
        double size = ValuesOf(formula).Max(Math.Abs);
        return ValuesOnFaces(formula, axis).All(value => Math.Abs(value) <= 1e-9 * size);
    }

    /// <summary>The largest size of one explicit formula on an axis's faces, over that of another anywhere.</summary>
    public double AtFaces(Expr formula, int axis, Expr unit)
    {
        double[] atFaces = ValuesOnFaces(formula, axis);
        return atFaces.Max(Math.Abs) / ValuesOf(unit).Concat(atFaces).Max(Math.Abs);
    }

    /// <summary>
    /// About the root mean square of an explicit formula, over the box and the run; NaN if it has none.
    /// </summary>
    public double Size(Expr formula) =>
        Math.Sqrt(ValuesOf(formula).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average(value => value * value));

    public (double Lower, double Upper) Faces(int axis) => (grid.Lower[axis], grid.Lower[axis] + grid.Lengths[axis]);

    // The same value, in a form whose derivatives stay finite: r^2 without its root, and a logistic curve as a tanh.
    private static Expr Tamed(Expr node) => node switch
    {
        { Op: Op.Multiply, Args: [{ Op: Op.Sqrt } root, Expr other] } when root.Equals(other) => root.Args[0],
        { Op: Op.Divide, Args: [{ IsConstant: true } top, { Op: Op.Add, Args: [Expr a, Expr b] }] }
            when (a.Is(1) ? b : b.Is(1) ? a : null) is { Op: Op.Exp } exp =>
            0.5 * top * (1 - Expr.Call(Op.Tanh, 0.5 * exp.Args[0])),
        _ => node,
    };

    /// <summary>
    /// Whether an explicit formula has no kink or jump, so that its symbolic derivatives are all of them.
    /// </summary>
    public bool IsSmooth(Expr formula) => formula.BottomUp().Where(part => part.Has(Varies.Space)).All(KeepsSmooth);

    // A root is a cone where its argument comes to 0, which may be at one point between the samples. The derivatives
    // of a huge exponential overflow.
    private bool KeepsSmooth(Expr part) => part.Op switch
    {
        Op.IfLess or Op.Abs => false,
        Op.Sqrt or Op.Power => ValuesOf(part.Args[0]) is var values && values.Min() > 0.1 * values.Max(),
        Op.Exp or Op.Sinh or Op.Cosh => ValuesOf(part).Max(Math.Abs) < 1e18,
        _ => true,
    };

    // At the sample points and some times, or at those points moved onto a face.
    private double[] ValuesOf(Expr formula, (int Axis, double Coordinate)? face = null)
    {
        var tape = new Tape([formula]);
        double[] values = new double[Samples];
        for (int i = 0; i < Samples; i++)
        {
            double[] position = SamplePoints.At(grid, i);
            if (face is (int axis, double coordinate))
                position[axis] = coordinate;
            tape.Evaluate(values.AsSpan(i, 1), new Uniforms(timing.Start + timing.Span * (i % 8) / 7), position);
        }
        return values;
    }

    private double[] ValuesOnFaces(Expr formula, int axis)
    {
        (double lower, double upper) = Faces(axis);
        return [.. ValuesOf(formula, (axis, lower)), .. ValuesOf(formula, (axis, upper))];
    }

    private IEnumerable<int> AxesOf(Expr derivative) =>
        Enumerable.Range(0, grid.Dimensions).Where(
            axis => grid.Points[axis] > 1 && !grid.HasWalls(axis) && derivative.Operator!.OrderAlong(axis) > 0);

    private static IEnumerable<Expr> Slopes(Expr formula, int axis, int order)
    {
        yield return formula;
        for (int i = 0; i < order; i++)
            yield return formula = Calculus.Differentiate(formula, Expr.Coordinate(axis));
    }
}
