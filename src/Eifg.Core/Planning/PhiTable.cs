using System.Numerics;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>A scheme's φ functions of one linear part. For a complex symbol, each has two entries.</summary>
internal sealed class PhiTable(SymbolLines symbol, List<PhiFunction> functions, Precision precision) : TableSource
{
    private readonly double negligible = Phi.Negligible(precision);

    public int Width => functions.Count * (symbol.IsReal ? 1 : 2);

    public override IReadOnlyList<double[]> ClassFactors => symbol.ClassFactors;

    public override IReadOnlyList<double[]> ColumnFactors => symbol.ColumnFactors;

    public override bool IsRealPolynomial => symbol.IsReal && symbol.IsPolynomial;

    public override double Bound() => symbol.Bound();

    /// <summary>One of the functions, as a kernel reads it from this table.</summary>
    public ComplexExpr Read(int table, PhiFunction function) => functions.IndexOf(function) is var at && symbol.IsReal
        ? new(Expr.Multiplier(table, at), 0)
        : new(Expr.Multiplier(table, 2 * at), Expr.Multiplier(table, 2 * at + 1));

    public override Expr[] Entries()
    {
        ComplexExpr z = Expr.Scalar(0) * symbol.Formula;
        Expr[] Parts(PhiFunction function)
        {
            if (symbol.IsReal)
                return [Phi.Formula(function.Order, function.Node * z.Re)];
            (Expr re, Expr im) = ComplexPhi.Formula(function.Order, function.Node * z, Precision.Double);
            return [re, im];
        }

        return
        [
            .. functions.SelectMany(Parts).Select(
                phi => Elementary.Expand(Expr.IfLess(Expr.Call(Op.Abs, phi), negligible, 0, phi), Precision.Double)),
        ];
    }

    public override void Fill(int lineClass, double stepSize, Span<double> values)
    {
        Span<double> real = stackalloc double[Phi.Count];
        Span<Complex> complex = stackalloc Complex[Phi.Count];
        for (int column = 0, at = 0; column < symbol.Columns; column++)
        {
            (Complex z, double node) = (stepSize * symbol.At(lineClass, column), double.NaN);
            foreach (PhiFunction function in functions)
            {
                if (symbol.IsReal)
                {
                    if (function.Node != node)
                        Phi.Evaluate((node = function.Node) * z.Real, real);
                    values[at++] = Flushed(real[function.Order]);
                    continue;
                }

                if (function.Node != node)
                    ComplexPhi.Evaluate((node = function.Node) * z, complex);
                values[at++] = Flushed(complex[function.Order].Real);
                values[at++] = Flushed(complex[function.Order].Imaginary);
            }
        }
    }

    private double Flushed(double value) => Math.Abs(value) < negligible ? 0 : value;
}
