namespace Eifg.Formulas;

/// <summary>A complex formula as two real ones, so that kernels need real arithmetic only.</summary>
internal sealed record ComplexExpr(Expr Re, Expr Im)
{
    public static ComplexExpr Zero { get; } = new(0, 0);

    public bool IsZero => Re.Is(0) && Im.Is(0);

    public ComplexExpr Conjugate => new(Re, -Im);

    public ComplexExpr TimesI => new(-Im, Re);

    public static ComplexExpr Value(int array) => new(Expr.Value(array, 0), Expr.Value(array, 1));

    public static ComplexExpr operator +(ComplexExpr a, ComplexExpr b) => new(a.Re + b.Re, a.Im + b.Im);

    public static ComplexExpr operator -(ComplexExpr a, ComplexExpr b) => new(a.Re - b.Re, a.Im - b.Im);

    public static ComplexExpr operator *(Expr a, ComplexExpr b) => new(a * b.Re, a * b.Im);

    public static ComplexExpr operator *(ComplexExpr a, ComplexExpr b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    /// <summary>The same with each <see cref="Op.Part"/> leaf filled in.</summary>
    public ComplexExpr Resolved() => new(InPart(Re, 0), InPart(Im, 1));

    public static Expr InPart(Expr formula, int part) =>
        formula.Has(Varies.Part) ? formula.Replace(Expr.PartOfMode.Equals, _ => part) : formula;

    public ComplexExpr Map(Func<Expr, Expr> change) => new(change(Re), change(Im));

    /// <summary>The real part of this times the conjugate of the other.</summary>
    public Expr Dot(ComplexExpr other) => Re * other.Re + Im * other.Im;
}
