using System.Numerics;
using Eifg.Formulas;

namespace Eifg.Schemes;

/// <summary>
/// The φ functions of a complex z, by the Taylor series near 0 and the recurrence elsewhere. They have zeros off the
/// real axis, so their errors are small beside their neighbours' values, and not always beside their own.
/// </summary>
internal static class ComplexPhi
{
    // The series serves where |z|² is below this.
    private const double SeriesWithin = 4;

    /// <summary>Fills <paramref name="phi"/> with φ_0(z) to φ_3(z).</summary>
    public static void Evaluate(Complex z, Span<Complex> phi)
    {
        phi[0] = Complex.Exp(z);
        if (z.Real * z.Real + z.Imaginary * z.Imaginary >= SeriesWithin)
        {
            for (int j = 1; j < Phi.Count; j++)
                phi[j] = (phi[j - 1] - Phi.AtZero(j - 1)) / z;
            return;
        }

        Complex sum = 0;
        for (int j = Terms(Precision.Double); j >= 1; j--)
        {
            sum = z * sum + Phi.AtZero(j);
            if (j < Phi.Count)
                phi[j] = sum;
        }
    }

    /// <summary>φ_order(z) in the same way, as a formula with no branches.</summary>
    public static ComplexExpr Formula(int order, ComplexExpr z, Precision precision)
    {
        Expr square =
            z.Dot(z), size = Expr.IfLess(z.Re, Math.Log(Phi.Negligible(precision)), 0, Expr.Call(Op.Exp, z.Re));
        ComplexExpr recurrence = size * new ComplexExpr(Expr.Call(Op.Cos, z.Im), Expr.Call(Op.Sin, z.Im));
        if (order == 0)
            return recurrence;
        ComplexExpr series = ComplexExpr.Zero, inverse = 1 / square * z.Conjugate;
        for (int j = Terms(precision); j >= order; j--)
            series = z * series + new ComplexExpr(Phi.AtZero(j), 0);
        for (int j = 1; j <= order; j++)
            recurrence = (recurrence - new ComplexExpr(Phi.AtZero(j - 1), 0)) * inverse;
        return new(
            Expr.IfLess(square, SeriesWithin, series.Re, recurrence.Re),
            Expr.IfLess(square, SeriesWithin, series.Im, recurrence.Im));
    }

    private static int Terms(Precision precision) => precision == Precision.Double ? 26 : 16;
}
