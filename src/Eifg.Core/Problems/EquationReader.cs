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

    private (Expr, Expr)? typed;

    private string LinearKey => KeyOf(@field.LinearName);

    private string NonlinearKey => KeyOf(@field.NonlinearName);

    /// <summary>L u and N as they were typed.</summary>
    private (Expr Linear, Expr Nonlinear) Typed => typed ??= @field.Rhs is null
        ? (Parse(@field.Linear, LinearKey), Parse(@field.Nonlinear, NonlinearKey))
        : Split(@field.Rhs);

    /// <summary>The fields that N uses.</summary>
    public IEnumerable<Expr> Sources => Typed.Nonlinear.BottomUp().Where(node => node.Op == Op.Field);

    /// <summary>
    /// The equation of the field's leaf v = u - g, where g is its lifting: v_t = L v + N + L g. For a steady field, the
    /// left side is 0. If g changes with time, the leaf is v plus the sine series of g.
    /// </summary>
    /// <param name="lifting">g.</param>
    /// <param name="forcing">Gives the manufactured forcing of a right-hand side.</param>
    public Equation Read(Expr lifting, Func<Expr, Expr> forcing)
    {
        (Expr linear, Expr rest) = Typed;
        Symbol typedSymbol = SymbolOf(linear, LinearKey, Move), symbol = typedSymbol;

        // A steady field has a flux only along the axes along which its L differentiates.
        bool HasFlux(int axis) => !field.Steady || typedSymbol.Terms.Any(term => term.Partial.OrderAlong(axis) > 0);
        int closed = Enumerable.Range(0, 3).Where(HasFlux).Sum(axis => 1 << axis) & ~leaf.Basis;
        Expr nonlinear = reader.InField(rest, NonlinearKey, leaf, closed);
        if (field.Manufactured)
        {
            Expr rightSide = linear + reader.Periodicity.WithSymbolicDerivatives(rest);
            nonlinear += reader.InField(forcing(rightSide), KeyOf("manufactured"), leaf, closed);
        }

        if (field.Stabilizer is not null)
        {
            Expr added = Parse(field.Stabilizer, KeyOf("stabilizer"));
            symbol = symbol.Plus(SymbolOf(added, KeyOf("stabilizer"), Simplify));
            (linear, rest) = (linear + added, rest - added);
            nonlinear -= reader.Linear(added, KeyOf("stabilizer"), leaf, leaf);
        }

        if (!lifting.Is(0))
            nonlinear = Limits.Bounded(nonlinear + Lifted(lifting, typedSymbol), KeyOf("wall_value"));

        // The split may have cut an operand that has no basis into terms that each have one.
        if (field.Rhs is not null && reader.Grid.Walls != 0)
            _ = reader.InField(Parse(field.Rhs, NonlinearKey), NonlinearKey, leaf, closed);
        return field.IsSplitAsTyped
            ? new Equation(symbol, nonlinear, field.Linear.Text, field.Nonlinear.Text)
            : new Equation(symbol, nonlinear, scope.Printer.Print(linear), scope.Printer.Print(rest));
    }

    /// <summary>The v that solves 0 = L v + N. Where L is 0 for the mean, the mean of v is 0.</summary>
    public Expr Solve(Equation equation)
    {
        if (equation.Linear.IsZero || !equation.Linear.IsReal)
        {
            throw new InputException(
                LinearKey,
                "A steady field is found by inverting its linear part, so it needs one, with even derivatives " +
                "only, such as lap(...).");
        }

        var inverse = FourierMultiplier.OfAnySymbol(-1 / equation.Linear.Formula.Re);
        try
        {
            reader.Symbols.CheckSymbol(inverse.Symbol, LinearKey, leaf.Basis);
        }
        catch (InputException)
        {
            throw new InputException(
                LinearKey,
                "The linear part is 0 for some wave that fits the box, so the steady equation has no single " +
                $"solution. Add a term that acts on every wave, such as -1e-6*{key[(key.IndexOf('.') + 1)..]}.");
        }

        return Expr.Fourier(inverse, equation.Nonlinear, leaf.Basis, leaf.Basis);
    }

    /// <summary>σ ξ + div(σ ξ), in <see cref="Op.Noise"/> leaves.</summary>
    public Expr ReadNoise()
    {
        Expr Sigma(Formula? formula, string name) =>
            formula is null ? 0 : reader.Parse(formula, KeyOf(name), Usage.Equation);
        Expr conserved = scope.Vectors.DivergenceOfNoise(
            Sigma(field.ConservedNoise, "conserved_noise"), component => Expr.Noise(leaf, 1 + component));
        return reader.InField(Sigma(field.Noise, "noise") * Expr.Noise(leaf, 0), KeyOf("noise"), leaf, natural: 0)
            + reader.InField(conserved, KeyOf("conserved_noise"), leaf, natural: ~0);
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

    private Symbol SymbolOf(Expr linear, string name, string fix)
    {
        var symbol = Symbol.Of(linear, leaf, scope.Dimensions, name, fix);
        if (!Splitting.Of(linear, leaf, reader.Grid.Walls).Nonlinear.Is(0))
        {
            throw new InputException(
                name,
                "An odd derivative across walls turns cosines into sines, and a field with fixed walls has no mode " +
                $"for its mean. So neither can be integrated exactly. {fix}");
        }

        reader.Walls(name).RequireEven(symbol.Rest.Re + symbol.Rest.Im);
        return symbol;
    }

    // L g, less what L makes of any lifting in the state.
    private Expr Lifted(Expr lifting, Symbol symbol)
    {
        if (!symbol.Rest.IsZero)
        {
            throw new InputException(
                KeyOf("wall_value"),
                "invlap, fraclap and fourier act on a field with fixed walls only if it is 0 on them. " +
                "Remove this key.");
        }

        Expr inState = Lifting.IsInState(lifting, field) ? Lifting.AsSines(lifting, leaf) : 0;
        return reader.Linear(Typed.Linear, LinearKey, leaf, lifting - inState);
    }

    private (Expr Linear, Expr Nonlinear) Split(Formula rightSide)
    {
        (string Name, Formula Formula)[] parts = [("linear", field.Linear), ("nonlinear", field.Nonlinear)];
        if (parts.FirstOrDefault(part => part.Formula.Text != "0").Name is string name)
        {
            throw new InputException(
                KeyOf(name), $"The field also has `rhs`, which is its whole right-hand side. Add `{name}` to that.");
        }

        return Splitting.Of(Parse(rightSide, KeyOf("rhs")), leaf, reader.Grid.Walls);
    }

    private Expr Parse(Formula formula, string name)
    {
        Expr parsed = reader.Parse(formula, name, Usage.Equation);
        bool mustBeLinear = name != NonlinearKey;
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
