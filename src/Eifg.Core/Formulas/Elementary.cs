using static Eifg.Formulas.Expr;

namespace Eifg.Formulas;

/// <summary>
/// Expands exp, log, sin and the other functions into primitives: a range reduction, then a Taylor polynomial with as
/// many terms as the precision needs. Every backend thus has the same functions, which are inlined, have no branches,
/// and are accurate with or without fused multiply-add.
/// </summary>
internal sealed class Elementary
{
    // The amounts by which ln 2 and π/2 exceed their nearest doubles.
    private const double Ln2Tail = 2.3190468138462996e-17;
    private const double HalfPiTail = 6.123233995736766e-17;

    private static readonly double Ln2 = Math.Log(2);

    private readonly int digits;
    private readonly int maxExponent;

    private Elementary(Precision precision) =>
        (digits, maxExponent) = precision == Precision.Double ? (53, 1024) : (24, 128);

    public static Expr Expand(Expr formula, Precision precision) => formula.Rewrite(new Elementary(precision).Expand);

    private Expr Expand(Expr node) => node.Args.IsEmpty ? node : (node.Op, node.Args[0]) switch
    {
        (Op.Exp, Expr x) => Exp(x),
        (Op.Log, Expr x) => Log(x),
        (Op.Power, Expr x) => Pow(x, node.Args[1]),
        (Op.Sin, Expr x) => Sine(x, quarterTurns: 0),
        (Op.Cos, Expr x) => Sine(x, quarterTurns: 1),
        (Op.Tan, Expr x) => Sine(x, quarterTurns: 0) / Sine(x, quarterTurns: 1),
        (Op.Sinh, Expr x) => Sinh(x),
        (Op.Cosh, Expr x) => HalfExp(x) + 0.25 / HalfExp(x),
        (Op.Tanh, Expr x) => Tanh(x),
        (Op.Atan, Expr x) => Atan(x),
        (Op.Sech, Expr x) => 2 * Exp(-Abs(x)) / (1 + Exp(-Abs(x)) * Exp(-Abs(x))),
        (Op.Erf, Expr x) => Erf(x),
        (Op.Divide, Expr x) when HasReciprocal(node.Args[1]) => 1 / node.Args[1] * x,
        _ => node,
    };

    private static bool HasReciprocal(Expr divisor) =>
        divisor.IsConstant && float.IsNormal((float)(1 / divisor.Number));

    // Returns exp(x) times 2^doublings. The scale 2^n may be outside the range of PowerOfTwo, so it is applied as two
    // factors that are in range. The product then overflows or underflows with no special case.
    private Expr Exp(Expr x, int doublings = 0)
    {
        (Expr n, Expr expm1) = ReduceExp(Clamp(x, (maxExponent + digits + 2) * Ln2));
        Expr half = Floor(0.5 * n);
        return (1 + expm1) * Call(Op.PowerOfTwo, half) * Call(Op.PowerOfTwo, n - half + doublings);
    }

    // Writes x as n ln 2 + r with a whole n, and returns n and exp(r) - 1.
    private (Expr N, Expr Expm1) ReduceExp(Expr x)
    {
        Expr n = Floor(1 / Ln2 * x + 0.5);
        Expr r = SubtractMultiple(x, n, Ln2, Ln2Tail, parts: 2);
        return (n, r + r * r * Series(r, Ln2 / 2, k => 1 / Factorial(k + 2), 1));
    }

    // log m = 2 atanh s, with s = (m - 1)/(m + 1).
    private Expr Log(Expr x)
    {
        double smallestNormal = Math.ScaleB(1, 2 - maxExponent);
        Expr normal = IfLess(x, smallestNormal, Math.ScaleB(1, digits) * x, x);
        Expr exponent = Call(Op.Exponent, normal) - IfLess(x, smallestNormal, digits, 0);
        Expr m = Call(Op.Mantissa, normal), s = (m - 1) / (m + 1);
        Expr log = Ln2 * exponent + s * Series(s * s, 0.0295, k => 2.0 / (2 * k + 1));
        Expr ofNonPositive = IfLess(x, 0, double.NaN, x - double.PositiveInfinity);
        return IfLess(0, x, IfLess(x, double.PositiveInfinity, log, x), ofNonPositive);
    }

    private Expr Pow(Expr x, Expr y)
    {
        if (y.IsConstant && !double.IsInteger(y.Number))
            return Exp(y * Log(x));
        Expr logOfSize = x.IsConstant ? Math.Log(Math.Abs(x.Number)) : Log(Abs(x));
        Expr size = IfLess(Abs(y), SmallestPositive, 1, Exp(y * logOfSize));
        Expr ofNegative = IfLess(Floor(y), y, double.NaN, IfLess(2 * Floor(0.5 * y), y, -size, size));
        return IfLess(x, 0, ofNegative, size);
    }

    // sin(x + quarterTurns π/2). For a very large x, rounding errors spoil the range reduction. Clamping the reduced
    // argument keeps the result bounded there.
    private Expr Sine(Expr x, int quarterTurns)
    {
        Expr n = Floor(2 / Math.PI * x + 0.5);
        Expr r = Clamp(SubtractMultiple(x, n, Math.PI / 2, HalfPiTail, parts: 4), 0.8), r2 = r * r;
        Expr sin = r + r * r2 * Series(r2, 0.64, k => -Alternating(k) / Factorial(2 * k + 3), 1);
        Expr cos = Series(r2, 0.64, k => Alternating(k) / Factorial(2 * k));
        Expr turns = n + quarterTurns, halves = Floor(0.5 * turns);
        Expr value = IfLess(2 * halves, turns, cos, sin);
        return IfLess(2 * Floor(0.5 * halves), halves, -value, value);
    }

    private Expr HalfExp(Expr x) => Exp(Abs(x), doublings: -1);

    private Expr Sinh(Expr x) => IfLess(
        Abs(x), 1, x * Series(x * x, 1, k => 1 / Factorial(2 * k + 1)), WithSignOf(x, HalfExp(x) - 0.25 / HalfExp(x)));

    // Computed from exp(2x) - 1, which is evaluated without cancellation near x = 0.
    private Expr Tanh(Expr x)
    {
        (Expr n, Expr reduced) = ReduceExp(2 * Clamp(x, digits * Ln2 / 2 + 2));
        Expr scale = Call(Op.PowerOfTwo, n), expm1 = scale * reduced + (scale - 1);
        return expm1 / (expm1 + 2);
    }

    // Subtracting 0, π/4 or π/2 from the angle leaves one whose tangent r has |r| ≤ tan(π/8). The series is in r.
    private Expr Atan(Expr x)
    {
        double low = Math.Tan(Math.PI / 8);
        Expr a = Abs(x);
        Expr ByRange(Expr small, Expr middle, Expr large) => IfLess(1 / low, a, large, IfLess(low, a, middle, small));
        Expr r = ByRange(a, a - 1, -1) / ByRange(1, a + 1, a);
        Expr rest = r * Series(r * r, low * low, k => Alternating(k) / (2 * k + 1));
        return WithSignOf(x, ByRange(0, Math.PI / 4, Math.PI / 2) + rest);
    }

    // Below 1, the Taylor series. Above, erfc a = (2a/π) exp(-a²) ∫ exp(-s²)/(s² + a²) ds over s > 0, by the
    // trapezoidal rule with a term for the pole at s = ia. With a spacing h, its error is about exp(-π²/h²).
    private Expr Erf(Expr x)
    {
        double reach = Math.Sqrt((digits + 2) * Ln2), h = Math.PI / reach;
        Expr a = Clamp(Abs(x), reach), square = a * a, sum = 0;
        for (int n = (int)(reach / h); n >= 0; n--)
            sum += (n == 0 ? 0.5 : Math.Exp(-n * h * n * h)) / (n * h * n * h + square);
        Expr erfc = 2 * h / Math.PI * a * Exp(-square) * sum - 2 / (Exp(2 * reach * a) - 1);
        Expr series = x * Series(square, 1, k => 2 / Math.Sqrt(Math.PI) * Alternating(k) / Factorial(k) / (2 * k + 1));
        return IfLess(a, 1, series, WithSignOf(x, 1 - erfc));
    }

    // Computes x - n (head + tail) by Cody and Waite's method. The constant is split into parts. Each part but the last
    // has only half of the precision's bits, so its product with a moderate n is exact.
    private Expr SubtractMultiple(Expr x, Expr n, double head, double tail, int parts)
    {
        for (int part = 1; part < parts; part++)
        {
            double unit = Math.ScaleB(1, Math.ILogB(head + tail) + 1 - digits / 2);
            double leading = Math.Round((head + tail) / unit) * unit;
            x -= leading * n;
            head -= leading;
        }
        return x - (head + tail) * n;
    }

    // Σ coefficient(k) x^k by Horner's rule. The sum stops before the first term for which coefficient(k) x^(k + shift)
    // is below the rounding error for all |x| ≤ bound.
    private Expr Series(Expr x, double bound, Func<int, double> coefficient, int shift = 0)
    {
        int terms = 1;
        while (Math.Abs(coefficient(terms)) * Math.Pow(bound, terms + shift) > Math.ScaleB(1, -digits - 1))
            terms++;
        Expr sum = 0;
        for (int k = terms - 1; k >= 0; k--)
            sum = sum * x + coefficient(k);
        return sum;
    }

    private double SmallestPositive => digits == 53 ? double.Epsilon : float.Epsilon;

    private static Expr Clamp(Expr x, double limit) => IfLess(limit, x, limit, IfLess(x, -limit, -limit, x));

    private static Expr WithSignOf(Expr x, Expr size) => IfLess(x, 0, -size, size);

    private static Expr Abs(Expr x) => Call(Op.Abs, x);

    private static Expr Floor(Expr x) => Call(Op.Floor, x);

    private static double Alternating(int k) => k % 2 == 0 ? 1 : -1;

    private static double Factorial(int n) => n < 2 ? 1 : n * Factorial(n - 1);
}
