using System.IO.Hashing;
using System.Numerics;
using System.Runtime.InteropServices;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// The symbol of a linear part at every mode, as a formula in factors that depend on the line alone and factors that
/// depend on the column alone. Lines with the same factors form a class, which is stored once. For a Laplacian on a
/// cube, under a tenth of the lines are distinct.
/// </summary>
internal sealed class SymbolLines
{
    private readonly List<double[]> classFactors = [];
    private readonly PolynomialLines real, imaginary;
    private readonly Tape? rest;

    /// <param name="symbol">L.</param>
    /// <param name="grid">The whole grid.</param>
    /// <param name="block">The part of it to cover.</param>
    /// <param name="basis">The field's <see cref="Expr.Basis"/>.</param>
    /// <param name="part">On a packed grid, which of each stored number's two modes to take.</param>
    public SymbolLines(Symbol symbol, Grid grid, LocalBlock block, int basis = 0, int part = 0)
    {
        var wavenumbers = new Wavenumbers(grid, Dealias.None, basis: basis);
        double[][] modeNumbers =
            [.. Enum.GetValues<StorageAxis>().Select(axis => grid.Shape.Coordinates(block, Space.Modes, axis))];
        foreach (int axis in grid.Shape.Order.Where(grid.HasWalls))
        {
            ref double[] along = ref modeNumbers[(int)grid.Shape.StorageOf(axis)!];
            along = Tape.Tabulate(ComplexExpr.InPart(wavenumbers.ModeNumber(axis), part), along);
        }

        real = new PolynomialLines(symbol.Terms.Where(term => term.Partial.Order % 2 == 0), grid, modeNumbers);
        imaginary = new PolynomialLines(symbol.Terms.Where(term => term.Partial.Order % 2 == 1), grid, modeNumbers);
        (IsReal, Columns) = (symbol.IsReal, block.ModeColumns);

        // The terms that are no derivatives are cut into their largest parts of either kind.
        ComplexExpr others =
            symbol.Rest.Map(each => InStoredAxes(ComplexExpr.InPart(wavenumbers.InModeNumbers(each), part), grid));
        List<Expr> parts = ((Expr[])[others.Re, others.Im]).BottomUp(IsPart);
        List<Expr> ofLine = parts.FindAll(IsOfLine), ofColumn = parts.FindAll(IsOfColumn);
        double[] columns = grid.Shape.Coordinates(block, Space.Modes, StorageAxis.Column);
        ColumnFactors =
            [.. real.ColumnPowers, .. imaginary.ColumnPowers, .. ofColumn.Select(each => Tape.Tabulate(each, columns))];
        ClassOfLine = Classify(ofLine, grid.Shape, block);

        int terms = real.Count + imaginary.Count, firstOfColumn = terms + ofLine.Count;
        Expr Polynomial(int first, int count) => Enumerable.Range(first, count)
            .Aggregate((Expr)0, (sum, i) => sum + Expr.Value(i) * Expr.Value(firstOfColumn + i));
        Expr Factor(Expr each) =>
            Expr.Value(terms + (IsOfLine(each) ? ofLine.IndexOf(each) : firstOfColumn + ofColumn.IndexOf(each)));
        others = others.Map(each => each.Replace(IsPart, Factor));
        rest = others.IsZero ? null : new Tape([others.Re, others.Im]);
        Formula = new ComplexExpr(Polynomial(0, real.Count), Polynomial(real.Count, imaginary.Count)) + others;
    }

    public bool IsReal { get; }

    public bool IsPolynomial => rest is null;

    public int[] ClassOfLine { get; }

    /// <summary>For each class, its factors.</summary>
    public IReadOnlyList<double[]> ClassFactors => classFactors;

    /// <summary>For each factor of the columns, its value in each.</summary>
    public double[][] ColumnFactors { get; }

    /// <summary>The symbol, in <see cref="Op.Value"/> leaves: the class's factors, and then the column's.</summary>
    public ComplexExpr Formula { get; }

    public int Classes => classFactors.Count;

    public int Columns { get; }

    public Complex At(int lineClass, int column)
    {
        double[] factors = classFactors[lineClass];
        var derivatives = new Complex(real.At(factors, column), imaginary.At(factors.AsSpan(real.Count), column));
        return rest is null ? derivatives : derivatives + RestAt(factors, column);
    }

    /// <summary>The growth rate of the least stable mode; NaN if the symbol is not finite at some mode.</summary>
    public double Largest() => Greatest((lineClass, column) =>
        At(lineClass, column) is var value && Complex.IsFinite(value) ? value.Real : double.NaN);

    /// <summary>A bound on the size of the symbol, and on the sum of the sizes of its derivatives.</summary>
    public double Bound() =>
        Enumerable.Range(0, real.Count + imaginary.Count)
            .Sum(i => ColumnFactors[i].Max(Math.Abs) * classFactors.Max(factors => Math.Abs(factors[i])))
        + (rest is null ? 0 : Greatest((lineClass, column) => RestAt(classFactors[lineClass], column).Magnitude));

    // With the planes, the rows and the columns as coordinates 0, 1 and 2.
    private static Expr InStoredAxes(Expr symbol, Grid grid) =>
        symbol.Replace(
            node => node.Op == Op.Coordinate,
            m => grid.Shape.StorageOf(m.Index) is StorageAxis axis ? Expr.Coordinate((int)axis) : 0);

    private static bool IsOfColumn(Expr node) => node.Varies == Varies.Z;

    private static bool IsOfLine(Expr node) => node.Has(Varies.Space) && !node.Has(Varies.Z);

    private static bool IsPart(Expr node) => IsOfLine(node) || IsOfColumn(node);

    private int[] Classify(List<Expr> ofLine, GlobalShape shape, LocalBlock block)
    {
        double[] planes = shape.Coordinates(block, Space.Modes, StorageAxis.Plane);
        double[] rows = shape.Coordinates(block, Space.Modes, StorageAxis.Row);
        double[] factors = new double[real.Count + imaginary.Count + ofLine.Count];
        int[] classOfLine = new int[planes.Length * rows.Length];
        Dictionary<UInt128, int> classes = [];
        var tape = new Tape(ofLine);
        for (int line = 0; line < classOfLine.Length; line++)
        {
            (int plane, int row) = Math.DivRem(line, rows.Length);
            real.Coefficients(plane, row, factors);
            imaginary.Coefficients(plane, row, factors.AsSpan(real.Count));
            tape.Evaluate(factors.AsSpan(real.Count + imaginary.Count), inputs: [planes[plane], rows[row]]);
            UInt128 key = XxHash128.HashToUInt128(MemoryMarshal.AsBytes(factors.AsSpan()));
            if (classes.TryAdd(key, classes.Count))
                classFactors.Add([.. factors]);
            classOfLine[line] = classes[key];
        }

        return classOfLine;
    }

    private Complex RestAt(double[] ofClass, int column)
    {
        Span<double> factors = stackalloc double[ofClass.Length + ColumnFactors.Length], parts = stackalloc double[2];
        ofClass.CopyTo(factors);
        for (int i = 0; i < ColumnFactors.Length; i++)
            factors[ofClass.Length + i] = ColumnFactors[i][column];
        rest!.Evaluate(parts, inputs: factors);
        return new Complex(parts[0], parts[1]);
    }

    private double Greatest(Func<int, int, double> valueAt)
    {
        double greatest = double.NegativeInfinity;
        for (int lineClass = 0; lineClass < Classes; lineClass++)
        {
            for (int column = 0; column < Columns; column++)
                greatest = Math.Max(greatest, valueAt(lineClass, column));
        }

        return greatest;
    }
}
