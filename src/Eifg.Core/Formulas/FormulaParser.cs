namespace Eifg.Formulas;

/// <summary>
/// What the names in a formula mean. A name that cannot be used gives an <see cref="InputException"/>.
/// </summary>
internal interface INames
{
    Expr Value(Token name);

    /// <summary>The number of arguments of a function.</summary>
    int Arity(Token function);

    /// <summary>The names in one argument of a function, such as the wave numbers in a symbol.</summary>
    INames InArgument(Token function, int argument);

    Expr Call(Token function, IReadOnlyList<Expr> arguments);

    /// <summary>Is told how each name, call and power was typed.</summary>
    void Note(Expr value, string text);
}

/// <summary>
/// Parses a formula by recursive descent. It uses no parser library, so that its error messages can be specific.
/// </summary>
internal sealed class FormulaParser
{
    public const int MaxLength = 20_000;
    public const int MaxNesting = 100;

    private const string DecimalComma = "A comma does not mark decimals: write 0.5, not 0,5.";

    private readonly List<Token> tokens;
    private readonly string text, key;
    private INames names;
    private int next;
    private int nesting;

    private FormulaParser(string text, string key, INames names) =>
        (tokens, this.text, this.key, this.names) = (Tokens(text, key), text, key, names);

    private Token Current => tokens[next];

    /// <summary>Splits a formula into tokens, unless it is too long.</summary>
    public static List<Token> Tokens(string text, string key) => text.Length <= MaxLength
        ? Tokenizer.Split(text, key)
        : throw new InputException(
            key,
            $"The formula has {text.Length} characters; the limit is {MaxLength}. Move parts of it to [definitions].");

    public static Expr Parse(string text, string key, INames names)
    {
        var parser = new FormulaParser(text, key, names);
        if (parser.Current.Kind == TokenKind.End)
            throw new InputException(key, "The formula is empty. Write 0 for no term.");
        Expr formula = parser.Sum();
        return parser.Current.Kind == TokenKind.End ? formula : throw parser.Unexpected(open: null);
    }

    private Expr Sum()
    {
        Expr sum = Product();
        while (Current.Kind is TokenKind.Plus or TokenKind.Minus)
        {
            Token sign = tokens[next++];
            sum = Finite(sign.Kind == TokenKind.Plus ? sum + Product() : sum - Product(), sign);
        }
        return sum;
    }

    private Expr Product()
    {
        Expr product = Signed();
        while (Current.Kind is TokenKind.Times or TokenKind.Over)
        {
            Token sign = tokens[next++];
            Expr factor = Signed();
            if (sign.Kind == TokenKind.Over && factor.Is(0))
                throw Error(sign, "This divides by zero. Check the divisor and its parameters.");
            product = Finite(sign.Kind == TokenKind.Times ? product * factor : product / factor, sign);
        }
        return product;
    }

    // Every recursion passes through here, so this count bounds the stack.
    private Expr Signed()
    {
        if (nesting++ > MaxNesting)
            throw Error(Current, $"The formula nests more than {MaxNesting} deep. Move parts of it to [definitions].");
        Expr value = Take(TokenKind.Minus) ? -Signed() : Take(TokenKind.Plus) ? Signed() : Power();
        nesting--;
        return value;
    }

    private Expr Power()
    {
        Token first = Current;
        Expr atom = Atom();
        Token caret = Current;
        return Take(TokenKind.Caret) ? Noted(Finite(Expr.Power(atom, Signed()), caret), first) : atom;
    }

    private Expr Atom()
    {
        Token token = Current;
        if (Take(TokenKind.Number))
            return token.Number;
        if (Take(TokenKind.Name))
            return Noted(Current.Kind == TokenKind.Open ? Call(token) : names.Value(token), token);
        if (!Take(TokenKind.Open))
        {
            string found = token.Kind == TokenKind.End ? "The formula ends" : $"'{token.Text}' stands";
            throw Error(token, $"{found} where a value is needed. Add a number, a name or a bracket.");
        }
        Expr inner = Sum();
        return Take(TokenKind.Close) ? inner : throw Unexpected(token);
    }

    private Expr Call(Token function)
    {
        int arity = names.Arity(function);
        Token open = tokens[next++];
        List<Expr> arguments = [Argument(function, 0)];
        bool mayBeDecimal = false;
        while (Current.Kind == TokenKind.Comma)
        {
            mayBeDecimal |= IsAtDecimalComma();
            next++;
            arguments.Add(Argument(function, arguments.Count));
        }
        if (!Take(TokenKind.Close))
            throw Unexpected(open);
        if (arguments.Count == arity)
            return Finite(names.Call(function, arguments), function);
        string cause = mayBeDecimal && arguments.Count > arity ? " " + DecimalComma : "";
        throw Error(
            function,
            $"{function.Text} takes {arity} argument{(arity == 1 ? "" : "s")}, not {arguments.Count}.{cause}");
    }

    private Expr Argument(Token function, int index)
    {
        INames outer = names;
        names = outer.InArgument(function, index);
        Expr argument = Sum();
        names = outer;
        return argument;
    }

    private Expr Noted(Expr value, Token first)
    {
        names.Note(value, text[first.Position..Current.Position].TrimEnd());
        return value;
    }

    private bool Take(TokenKind kind)
    {
        bool matches = Current.Kind == kind;
        next += matches ? 1 : 0;
        return matches;
    }

    private bool IsAtDecimalComma() =>
        tokens[next - 1].Kind == TokenKind.Number && tokens[next + 1].Kind == TokenKind.Number
        && tokens[next + 1].Position == Current.Position + 1;

    private Expr Finite(Expr value, Token operation) => !value.IsConstant || double.IsFinite(value.Number)
        ? value
        : throw Error(
            operation, $"'{operation.Text}' has no finite value here. Check its arguments and their parameters.");

    private InputException Unexpected(Token? open) => Current.Kind switch
    {
        TokenKind.End => Error(open ?? Current, "This bracket is never closed. Add a ')'."),
        TokenKind.Close => Error(Current, "This bracket closes nothing. Remove it, or add a '('."),
        TokenKind.Comma when IsAtDecimalComma() => Error(Current, DecimalComma),
        TokenKind.Comma => Error(Current, "A comma only separates a function's arguments. Remove it."),
        _ => Error(Current, $"An operator is missing before '{Current.Text}'. For a product, write *."),
    };

    private InputException Error(Token token, string reason) => new(key, reason, token.Position);
}
