using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Planning;

/// <summary>
/// Writes Fourier multipliers and sums over modes as formulas in the mode numbers, using the basis of each axis.
/// </summary>
/// <param name="grid">The whole grid, with cosines between its walls.</param>
/// <param name="dealias">Which modes are kept.</param>
/// <param name="isOfBoxes">
/// Whether the modes are those of boxes. Their lengths differ, so the formulas then have a leaf for each thing that a
/// basis would give, which <see cref="InBox"/> fills in.
/// </param>
/// <param name="basis">The <see cref="Expr.Basis"/> of the modes. Boxes are periodic in any.</param>
internal sealed class Wavenumbers(Grid grid, Dealias dealias, bool isOfBoxes = false, int basis = 0)
{
    private readonly Grid inBasis = grid.In(basis);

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

    /// <summary>The same modes' wave numbers in another basis.</summary>
    public Wavenumbers In(int other) => other == basis ? this : new(grid, dealias, isOfBoxes, other);

    /// <summary>
    /// A stored mode's contribution to the mean of a product of two fields over the whole grid, by Parseval's identity,
    /// with a symbol as its weight.
    /// </summary>
    public Expr MeanOfProduct(ComplexExpr a, ComplexExpr b, Expr? symbol = null)
    {
        Expr weight = InModeNumbers(symbol ?? 1);
        return grid.IsPacked && !isOfBoxes
            ? (weight * a).Resolved().Dot(b.Resolved())
            : weight * (Product(Factor.ParsevalWeight) * a.Dot(b));
    }

    public ComplexExpr Apply(IEnumerable<LinearTerm> terms, Func<LinearTerm, ComplexExpr> modesOfOperand) =>
        terms.Aggregate(
            ComplexExpr.Zero, (sum, term) => sum + In(term.From).Apply(term.Multiplier, modesOfOperand(term)));

    public ComplexExpr Apply(FourierMultiplier multiplier, ComplexExpr modes) =>
        InModeNumbers(multiplier.Symbol) * multiplier.Turn(modes, isOfBoxes ? 0 : grid.Walls, basis);

    public Expr InModeNumbers(Expr symbol) => symbol.Replace(
        node => node.Op == Op.Wavenumber,
        k => k.Index < grid.Dimensions
            ? Along(k.Index, k.IsOfOddDerivative ? Factor.OddWavenumber : Factor.Wavenumber)
            : 0);

    /// <summary>The mode number along an axis of the whole grid, from a kernel's coordinate.</summary>
    public Expr ModeNumber(int axis)
    {
        Expr index = Expr.Coordinate(axis), first = inBasis.Axes[axis].ModeNumber(index);
        return grid.IsPacked && grid.Shape.StorageOf(axis) == StorageAxis.Column
            ? Expr.IfLess(0, Expr.PartOfMode, grid.Points[axis] - index, first)
            : first;
    }

    /// <summary>The values of a formula along one axis, at each mode of a box of some length.</summary>
    public double[] InBox(Expr formula, int axis, int length, bool isMirrored)
    {
        var ofBox = new FourierBasis(length, 0, length * grid.Spacing(axis));
        bool isHalved = grid.Shape.StorageOf(axis) == StorageAxis.Plane;

        // Half of a mirrored box is ghosts, which must not count in a mean.
        Expr Filled(Factor factor) => (isMirrored && factor == Factor.ParsevalWeight ? 0.5 : 1)
            * Of(factor, Expr.Coordinate(axis), axis, ofBox, isHalved);
        return Tape.Tabulate(
            formula.Replace(node => node.Op == Op.BoxFactor, leaf => Filled((Factor)leaf.Part)),
            [.. Enumerable.Range(0, length).Select(index => (double)ofBox.ModeNumber(index))]);
    }

    private Expr Along(int axis, Factor factor) => isOfBoxes && grid.Points[axis] > 1
        ? Expr.BoxFactor(axis, (int)factor)
        : Of(
            factor,
            ModeNumber(axis),
            axis,
            inBasis.Axes[axis],
            isHalved: grid.Shape.StorageOf(axis) == StorageAxis.Column);

    private Expr Of(Factor factor, Expr m, int axis, Basis along, bool isHalved) => factor switch
    {
        Factor.Wavenumber or Factor.OddWavenumber => along.Wavenumber(m, factor == Factor.OddWavenumber),
        Factor.Kept => along.DealiasingMask(m, dealias),
        Factor.ParsevalWeight => (double)along.Points / grid.Points[axis] * along.ParsevalWeight(m, isHalved),
        _ => 1.0 / along.Normalisation,
    };

    private Expr Product(Factor factor) =>
        Enumerable.Range(0, grid.Dimensions).Aggregate((Expr)1, (product, axis) => product * Along(axis, factor));
}
