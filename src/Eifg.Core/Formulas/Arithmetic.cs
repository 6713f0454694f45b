using System.Diagnostics;

namespace Eifg.Formulas;

/// <summary>The meaning of each operation of one or two arguments, in double precision.</summary>
internal static class Arithmetic
{
    public static double Apply(Op op, double a, double b) => op switch
    {
        Op.Add => a + b,
        Op.Subtract => a - b,
        Op.Multiply => a * b,
        Op.Divide => a / b,
        Op.Negate => -a,
        Op.Abs => Math.Abs(a),
        Op.Sqrt => Math.Sqrt(a),
        Op.Floor => Math.Floor(a),
        Op.Exponent => Exponent(a),
        Op.Mantissa => Math.ScaleB(a, -Exponent(a)),
        Op.PowerOfTwo => Math.ScaleB(1, (int)a),
        Op.Power => Math.Pow(a, b),
        Op.Exp => Math.Exp(a),
        Op.Log => Math.Log(a),
        Op.Sin => Math.Sin(a),
        Op.Cos => Math.Cos(a),
        Op.Tan => Math.Tan(a),
        Op.Sinh => Math.Sinh(a),
        Op.Cosh => Math.Cosh(a),
        Op.Tanh => Math.Tanh(a),
        Op.Atan => Math.Atan(a),
        Op.Sech => 1 / Math.Cosh(a),
        Op.Erf => Erf(a),
        Op.ToWord => (uint)a,
        Op.FromWord => (uint)a % Threefry.WholeNumbers,
        Op.AddWords => (uint)a + (uint)b,
        Op.XorWords => (uint)a ^ (uint)b,
        Op.RotateWord => uint.RotateLeft((uint)a, (int)b),
        _ => throw new UnreachableException($"{op} is not arithmetic."),
    };

    // erf x = 2/√π exp(-x²) Σ x (2x²)^n / (2n + 1)!!, whose terms never cancel. Beyond 6, erf x rounds to 1.
    private static double Erf(double x)
    {
        if (Math.Abs(x) > 6)
            return Math.Sign(x);
        double square = x * x, sum = x, term = x;
        for (int n = 1; Math.Abs(term) > 1e-17 * Math.Abs(sum); n++)
            sum += term *= 2 * square / (2 * n + 1);
        return Math.Clamp(2 / Math.Sqrt(Math.PI) * Math.Exp(-square) * sum, -1, 1);
    }

    private static int Exponent(double x)
    {
        int floor = double.IsNormal(x) ? Math.ILogB(x) : 0;
        return Math.ScaleB(x, -floor) < Math.Sqrt(2) ? floor : floor + 1;
    }
}
