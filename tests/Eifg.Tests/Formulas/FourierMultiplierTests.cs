using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Tests.Formulas;

public sealed class FourierMultiplierTests
{
    // Mode m has the wave number 2m along x, and m/2 along y.
    private static readonly Wavenumbers Box = new(Grid.Periodic([8, 6], [0, 0], [Math.PI, 4 * Math.PI]), Dealias.None);

    private static readonly FourierMultiplier Dx = FourierMultiplier.Derivative(0),
        Dy = FourierMultiplier.Derivative(1);

    private static readonly FourierMultiplier InverseLaplacian =
        FourierMultiplier.Real(-1 / FourierMultiplier.SquaredWavenumber);

    [Test]
    public void AProductDoesNotDependOnTheOrderOfItsFactors()
    {
        FourierMultiplier lap = FourierMultiplier.Laplacian;
        Assert.That(Dx.Then(lap).Then(Dy), Is.EqualTo(Dy.Then(Dx).Then(lap)));
        Assert.That(Dx.Then(Dx), Is.Not.EqualTo(FourierMultiplier.SecondDerivative(0)));
    }

    [Test]
    public void OnlyOddDerivativesDropTheNyquistMode()
    {
        Assert.That(At(Dx, 3, 1), Is.EqualTo((0, 6)));
        Assert.That(At(Dx.Then(Dx), 4, 1), Is.EqualTo((0, 0)));
        Assert.That(At(FourierMultiplier.SecondDerivative(0), 4, 1), Is.EqualTo((-64, 0)));
    }

    [Test]
    public void AnySymbolMultipliesEachModeByItsValue() =>
        Assert.That(At(InverseLaplacian.Then(Dy), -1, 2), Is.EqualTo((0, -1.0 / (4 + 1))));

    [Test]
    public void ASymbolThatIsNoPolynomialIsNeverTakenForADerivative()
    {
        var u = Expr.Field(0, isFamily: false);
        Expr inverse = Expr.Fourier(InverseLaplacian, Expr.Coordinate(0));
        Assert.That(Symbol.Of(Expr.Fourier(InverseLaplacian, u), u, 2, "linear", "").Terms, Is.Empty);
        Assert.That(Calculus.ApplyOperators(inverse), Is.EqualTo(inverse));
    }

    private static (double Re, double Im) At(FourierMultiplier multiplier, params int[] mode)
    {
        double Value(Expr part) => part.Replace(node => node.Op == Op.Coordinate, m => mode[m.Index]).Number + 0.0;
        ComplexExpr value = Box.Apply(multiplier, new ComplexExpr(1, 0));
        return (Value(value.Re), Value(value.Im));
    }
}
