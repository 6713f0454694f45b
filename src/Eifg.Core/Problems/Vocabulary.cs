using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>The functions that formulas may call, and the names that they may use without defining them.</summary>
internal static class Vocabulary
{
    public const string Uniform = "uniform", Normal = "normal", Voronoi = "voronoi", Sum = "sum";
    public const string Fourier = "fourier", Fraclap = "fraclap", Grad = "grad", Div = "div", Dot = "dot";
    public const string PairMean = "pair_mean", PairSum = "pair_sum", First = "first", Second = "second";

    private static readonly Op[] Plain =
    [
        Op.Sin, Op.Cos, Op.Tan, Op.Sinh, Op.Cosh, Op.Tanh, Op.Sech, Op.Atan, Op.Exp, Op.Log, Op.Sqrt, Op.Abs, Op.Erf,
    ];

    /// <summary>Functions that mean the same in every problem.</summary>
    public static IReadOnlyDictionary<string, Func<IReadOnlyList<Expr>, Expr>> Pointwise { get; } = ListPointwise();

    public static IReadOnlyDictionary<string, FourierMultiplier> Multipliers { get; } =
        new Dictionary<string, FourierMultiplier>
        {
            ["dx"] = FourierMultiplier.Derivative(0),
            ["dy"] = FourierMultiplier.Derivative(1),
            ["dz"] = FourierMultiplier.Derivative(2),
            ["dxx"] = FourierMultiplier.SecondDerivative(0),
            ["dyy"] = FourierMultiplier.SecondDerivative(1),
            ["dzz"] = FourierMultiplier.SecondDerivative(2),
            ["lap"] = FourierMultiplier.Laplacian,
            ["invlap"] = FourierMultiplier.InverseLaplacian,
            ["mean"] = FourierMultiplier.Mean,
        };

    public static IReadOnlySet<string> Functions { get; } = new HashSet<string>(
    [
        .. Pointwise.Keys, .. Multipliers.Keys, Uniform, Normal, Voronoi, Sum, Fourier, Fraclap, Grad, Div, Dot,
        PairMean, PairSum, First, Second,
    ]);

    /// <summary>
    /// The functions whose names a case cannot take. The list never grows, since a released case may have any other
    /// name: that case's own meaning then wins.
    /// </summary>
    public static IReadOnlySet<string> Reserved { get; } = new HashSet<string>(
    [
        "sin", "cos", "tan", "sinh", "cosh", "tanh", "atan", "exp", "log", "ln", "sqrt", "abs", "min", "max", "step",
        "dx", "dy", "dz", "dxx", "dyy", "dzz", "lap", Uniform, Normal, Voronoi, Sum,
    ]);

    /// <summary>Names that have these meanings unless the case gives them others.</summary>
    public static IReadOnlyDictionary<string, Expr> Values { get; } = new Dictionary<string, Expr>
    {
        ["kx"] = Expr.Wavenumber(0),
        ["ky"] = Expr.Wavenumber(1),
        ["kz"] = Expr.Wavenumber(2),
        ["k2"] = FourierMultiplier.SquaredWavenumber,
        ["index"] = Expr.MemberNumber,
        ["misorientation"] = Expr.Misorientation(),
    };

    public static int Arity(string function) =>
        function is "min" or "max" or "atan2" or Uniform or Normal or Fourier or Fraclap or Dot or PairMean ? 2 : 1;

    private static Dictionary<string, Func<IReadOnlyList<Expr>, Expr>> ListPointwise()
    {
        Dictionary<string, Func<IReadOnlyList<Expr>, Expr>> functions = new()
        {
            ["ln"] = args => Expr.Call(Op.Log, args[0]),
            ["min"] = args => Expr.Min(args[0], args[1]),
            ["max"] = args => Expr.Max(args[0], args[1]),
            ["step"] = args => Expr.Step(args[0]),
            ["sign"] = args => Expr.IfLess(args[0], 0, -1, Expr.Step(args[0])),
            ["xlogx"] = args => XLogX(args[0]),
            ["atan2"] = args => Atan2(args[0], args[1]),
        };
        foreach (Op op in Plain)
            functions[op.ToString().ToLowerInvariant()] = args => Expr.Call(op, args[0]);
        return functions;
    }

    // A transform leaves a pure phase a little on either side of 0, so this is 0 below 0 too. A NaN stays one.
    private static Expr XLogX(Expr x) => Expr.IfLess(0, x, x * Expr.Call(Op.Log, x), Expr.IfLess(x, 1, 0, x));

    // The smaller of the two is divided by the larger, so the ratio and its derivatives are finite. At the origin the
    // angle is 0.
    private static Expr Atan2(Expr y, Expr x)
    {
        (Expr width, Expr height) = (Expr.Call(Op.Abs, x), Expr.Call(Op.Abs, y));
        Expr IfSteep(Expr then, Expr otherwise) => Expr.IfLess(width, height, then, otherwise);
        Expr ratio = IfSteep(x, y) / IfSteep(y, x), halfTurn = Expr.IfLess(y, 0, -Math.PI, Math.PI);
        Expr angle = Expr.Call(Op.Atan, Expr.IfLess(0, width + height, ratio, width + height));
        return IfSteep(0.5 * halfTurn - angle, Expr.IfLess(x, 0, halfTurn + angle, angle));
    }
}
