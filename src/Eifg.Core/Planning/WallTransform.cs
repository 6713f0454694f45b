using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Planning;

/// <summary>The parts of a <see cref="CosineTransform"/> that kernels do, for arrays in one basis.</summary>
/// <param name="grid">The whole grid; null for boxes, whose transforms are periodic.</param>
/// <param name="basis">The arrays' <see cref="Expr.Basis"/>.</param>
internal sealed class WallTransform(Grid? grid, int basis)
{
    /// <summary>The sign that node values take on their way to a transform, and from one.</summary>
    public Expr Sign => grid is null
        ? 1
        : Enumerable.Range(0, grid.Dimensions).Where(IsSine)
            .Aggregate((Expr)1, (sign, axis) => sign * Alternating(axis));

    /// <summary>A received array's modes, from what the backend's transform has left in it.</summary>
    public ComplexExpr Received(int array)
    {
        var value = ComplexExpr.Value(array);
        return Mixing(scale: 1) is [Expr a, Expr b, Expr c, Expr d]
            ? new(a * value.Re + b * value.Im, c * value.Re + d * value.Im)
            : value;
    }

    /// <summary>The inverse of <see cref="Received"/>.</summary>
    public ComplexExpr ToSend(ComplexExpr modes)
    {
        modes = modes.Resolved();
        return Mixing(scale: 0.5) is [Expr a, Expr b, Expr c, Expr d]
            ? new(a * modes.Re + c * modes.Im, b * modes.Re + d * modes.Im)
            : modes;
    }

    private bool IsSine(int axis) => basis.HasAxis(axis);

    private Expr Alternating(int axis)
    {
        Expr index = grid!.Axes[axis].NodeAt(Expr.Coordinate(axis));
        return Expr.IfSame(index, 2 * Expr.Call(Op.Floor, 0.5 * index), 1, -1);
    }

    // The matrix, row by row, from the two parts of the real FFT's mode m to modes m and n - m. Modes 0 and n/2 of that
    // FFT are real, and are their own results.
    private Expr[] Mixing(double scale)
    {
        if (grid?.IsPacked != true)
            return [];
        int axis = grid.Shape.Order[^1], n = grid.Points[axis];
        Expr m = Expr.Coordinate(axis), angle = Math.PI / (2.0 * n) * m;
        Expr Factor(Op function, double sign, double ofReal) => Expr.IfLess(
            0, m * (n - 2 * m), sign * scale * Math.Sqrt(2) * Expr.Call(function, angle), ofReal);
        return IsSine(axis)
            ? [Factor(Op.Sin, 1, 1), Factor(Op.Cos, -1, 0), Factor(Op.Cos, 1, 0), Factor(Op.Sin, 1, 0)]
            : [Factor(Op.Cos, 1, 1), Factor(Op.Sin, 1, 0), Factor(Op.Sin, 1, 0), Factor(Op.Cos, -1, 0)];
    }
}
