using Eifg.Formulas;
using Eifg.Text;

namespace Eifg.Problems;

/// <summary>
/// What the names and calls in one formula mean. The parameters are those of <see cref="Scope.Parse"/>.
/// </summary>
internal sealed partial class Names(Scope scope, string key, Usage usage, IReadOnlyDictionary<string, Expr>? columns)
    : INames
{
    /// <summary>Makes `index` that of a family's member, counted from 1.</summary>
    public static Expr BindIndex(Expr formula, int family) =>
        formula.Replace(Expr.MemberNumber.Equals, _ => Expr.Member(family) + 1);

    public Expr Value(Token name)
    {
        Expr? own = scope.Values.GetValueOrDefault(name.Text), builtin = Vocabulary.Values.GetValueOrDefault(name.Text);
        if (columns?.GetValueOrDefault(name.Text) is Expr column)
        {
            return own?.Has(~usage.Allowed) == false && scope.KeyOf.TryGetValue(name.Text, out string? other)
                ? throw Error(name, $"'{name.Text}' is both a column of the diagnostics and {other}. Rename that.")
                : column;
        }

        if (usage == Usage.Symbol)
            scope.NoteUseInSymbol(name.Text);
        if (own is null && builtin is { Op: Op.Wavenumber } && builtin.Index >= scope.Dimensions)
            throw MissingAxis(name);
        return Allowed(Property(name) ?? own ?? builtin ?? throw Undefined(name), name);
    }

    public int Arity(Token function)
    {
        string name = function.Text;
        if (scope.KeyOf.ContainsKey(name) || scope.Values.ContainsKey(name))
        {
            string hidden = Vocabulary.Functions.Contains(name)
                ? $" For the built-in function, rename {scope.KeyOf[name]}, which hides it."
                : "";
            throw Error(function, $"'{name}' is not a function. For a product, write {name}*(...).{hidden}");
        }

        if (Vocabulary.Functions.Contains(name))
            return Vocabulary.Arity(name);
        if (name is "dt" or "dtt")
        {
            throw Error(
                function,
                "A formula cannot take a time derivative: each field u solves u_t = linear + nonlinear. " +
                "Write out the right side of u's equation instead. For u_tt, add a field v = u_t.");
        }

        string hint = name is "integral" or "integrate" or "average" or "avg"
            ? " For the mean over the box, write mean(f)."
            : Spelling.Hint(name, Vocabulary.Functions);
        string known = $" The functions are {string.Join(", ", Vocabulary.Functions)}.";
        throw Error(function, $"There is no function '{name}'.{(hint == "" ? known : hint)}");
    }

    public INames InArgument(Token function, int argument) =>
        (function.Text, argument) is (Vocabulary.Fourier, 0) ? new Names(scope, key, Usage.Symbol, null) : this;

    public Expr Call(Token function, IReadOnlyList<Expr> arguments)
    {
        Expr first = arguments[0], last = arguments[^1];
        if (function.Text is not (Vocabulary.Div or Vocabulary.Dot) && arguments.Any(each => each.Has(Varies.Vector)))
            throw Error(function, $"{function.Text} takes numbers, and this is a vector. {VectorCalculus.Advice}");
        return Allowed(
            function.Text switch
            {
                Vocabulary.Uniform => first + (last - first) * scope.Supply(new SuppliedInput(InputKind.Uniform)),
                Vocabulary.Normal => first + last * scope.Supply(new SuppliedInput(InputKind.Normal)),
                Vocabulary.Voronoi => Voronoi(function, first),
                Vocabulary.Sum => Sum(function, first),
                Vocabulary.PairMean => OverPairs(function, Op.PairMean, [first, last]),
                Vocabulary.PairSum => OverPairs(function, Op.PairSum, [first]),
                Vocabulary.First => OfPair(function, first, Whose.First),
                Vocabulary.Second => OfPair(function, first, Whose.Second),
                Vocabulary.Fourier => Fourier(function, first, last),
                Vocabulary.Fraclap => Fraclap(function, first, last),
                Vocabulary.Grad => Expr.Unfolded(Op.Gradient, first),
                Vocabulary.Div => scope.Vectors.Divergence(Vector(function, first)),
                Vocabulary.Dot => scope.Vectors.Dot(Vector(function, first), Vector(function, last)),
                string name when Vocabulary.Multipliers.TryGetValue(name, out FourierMultiplier? multiplier) =>
                    multiplier.Symbol.Has((Varies)((1 << scope.Dimensions) - 1))
                        ? Expr.AsTyped(multiplier, first, scope.Walls)
                        : throw MissingAxis(function),
                string name => Vocabulary.Pointwise[name](arguments),
            },
            function);
    }

    public void Note(Expr value, string text) => scope.Printer.Note(value, text);

    private Expr Sum(Token function, Expr term) => term.Family >= 0
        ? Expr.Sum(scope.Grains.Bind(BindIndex(term, term.Family), term.Family, key))
        : throw Error(function, "sum adds over the members of one family. Use exactly one field with `count` in it.");

    private Expr Fourier(Token function, Expr symbol, Expr operand)
    {
        if (symbol.BottomUp().Exists(node => node.Op == Op.Coordinate))
            throw Error(function, $"This has x, y or z, but {Usage.Symbol.Rule}");
        if (symbol.IsConstant)
            return symbol * operand;
        var multiplier = FourierMultiplier.OfAnySymbol(symbol);
        scope.Printer.Note(multiplier, $"{function.Text}({scope.Printer.Print(symbol)}, ", ")");
        return Expr.AsTyped(multiplier, operand, scope.Walls);
    }

    private Expr Fraclap(Token function, Expr operand, Expr power)
    {
        if (!power.IsConstant)
            throw Error(function, "fraclap(f, s) is (-lap)^s of f, and s must be a constant. Put the power second.");
        var multiplier = FourierMultiplier.FractionalLaplacian(power.Number);
        scope.Printer.Note(multiplier, $"{function.Text}(", $", {scope.Printer.Print(power)})");
        return power.Is(0) ? operand : Expr.AsTyped(multiplier, operand, scope.Walls);
    }

    private GradientTerm[] Vector(Token function, Expr argument) => VectorCalculus.Terms(argument) ?? throw Error(
        function,
        $"{function.Text} takes vectors. Give each term one factor grad(...), as in D*grad(u) - u*grad(v), " +
        "or write the components out with dx, dy and dz.");

    private Expr Voronoi(Token function, Expr grains) =>
        grains.IsConstant && double.IsInteger(grains.Number) && grains.Number is >= 1 and <= SuppliedInput.MaxGrains
            ? scope.Supply(new SuppliedInput(InputKind.Voronoi, (int)grains.Number))
            : throw Error(function, $"voronoi takes a whole number of grains, from 1 to {SuppliedInput.MaxGrains}.");

    private Expr Allowed(Expr value, Token name)
    {
        if (!value.Has(~usage.Allowed))
            return value;
        string rule = value.Has(Varies.Wavenumber & ~usage.Allowed)
            ? "a wave number belongs in the symbol s of fourier(s, f). For a constant, add it to [parameters]."
            : usage.Rule;
        throw Error(name, $"'{name.Text}' cannot be used here: {rule}");
    }

    private InputException Undefined(Token name)
    {
        string text = name.Text;
        if (Vocabulary.Functions.Contains(text) && columns is null)
        {
            string or = text == "lap" ? " For its powers, there are fraclap(u, s) and invlap(u)."
                : Vocabulary.Reserved.Contains(text) ? ""
                : " For a name of your own, add it to [parameters] or [definitions].";
            return Error(name, $"'{text}' is a function. Write {text}(...).{or}");
        }

        if (text is "y" or "z")
            return MissingAxis(name);
        string hint = text == "e" ? " For e^x, write exp(x)."
            : columns is not null ? $" The columns are {string.Join(", ", columns.Keys)}."
            : usage == Usage.Symbol && text == "k" ? " For |k|, write sqrt(k2)."
            : text == "noise" ? " For white noise, give the field the key `noise`."
            : WhyNoProperty(text) ?? Spelling.Hint(text, scope.Values.Keys.Concat(scope.Grains.Names));
        return Error(
            name, $"'{text}' is not defined.{(hint == "" ? " Add it to [parameters] or [definitions]." : hint)}");
    }

    private InputException MissingAxis(Token name) => Error(
        name,
        $"'{name.Text}' needs an axis that this {scope.Dimensions}D domain lacks. Remove it, or add to domain.points.");

    private InputException Error(Token token, string reason) => new(key, reason, token.Position);
}
