using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Splits a right-hand side into L u and N.</summary>
internal static class Splitting
{
    // The parts of a formula: by the axes with walls along which their order is odd, and then the part that is not
    // linear.
    private const int Nonlinear = 8;

    /// <summary>
    /// Looks through sums, constant factors and Fourier multipliers for terms that are the field itself. It does not
    /// multiply out products, so u*(1 - u) stays whole in N. So does a term that takes the field out of its basis: an
    /// odd derivative across walls, or the mean of a sine series.
    /// </summary>
    /// <param name="rightSide">The formula.</param>
    /// <param name="field">u.</param>
    /// <param name="walls">Has a bit for each axis with walls.</param>
    public static (Expr Linear, Expr Nonlinear) Of(Expr rightSide, Expr field, int walls)
    {
        Expr[] Combine(Expr node, Expr[][] args)
        {
            if (node.Equals(field) || args.All(arg => arg[..Nonlinear].All(part => part.Is(0))))
                return Whole(node, node.Equals(field) ? 0 : Nonlinear);
            int odd = (node.Operator?.OddAxes ?? 0) & walls;
            Expr[] parts =
            [
                .. Enumerable.Range(0, Nonlinear + 1)
                    .Select(i => Part(node, [.. args.Select(arg => arg[i == Nonlinear ? i : i ^ odd])])),
            ];

            if (node.Op == Op.Fourier)
                parts[Nonlinear] = Expr.AsTyped(node.Operator!, args[0][Nonlinear], walls);
            return parts;
        }

        Expr[] all = rightSide.Reduce<Expr[]>(Combine, node => !IsLinearStep(node, field));
        return (all[0], all[1..].Aggregate((a, b) => a + b));
    }

    private static Expr[] Whole(Expr node, int part) =>
        [.. Enumerable.Range(0, Nonlinear + 1).Select(i => i == part ? node : 0)];

    private static bool IsLinearStep(Expr node, Expr field) => node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate => true,
        Op.Fourier => field.Basis == 0 || !node.Operator!.Equals(FourierMultiplier.Mean),
        Op.Multiply => node.Args[0].IsConstant,
        Op.Divide => node.Args[1].IsConstant,
        _ => false,
    };

    private static Expr Part(Expr node, Expr[] parts) => node.Op switch
    {
        Op.Multiply => node.Args[0] * parts[1],
        Op.Divide => parts[0] / node.Args[1],
        _ => node.With(parts),
    };
}
