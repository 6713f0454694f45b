using Eifg.Formulas;

namespace Eifg.Grids;

/// <summary>
/// The functions in which a field is expanded along one axis. It says where the nodes are, what each mode's wave number
/// is, and how transforms and sums over modes are scaled. Formulas here are in m, the signed number of a mode.
/// </summary>
internal abstract class Basis(int points, double lower, double length)
{
    public int Points => points;

    public double Lower => lower;

    public double Length => length;

    public double Spacing => length / points;

    public virtual bool HasWalls => false;

    /// <summary>The wave number of mode 1.</summary>
    public abstract double Fundamental { get; }

    /// <summary>
    /// The factor by which a forward and then an inverse transform multiply the data, since neither is normalised.
    /// </summary>
    public abstract int Normalisation { get; }

    public abstract double Position(int node);

    /// <summary>The inverse of <see cref="Position"/>.</summary>
    public Expr NodeAt(Expr position) => Expr.Call(Op.Floor, (position - Position(0)) / Spacing + 0.5);

    /// <param name="isHalved">
    /// Whether this axis takes the real transform, which leaves out modes that are the conjugates of others.
    /// </param>
    public abstract int ModeCount(bool isHalved);

    /// <summary>The number m of the mode that is stored at an index.</summary>
    public abstract int ModeNumber(int index);

    /// <summary>
    /// The same as a formula in the mode number of the grid's own basis, which is a kernel's coordinate.
    /// </summary>
    public virtual Expr ModeNumber(Expr coordinate) => coordinate;

    /// <summary>The inverse of <see cref="ModeNumber(int)"/>.</summary>
    public abstract int IndexOf(int modeNumber);

    /// <summary>0 for a mode whose odd derivatives vanish at every node, else 1.</summary>
    public abstract Expr OddDerivativeMask(Expr m);

    /// <summary>1 for a mode that dealiasing keeps, else 0.</summary>
    public abstract Expr DealiasingMask(Expr m, Dealias dealias);

    /// <summary>A stored mode's weight in Parseval's identity, for the mean of a product of two fields.</summary>
    public abstract Expr ParsevalWeight(Expr m, bool isHalved);

    /// <summary>
    /// The factor on this basis's coefficient of mode m when a field is interpolated onto a basis of the same kind with
    /// at least as many points. It is 0 for a mode that this basis lacks.
    /// </summary>
    public abstract double InterpolationWeight(int m, Basis finer);

    public Expr Wavenumber(Expr m, bool isOfOddDerivative) =>
        Fundamental * m * (isOfOddDerivative ? OddDerivativeMask(m) : 1);
}
