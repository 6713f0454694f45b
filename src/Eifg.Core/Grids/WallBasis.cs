using Eifg.Formulas;

namespace Eifg.Grids;

/// <summary>
/// √2 cos(kx) or √2 sin(kx) between two walls, with k = πm/length and a node at the centre of each cell. Cosines have
/// m from 0 to points - 1, and sines from 1 to points. Mode m is stored at index m, but the last sine at index 0, so
/// that a derivative keeps each mode in its place. The modes at index 0 are ±1 at the nodes, without the √2.
/// </summary>
internal sealed class WallBasis(int points, double lower, double length, bool isSine = false)
    : Basis(points, lower, length)
{
    public override bool HasWalls => true;

    public override double Fundamental => Math.PI / Length;

    public override int Normalisation => Points;

    public override double Position(int node) => Lower + Length * (node + 0.5) / Points;

    // The halved axis packs two real modes into each complex number: see Grid.IsPacked.
    public override int ModeCount(bool isHalved) => isHalved ? Points / 2 + 1 : Points;

    public override int ModeNumber(int index) => isSine && index == 0 ? Points : index;

    public override Expr ModeNumber(Expr coordinate) =>
        isSine ? Expr.IfLess(0, coordinate, coordinate, Points) : coordinate;

    public override int IndexOf(int modeNumber) => modeNumber % Points;

    // The derivative of the last sine is a cosine that is 0 at every node.
    public override Expr OddDerivativeMask(Expr m) => Expr.IfLess(m, Points, 1, 0);

    // The same wave numbers are kept as on the mirrored periodic axis, which has twice the points.
    public override Expr DealiasingMask(Expr m, Dealias dealias) =>
        dealias == Dealias.None ? 1 : Expr.IfLess((dealias == Dealias.Half ? 4 : 3) * m, 2.0 * Points, 1, 0);

    public override Expr ParsevalWeight(Expr m, bool isHalved) => 1;

    public override double InterpolationWeight(int m, Basis finer) =>
        m < Points ? 1 : m > Points || !isSine ? 0 : finer.Points > Points ? Math.Sqrt(0.5) : 1;
}
