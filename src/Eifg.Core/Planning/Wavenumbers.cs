using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Planning;

/// <summary>
/// Writes Fourier multipliers and sums over modes as formulas in the mode numbers, using the basis of each axis.
/// </summary>
/// <param name="grid">The whole grid.</param>
/// <param name="dealias">Which modes are kept.</param>
/// <param name="isOfBoxes">
/// Whether the modes are those of boxes. Their lengths differ, so the formulas then have a leaf for each thing that a
/// basis would give, which <see cref="InBox"/> fills in.
/// </param>
internal sealed class Wavenumbers(Grid grid, Dealias dealias, bool isOfBoxes = false)
{
    private enum Factor
    {
        Wavenumber,
        OddWavenumber,
        Kept,
        ParsevalWeight,
        Scale,
    }

    /// <summary>1 for a mode that dealiasing keeps, else 0.</summary>
    public Expr Kept => dealias == Dealias.None ? 1 : Product(Factor.Kept);

    /// <inheritdoc cref="Grid.TransformScale"/>
    public Expr TransformScale => isOfBoxes ? Product(Factor.Scale) : grid.TransformScale;

    /// <summary>
    /// A stored mode's contribution to the mean of a product of two fields over the whole grid, by Parseval's identity.
    /// </summary>
    public Expr MeanOfProduct(ComplexExpr a, ComplexExpr b) => Product(Factor.ParsevalWeight) * a.Dot(b);

    public ComplexExpr Apply(IEnumerable<LinearTerm> terms, Func<Expr, ComplexExpr> modesOfOperand) =>
        terms.Aggregate(ComplexExpr.Zero, (sum, term) => sum + Apply(term.Multiplier, modesOfOperand(term.Operand)));

    public ComplexExpr Apply(FourierMultiplier multiplier, ComplexExpr modes) =>
        InModeNumbers(multiplier.Symbol) * multiplier.Turn(modes);

    public Expr InModeNumbers(Expr symbol) => symbol.Replace(
        node => node.Op == Op.Wavenumber,
        k => k.Index < grid.Dimensions
            ? Along(k.Index, k.IsOfOddDerivative ? Factor.OddWavenumber : Factor.Wavenumber)
            : 0);

    /// <summary>The values of a formula along one axis, at each mode of a box of some length.</summary>
    public double[] InBox(Expr formula, int axis, int length)
    {
        var basis = new FourierBasis(length, 0, length * grid.Spacing(axis));
        bool isHalved = grid.Shape.StorageOf(axis) == StorageAxis.Plane;
        return Tape.Tabulate(
            formula.Replace(node => node.Op == Op.BoxFactor, leaf => Of((Factor)leaf.Part, axis, basis, isHalved)),
            [.. Enumerable.Range(0, length).Select(index => (double)basis.ModeNumber(index))]);
    }

    private Expr Along(int axis, Factor factor) => isOfBoxes && grid.Points[axis] > 1
        ? Expr.BoxFactor(axis, (int)factor)
        : Of(factor, axis, grid.Axes[axis], isHalved: grid.Shape.StorageOf(axis) == StorageAxis.Column);

    private Expr Of(Factor factor, int axis, Basis basis, bool isHalved)
    {
        var m = Expr.Coordinate(axis);
        return factor switch
        {
            Factor.Wavenumber or Factor.OddWavenumber => basis.Wavenumber(m, factor == Factor.OddWavenumber),
            Factor.Kept => basis.DealiasingMask(m, dealias),
            Factor.ParsevalWeight => (double)basis.Points / grid.Points[axis] * basis.ParsevalWeight(m, isHalved),
            _ => 1.0 / basis.Normalisation,
        };
    }

    private Expr Product(Factor factor) =>
        Enumerable.Range(0, grid.Dimensions).Aggregate((Expr)1, (product, axis) => product * Along(axis, factor));
}
