using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>A field's equation, split into L u and N, with those as a user could type them.</summary>
/// <param name="Linear">L, with any stabilizer.</param>
/// <param name="Nonlinear">N, without it.</param>
/// <param name="LinearText">L u.</param>
/// <param name="NonlinearText">N, but for any manufactured forcing.</param>
internal sealed record Equation(Symbol Linear, Expr Nonlinear, string LinearText, string NonlinearText);

/// <summary>Reads the keys that make up one field's equation.</summary>
internal sealed class EquationReader(Scope scope, FormulaReader reader, Field field, Expr leaf, string key)
{
    private const string Move = "Move that term to `nonlinear`, or give the whole right-hand side as `rhs`.";
    private const string Simplify = "Use a constant near that term's largest coefficient, as in \"3*lap(u)\".";

    /// <param name="forcing">Gives the manufactured forcing of a right-hand side.</param>
    public Equation Read(Func<Expr, Expr> forcing)
    {
        string linearKey = KeyOf(field.LinearName), nonlinearKey = KeyOf(field.NonlinearName);
        (Expr linear, Expr typed) = field.Rhs is null
            ? (Parse(field.Linear, linearKey), Parse(field.Nonlinear, nonlinearKey))
            : Split(field.Rhs);
        var symbol = Symbol.Of(linear, leaf, scope.Dimensions, linearKey, Move);
        Expr nonlinear = reader.Finish(typed, nonlinearKey, leaf.Family);
        if (field.Manufactured)
            nonlinear += forcing(linear + nonlinear);
        if (field.Stabilizer is not null)
        {
            Expr added = Parse(field.Stabilizer, KeyOf("stabilizer"));
            symbol = symbol.Plus(Symbol.Of(added, leaf, scope.Dimensions, KeyOf("stabilizer"), Simplify));
            (linear, typed, nonlinear) = (linear + added, typed - added, nonlinear - added);
        }

        return field.IsSplitAsTyped
            ? new Equation(symbol, nonlinear, field.Linear.Text, field.Nonlinear.Text)
            : new Equation(symbol, nonlinear, scope.Printer.Print(linear), scope.Printer.Print(typed));
    }

    /// <summary>σ ξ + div(σ ξ), in <see cref="Op.Noise"/> leaves.</summary>
    public Expr ReadNoise()
    {
        Expr Sigma(Formula? formula, string name) =>
            formula is null ? 0 : reader.Read(formula, KeyOf(name), Usage.Equation, leaf.Family);
        return Sigma(field.Noise, "noise") * Expr.Noise(leaf, 0) + scope.Vectors.DivergenceOfNoise(
            Sigma(field.ConservedNoise, "conserved_noise"), component => Expr.Noise(leaf, 1 + component));
    }

    // A field's Laplacian has mean 0, so it takes both signs, and no fractional power of it is real.
    private static bool IsLaplacian(Expr node, bool orItsSize) => node.Op switch
    {
        Op.Negate => IsLaplacian(node.Args[0], orItsSize),
        Op.Abs => orItsSize && IsLaplacian(node.Args[0], orItsSize),
        Op.Multiply => node.Args[0].IsConstant && IsLaplacian(node.Args[1], orItsSize),
        _ => node.Op == Op.Fourier && node.Has(Varies.Field) && node.Operator!.PowerOfI == 0
            && node.Operator.AsPartials() is not null,
    };

    private string KeyOf(string name) => $"{key}.{name}";

    private (Expr Linear, Expr Nonlinear) Split(Formula rightSide)
    {
        (string Name, Formula Formula)[] parts = [("linear", field.Linear), ("nonlinear", field.Nonlinear)];
        if (parts.FirstOrDefault(part => part.Formula.Text != "0").Name is string name)
        {
            throw new InputException(
                KeyOf(name), $"The field also has `rhs`, which is its whole right-hand side. Add `{name}` to that.");
        }

        return Splitting.Of(Parse(rightSide, KeyOf("rhs")), leaf);
    }

    private Expr Parse(Formula formula, string name)
    {
        Expr parsed = reader.Parse(formula, name, Usage.Equation);
        bool mustBeLinear = name != KeyOf(field.NonlinearName);
        bool IsPowerOfLaplacian(Expr node) => node switch
        {
            { Op: Op.Sqrt or Op.Power } => IsLaplacian(node.Args[0], mustBeLinear)
                && (mustBeLinear || node.Op == Op.Sqrt || node.Args[1].Number % 1 != 0),
            { Op: Op.Divide } => mustBeLinear && IsLaplacian(node.Args[1], orItsSize: false),
            _ => false,
        };
        return !parsed.BottomUp().Exists(IsPowerOfLaplacian) ? parsed : throw new InputException(
            name,
            "A power of lap(...) is taken node by node. For the fractional Laplacian (-lap)^s of u, write " +
            "fraclap(u, s), and for the inverse one, invlap(u).");
    }
}
