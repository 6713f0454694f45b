using System.Numerics;
using Eifg.Formulas;

namespace Eifg.Gpu.Checks;

/// <summary>
/// A value computed on the host, with a bound on how far a correct device's result may differ from it. The bound is
/// carried through each operation (running error analysis). So cancellation or a discontinuity cannot make a correct
/// device fail, and no loose fixed tolerance lets a faulty one pass.
/// </summary>
internal readonly record struct Bounded<T>(double Value, double Error)
    where T : unmanaged, IFloatingPointIeee754<T>
{
    public static readonly double Epsilon = double.CreateTruncating(T.BitIncrement(T.One) - T.One);

    // A device may flush anything smaller to zero.
    private static readonly double SmallestNormal = double.CreateTruncating(T.Epsilon) / Epsilon;

    public bool IsKnown => double.IsFinite(Value) && double.IsFinite(Error);

    // Sums and products of two such numbers are exact in either precision.
    private bool IsSmallMultipleOfHalf => Error == 0 && Math.Abs(Value) <= 2048 && double.IsInteger(2 * Value);

    public static Bounded<T> Exact(double value) => new(Round(value), 0);

    /// <summary>
    /// Adds 4 ε of relative error, for one rounded operation, to the error from its inputs. OpenCL allows a division or
    /// a square root 3 ulp of error, and the host's own result has half an ulp.
    /// </summary>
    public static Bounded<T> Rounded(double value, double inherited) =>
        new(Round(value), inherited + 4 * Epsilon * Math.Abs(value) + SmallestNormal);

    public static Bounded<T> IfLess(Bounded<T> a, Bounded<T> b, Bounded<T> then, Bounded<T> otherwise)
    {
        Bounded<T> chosen = a.Value < b.Value ? then : otherwise;
        bool isSure = a.Error + b.Error == 0 || Math.Abs(a.Value - b.Value) > a.Error + b.Error;
        return isSure
            ? chosen
            : chosen with { Error = then.Error + otherwise.Error + Math.Abs(then.Value - otherwise.Value) };
    }

    public static Bounded<T> Apply(Op op, Bounded<T> a, Bounded<T> b)
    {
        double value = Arithmetic.Apply(op, a.Value, b.Value), low = a.Value - a.Error, high = a.Value + a.Error;
        bool HasOne(Op step) => Arithmetic.Apply(step, low, 0) == Arithmetic.Apply(step, high, 0);
        return op switch
        {
            Op.Negate or Op.Abs => new(value, a.Error),

            // Without this, the whole numbers in the range reduction of exp or sin would be in doubt.
            Op.Add or Op.Subtract or Op.Multiply when a.IsSmallMultipleOfHalf && b.IsSmallMultipleOfHalf =>
                new(value, 0),
            Op.Add or Op.Subtract => Rounded(value, a.Error + b.Error),
            Op.Multiply =>
                Rounded(value, a.Error * Math.Abs(b.Value) + b.Error * Math.Abs(a.Value) + a.Error * b.Error),
            Op.Divide when b.Error < Math.Abs(b.Value) =>
                Rounded(value, (a.Error + b.Error * Math.Abs(value)) / (Math.Abs(b.Value) - b.Error)),
            Op.Sqrt when low > 0 => Rounded(value, a.Error / value),
            Op.Floor when HasOne(Op.Floor) => new(value, 0),
            Op.Exponent when low >= SmallestNormal && HasOne(Op.Exponent) => new(value, 0),
            Op.Mantissa when low >= SmallestNormal && HasOne(Op.Exponent) => new(value, a.Error * value / a.Value),
            Op.PowerOfTwo when a.Error < 0.5 && double.IsInteger(a.Value) && value >= SmallestNormal => Exact(value),
            Op.ToWord or Op.FromWord or Op.AddWords or Op.XorWords or Op.RotateWord when a.Error + b.Error == 0 =>
                new(value, 0),
            _ => new(value, double.PositiveInfinity),
        };
    }

    /// <summary>Whether a correct device could have given this.</summary>
    public bool Admits(double result) => !IsKnown || Math.Abs(result - Value) <= Error;

    private static double Round(double value) => double.CreateTruncating(T.CreateTruncating(value));
}
