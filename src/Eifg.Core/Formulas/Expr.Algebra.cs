namespace Eifg.Formulas;

internal sealed partial class Expr
{
    private const int LargestExpandedPower = 64;

    public static implicit operator Expr(double value) => Constant(value);

    public static Expr operator -(Expr a) => a.Op == Op.Negate ? a.Args[0] : Fold(Op.Negate, a);

    public static Expr operator +(Expr a, Expr b) =>
        a.Is(0) ? b
        : b.Is(0) ? a
        : b.Op == Op.Negate ? a - b.Args[0]
        : a.Op == Op.Negate ? b - a.Args[0]
        : Fold(Op.Add, a, b);

    public static Expr operator -(Expr a, Expr b) =>
        b.Is(0) ? a
        : a.Is(0) ? -b
        : b.Op == Op.Negate ? a + b.Args[0]
        : Fold(Op.Subtract, a, b);

    public static Expr operator *(Expr a, Expr b) =>
        a.IsConstant && b.IsConstant ? a.Number * b.Number
        : b.IsConstant ? b * a
        : a.Is(0) ? 0
        : a.Is(1) ? b
        : a.Is(-1) ? -b
        : a.Op == Op.Negate ? -(a.Args[0] * b)
        : b.Op == Op.Negate ? -(a * b.Args[0])
        : Fold(Op.Multiply, a, b);

    public static Expr operator /(Expr a, Expr b) =>
        a.IsConstant && b.IsConstant ? a.Number / b.Number
        : a.Is(0) ? 0
        : b.Is(1) ? a
        : Fold(Op.Divide, a, b);

    /// <summary>A function of one argument.</summary>
    public static Expr Call(Op function, Expr x) => Fold(function, x);

    public static Expr IfLess(Expr a, Expr b, Expr then, Expr otherwise) =>
        a.IsConstant && b.IsConstant ? (a.Number < b.Number ? then : otherwise)
        : then.Equals(otherwise) ? then
        : new Expr(Op.IfLess, [a, b, then, otherwise]);

    /// <summary>Chooses by whether a equals b. Both must be whole numbers.</summary>
    public static Expr IfSame(Expr a, Expr b, Expr then, Expr otherwise) =>
        IfLess(Call(Op.Abs, a - b), 0.5, then, otherwise);

    public static Expr Step(Expr x) => IfLess(0, x, 1, 0);

    // If neither argument is less than the other, they are equal or one is NaN, and their mean is the right result in
    // both cases. A device's own min and max would drop the NaN.
    public static Expr Min(Expr a, Expr b) => IfLess(a, b, a, IfLess(b, a, b, 0.5 * a + 0.5 * b));

    public static Expr Max(Expr a, Expr b) => IfLess(a, b, b, IfLess(b, a, a, 0.5 * a + 0.5 * b));

    public static Expr Power(Expr x, Expr y)
    {
        if (x.IsConstant || !y.IsConstant)
            return Fold(Op.Power, x, y);
        if (y.Is(0.5))
            return Call(Op.Sqrt, x);
        if (!double.IsInteger(y.Number) || Math.Abs(y.Number) > LargestExpandedPower)
            return Fold(Op.Power, x, y);
        return y.Number < 0 ? 1 / WholePower(x, (int)-y.Number) : WholePower(x, (int)y.Number);
    }

    /// <summary>Applies a multiplier to x in one <see cref="Basis"/>, which gives a result in another.</summary>
    public static Expr Fourier(FourierMultiplier multiplier, Expr x, int from = 0, int to = 0) =>
        !x.IsUniform || (from != 0 && !x.Is(0)) ? new Expr(Op.Fourier, [x], 0, from, to, multiplier: multiplier)
        : multiplier.AtZero == 0 ? 0
        : multiplier.AtZero * x;

    /// <inheritdoc cref="Op.Lifting"/>
    public static Expr Lifting(Expr x, int fixedAxes, int sineAxes = 0) =>
        x.Is(0) || (x.IsUniform && sineAxes == 0) ? x : new Expr(Op.Lifting, [x], 0, fixedAxes, sineAxes);

    public static Expr Sum(Expr x) => x.Is(0) ? x : new Expr(Op.Sum, [x]);

    /// <inheritdoc cref="Op.Partners"/>
    public static Expr Partners(Expr x, bool areEarlier = false) =>
        x.Is(0) ? x : new Expr(Op.Partners, [x], index: areEarlier ? 1 : 0);

    /// <summary>An operation that is never folded: one on words or pairs of grains, or a vector.</summary>
    public static Expr Unfolded(Op op, params ReadOnlySpan<Expr> args) => new(op, [.. args]);

    /// <summary>
    /// A multiplier whose basis is still to be chosen. Between walls a uniform x may become a sine series, of which a
    /// first derivative or an inverse is not 0. So it is taken as one until then.
    /// </summary>
    public static Expr AsTyped(FourierMultiplier multiplier, Expr x, int walls) => Fourier(
        multiplier,
        x,
        walls != 0 && x.IsUniform && ((multiplier.OddAxes & walls) != 0 || multiplier.IsNonlocal) ? walls : 0);

    /// <summary>The same operation on other arguments.</summary>
    public Expr With(ReadOnlySpan<Expr> args) => Op switch
    {
        _ when args.SequenceEqual(Args.AsSpan()) => this,
        Op.Add => args[0] + args[1],
        Op.Subtract => args[0] - args[1],
        Op.Multiply => args[0] * args[1],
        Op.Divide => args[0] / args[1],
        Op.Negate => -args[0],
        Op.Power => Power(args[0], args[1]),
        Op.IfLess => IfLess(args[0], args[1], args[2], args[3]),
        Op.Fourier => Fourier(Operator!, args[0], Index, Part),
        Op.Lifting => Lifting(args[0], Index, Part),
        Op.Sum => Sum(args[0]),
        Op.Partners => Partners(args[0], IsOverEarlier),
        Op.PairMean or Op.PairSum => Unfolded(Op, args),
        Op.Gradient or Op.ToWord or Op.AddWords or Op.XorWords or Op.RotateWord => Unfolded(Op, args),
        _ => Call(Op, args[0]),
    };

    private static Expr WholePower(Expr x, int exponent)
    {
        if (exponent == 0)
            return 1;
        Expr root = WholePower(x, exponent / 2);
        return exponent % 2 == 0 ? root * root : root * root * x;
    }

    private static Expr Fold(Op op, Expr a) => a.IsConstant ? Arithmetic.Apply(op, a.Number, 0) : new Expr(op, [a]);

    private static Expr Fold(Op op, Expr a, Expr b) =>
        a.IsConstant && b.IsConstant ? Arithmetic.Apply(op, a.Number, b.Number) : new Expr(op, [a, b]);
}
