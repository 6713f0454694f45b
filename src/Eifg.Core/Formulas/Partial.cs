namespace Eifg.Formulas;

/// <summary>A partial derivative of these orders along x, y and z.</summary>
/// <param name="X">The order along x.</param>
/// <param name="Y">The order along y.</param>
/// <param name="Z">The order along z.</param>
/// <param name="OddAxes">
/// Has a bit set for each axis along which one of the factors is a first derivative, as in dx(dx(u)) but not dxx(u).
/// Such a factor sets the Nyquist mode of that axis to 0.
/// </param>
internal readonly record struct Partial(int X, int Y, int Z, int OddAxes)
{
    public int Order => X + Y + Z;

    public static Partial Along(int axis, bool isOdd) =>
        new(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0, isOdd ? 1 << axis : 0);

    public int OrderAlong(int axis) => axis == 0 ? X : axis == 1 ? Y : Z;

    public bool HasOddDerivative(int axis) => OddAxes.HasAxis(axis);

    public Partial Then(Partial next) => new(X + next.X, Y + next.Y, Z + next.Z, OddAxes | next.OddAxes);
}

/// <summary>A constant times a partial derivative.</summary>
internal readonly record struct PartialTerm(Partial Partial, double Coefficient)
{
    /// <summary>The s in its symbol, which is s k^n for an even order n, and i s k^n for an odd one.</summary>
    public double SignedCoefficient => Partial.Order % 4 < 2 ? Coefficient : -Coefficient;

    public PartialTerm Times(double factor) => new(Partial, factor * Coefficient);

    public PartialTerm Times(PartialTerm other) => new(Partial.Then(other.Partial), Coefficient * other.Coefficient);
}
