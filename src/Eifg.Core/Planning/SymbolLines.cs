using System.IO.Hashing;
using System.Runtime.InteropServices;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// The symbol of a linear part at every mode. Along a line of modes it is a polynomial in the column's mode number.
/// Lines with the same coefficients form a class, which is stored once. For a Laplacian on a cube, under a tenth of the
/// lines are distinct.
/// </summary>
internal sealed class SymbolLines
{
    private readonly List<double[]> coefficientsOfClass = [];

    public SymbolLines(Symbol symbol, Grid grid, LocalBlock block)
    {
        Term[] terms =
        [
            .. symbol.Terms.Where(term => Enumerable.Range(0, 3)
                .All(axis => term.Partial.OrderAlong(axis) == 0 || grid.Points[axis] > 1))
                .Select(term => Term.Of(term, grid, block)),
        ];
        Term[][] byColumnFactor =
            [.. terms.GroupBy(term => term.Column).Select(like => like.OrderBy(term => term.Scale).ToArray())];
        ColumnPowers = [.. byColumnFactor.Select(like => like[0].Column.Values(grid.Shape, block, StorageAxis.Column))];

        int rows = block.Along(Space.Modes, StorageAxis.Row).Count;
        ClassOfLine = new int[block.Along(Space.Modes, StorageAxis.Plane).Count * rows];
        Dictionary<UInt128, int> classes = [];
        double[] coefficients = new double[byColumnFactor.Length];
        for (int line = 0; line < ClassOfLine.Length; line++)
        {
            for (int i = 0; i < coefficients.Length; i++)
                coefficients[i] = Coefficient(byColumnFactor[i], line / rows, line % rows);
            UInt128 key = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(coefficients.AsSpan()));
            if (classes.TryAdd(key, classes.Count))
                coefficientsOfClass.Add([.. coefficients]);
            ClassOfLine[line] = classes[key];
        }
        Columns = block.ModeColumns;
    }

    public int[] ClassOfLine { get; }

    public IReadOnlyList<double[]> CoefficientsOfClass => coefficientsOfClass;

    /// <summary>For each coefficient, the power of the mode number that it multiplies in each column.</summary>
    public double[][] ColumnPowers { get; }

    public int Classes => coefficientsOfClass.Count;

    public int Columns { get; }

    public double At(int lineClass, int column)
    {
        double[] coefficients = coefficientsOfClass[lineClass];
        double value = 0;
        for (int i = 0; i < coefficients.Length; i++)
            value += coefficients[i] * ColumnPowers[i][column];
        return value;
    }

    /// <summary>The growth rate of the least stable mode.</summary>
    public double Largest()
    {
        double largest = double.NegativeInfinity;
        for (int lineClass = 0; lineClass < Classes; lineClass++)
        {
            for (int column = 0; column < Columns; column++)
                largest = Math.Max(largest, At(lineClass, column));
        }
        return largest;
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
        public double[] Values(GlobalShape shape, LocalBlock block, StorageAxis axis)
        {
            double[] values = shape.Coordinates(block, Space.Modes, axis);
            Expr mask = HasOddDerivative ? shape.BasisAlong(axis).OddDerivativeMask(Expr.Coordinate(0)) : 1;
            double[] kept = Tape.Tabulate(mask, values);
            for (int i = 0; i < values.Length; i++)
                values[i] = kept[i] == 0 ? 0 : Math.Pow(values[i], Order);
            return values;
        }
    }

    private sealed record Term(double Scale, double[] OfPlane, double[] OfRow, Power Column)
    {
        public static Term Of(PartialTerm term, Grid grid, LocalBlock block)
        {
            (Partial derivative, double coefficient) = term;
            var powers = new Power[3];
            double scale = derivative.Order % 4 == 0 ? coefficient : -coefficient;
            for (int axis = 0; axis < grid.Dimensions; axis++)
            {
                if (grid.Shape.StorageOf(axis) is StorageAxis storage)
                    powers[(int)storage] = new Power(derivative.OrderAlong(axis), derivative.HasOddDerivative(axis));
                for (int i = 0; i < derivative.OrderAlong(axis); i++)
                    scale *= grid.Axes[axis].Fundamental;
            }
            return new Term(
                scale,
                powers[0].Values(grid.Shape, block, StorageAxis.Plane),
                powers[1].Values(grid.Shape, block, StorageAxis.Row),
                powers[2]);
        }
    }
}
