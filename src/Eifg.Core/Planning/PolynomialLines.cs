using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Planning;

/// <summary>
/// The real or the imaginary part of a sum of derivatives. Along a line of modes it is a polynomial in the column's
/// mode number.
/// </summary>
internal sealed class PolynomialLines
{
    private readonly Term[][] byColumnFactor;

    /// <param name="derivatives">The terms.</param>
    /// <param name="grid">The whole grid.</param>
    /// <param name="modeNumbers">Those of the block, along each stored axis.</param>
    public PolynomialLines(IEnumerable<PartialTerm> derivatives, Grid grid, double[][] modeNumbers)
    {
        byColumnFactor =
        [
            .. derivatives.Where(term => Enumerable.Range(0, 3)
                .All(axis => term.Partial.OrderAlong(axis) == 0 || grid.Points[axis] > 1))
                .Select(term => Term.Of(term, grid, modeNumbers))
                .GroupBy(term => term.Column).Select(like => like.OrderBy(term => term.Scale).ToArray()),
        ];
        ColumnPowers =
            [.. byColumnFactor.Select(like => like[0].Column.Values(grid.Shape, modeNumbers, StorageAxis.Column))];
    }

    /// <summary>For each coefficient, the power of the mode number that it multiplies in each column.</summary>
    public double[][] ColumnPowers { get; }

    public int Count => ColumnPowers.Length;

    public void Coefficients(int plane, int row, Span<double> coefficients)
    {
        for (int i = 0; i < Count; i++)
            coefficients[i] = Coefficient(byColumnFactor[i], plane, row);
    }

    public double At(ReadOnlySpan<double> coefficients, int column)
    {
        double value = 0;
        for (int i = 0; i < Count; i++)
            value += coefficients[i] * ColumnPowers[i][column];
        return value;
    }

    // Lines share a class only if their coefficients have the same bits. Powers of mode numbers are integers and add up
    // exactly, so terms with the same scale are added before they are scaled. For a Laplacian, the lines with mode
    // numbers (3, 4) and (5, 0) then get exactly the same coefficients.
    private static double Coefficient(Term[] terms, int plane, int row)
    {
        double total = 0, unscaled = 0;
        for (int i = 0; i < terms.Length; i++)
        {
            unscaled += terms[i].OfPlane[plane] * terms[i].OfRow[row];
            if (i + 1 == terms.Length || terms[i + 1].Scale != terms[i].Scale)
                (total, unscaled) = (total + terms[i].Scale * unscaled, 0);
        }
        return total;
    }

    /// <summary>m^Order along one axis.</summary>
    private readonly record struct Power(int Order, bool HasOddDerivative)
    {
        public double[] Values(GlobalShape shape, double[][] modeNumbers, StorageAxis axis)
        {
            double[] values = [.. modeNumbers[(int)axis]];
            Expr mask = HasOddDerivative ? shape.BasisAlong(axis).OddDerivativeMask(Expr.Coordinate(0)) : 1;
            double[] kept = Tape.Tabulate(mask, values);
            for (int i = 0; i < values.Length; i++)
                values[i] = kept[i] == 0 ? 0 : Math.Pow(values[i], Order);
            return values;
        }
    }

    private sealed record Term(double Scale, double[] OfPlane, double[] OfRow, Power Column)
    {
        public static Term Of(PartialTerm term, Grid grid, double[][] modeNumbers)
        {
            (Partial derivative, double scale) = (term.Partial, term.SignedCoefficient);
            var powers = new Power[3];
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                if (grid.Shape.StorageOf(axis) is StorageAxis storage)
                    powers[(int)storage] = new Power(derivative.OrderAlong(axis), derivative.HasOddDerivative(axis));
                for (int i = 0; i < derivative.OrderAlong(axis); i++)
                    scale *= grid.Axes[axis].Fundamental;
            }
            return new Term(
                scale,
                powers[0].Values(grid.Shape, modeNumbers, StorageAxis.Plane),
                powers[1].Values(grid.Shape, modeNumbers, StorageAxis.Row),
                powers[2]);
        }
    }
}
