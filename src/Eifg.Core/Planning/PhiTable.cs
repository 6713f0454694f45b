using System.Numerics;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// A scheme's φ functions of one linear part. For a complex symbol, each has two entries. On a packed grid the entries
/// of a stored number's second mode follow those of its first.
/// </summary>
/// <param name="parts">The symbol, or on a packed grid that of each part. They have the same classes.</param>
/// <param name="functions">The functions.</param>
/// <param name="precision">That of the table.</param>
internal sealed class PhiTable(SymbolLines[] parts, List<PhiFunction> functions, Precision precision) : TableSource
{
    private readonly double negligible = Phi.Negligible(precision);
    private readonly bool isReal = parts[0].IsReal;

    public PlannedTable Planned =>
        new(parts.Length * functions.Count * (isReal ? 1 : 2), parts[0].Classes, parts[0].ClassOfLine, this);

    public override IReadOnlyList<double[]> ClassFactors => parts[0].ClassFactors;

    public override IReadOnlyList<double[]> ColumnFactors { get; } = [.. parts.SelectMany(part => part.ColumnFactors)];

    public override bool IsRealPolynomial => isReal && parts[0].IsPolynomial;

    public override double Bound() => parts.Max(part => part.Bound());

    /// <summary>One of the functions, as a kernel reads it from this table.</summary>
    public ComplexExpr Read(int table, PhiFunction function)
    {
        int at = functions.IndexOf(function);
        Expr Entry(int entry) => Expr.Multiplier(table, entry);
        return !isReal ? new(Entry(2 * at), Entry(2 * at + 1))
            : parts.Length == 1 ? new(Entry(at), 0)
            : new(Expr.IfLess(0, Expr.PartOfMode, Entry(functions.Count + at), Entry(at)), 0);
    }

    public override Expr[] Entries() =>
    [
        .. Enumerable.Range(0, parts.Length).SelectMany(_ => functions, Entries).SelectMany(entries => entries).Select(
            phi => Elementary.Expand(Expr.IfLess(Expr.Call(Op.Abs, phi), negligible, 0, phi), Precision.Double)),
    ];

    public override void Fill(int lineClass, double stepSize, Span<double> values)
    {
        Span<double> real = stackalloc double[Phi.Count];
        Span<Complex> complex = stackalloc Complex[Phi.Count];
        for (int mode = 0, at = 0; mode < parts[0].Columns * parts.Length; mode++)
        {
            (Complex z, double node) =
                (stepSize * parts[mode % parts.Length].At(lineClass, mode / parts.Length), double.NaN);
            foreach (PhiFunction function in functions)
            {
                if (isReal)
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

    private Expr[] Entries(int part, PhiFunction function)
    {
        (int ofClass, int skipped) = (ClassFactors[0].Length, part * parts[0].ColumnFactors.Length);
        ComplexExpr z = function.Node * (Expr.Scalar(0) * parts[part].Formula.Map(each => each.Replace(
            node => node.Op == Op.Value && node.Index >= ofClass, factor => Expr.Value(factor.Index + skipped))));
        if (isReal)
            return [Phi.Formula(function.Order, z.Re)];
        (Expr re, Expr im) = ComplexPhi.Formula(function.Order, z, Precision.Double);
        return [re, im];
    }

    private double Flushed(double value) => Math.Abs(value) < negligible ? 0 : value;
}
