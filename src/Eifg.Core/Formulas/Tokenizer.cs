using System.Globalization;

namespace Eifg.Formulas;

/// <summary>
/// Splits a formula into tokens. Typographic signs pasted from a word processor or a PDF, such as − and ×, are read as
/// their ASCII equivalents.
/// </summary>
internal static class Tokenizer
{
    private const string Superscripts = "⁰¹²³⁴⁵⁶⁷⁸⁹";

    public static List<Token> Split(string text, string key)
    {
        List<Token> tokens = [];
        for (int at = 0; at < text.Length;)
        {
            char c = text[at];
            int start = at++;
            if (char.IsWhiteSpace(c) || char.GetUnicodeCategory(c) == UnicodeCategory.Format)
                continue;
            if (char.IsAsciiDigit(c) || (c == '.' && char.IsAsciiDigit(Peek(text, at))))
            {
                tokens.Add(ReadNumber(text, key, start, out at));
            }
            else if (StartsName(c))
            {
                while (ContinuesName(Peek(text, at)))
                    at++;
                tokens.Add(new Token(TokenKind.Name, Canonical(text[start..at]), start));
            }
            else if (Superscripts.Contains(c))
            {
                double power = Superscripts.IndexOf(c);
                while (Superscripts.Contains(Peek(text, at)))
                    power = 10 * power + Superscripts.IndexOf(text[at++]);
                tokens.Add(new Token(TokenKind.Caret, "^", start));
                tokens.Add(new Token(TokenKind.Number, text[start..at], start, power));
            }
            else if (c == '*' && Peek(text, at) == '*')
            {
                tokens.Add(new Token(TokenKind.Caret, text[start..++at], start));
            }
            else
            {
                TokenKind kind = Sign(c) ?? throw new InputException(key, Unreadable(c), start);
                tokens.Add(new Token(kind, text[start..at], start));
            }
        }
        tokens.Add(new Token(TokenKind.End, "", text.Length));
        return tokens;
    }

    public static bool IsName(string text) => text.Length > 0 && StartsName(text[0]) && text.All(ContinuesName);

    /// <summary>
    /// Gives a name one spelling, since Unicode has two code points for some Greek letters. π becomes pi.
    /// </summary>
    public static string Canonical(string name) => name == "π"
        ? "pi"
        : name.Replace('\u00B5', 'μ').Replace('ϵ', 'ε').Replace('ϕ', 'φ').Replace('ϑ', 'θ').Replace('\u2126', 'Ω');

    private static bool StartsName(char c) => char.IsLetter(c) || c == '_';

    private static bool ContinuesName(char c) => StartsName(c) || char.IsAsciiDigit(c) || c is >= '₀' and <= '₉';

    private static char Peek(string text, int at) => at < text.Length ? text[at] : '\0';

    private static Token ReadNumber(string text, string key, int start, out int end)
    {
        end = start;
        while (char.IsAsciiDigit(Peek(text, end)) || Peek(text, end) == '.')
            end++;
        if (Peek(text, end) is 'e' or 'E')
        {
            int digits = end + (Sign(Peek(text, end + 1)) is TokenKind.Plus or TokenKind.Minus ? 2 : 1);
            while (char.IsAsciiDigit(Peek(text, digits)))
                end = ++digits;
        }
        string typed = text[start..end];
        string plain = string.Concat(typed.Select(c => Sign(c) == TokenKind.Minus ? '-' : c));
        if (!double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value))
            throw new InputException(key, $"'{typed}' is not a number. Write it like 1.5 or 2e-3.", start);
        return double.IsFinite(value)
            ? new Token(TokenKind.Number, typed, start, value)
            : throw new InputException(key, $"{typed} is too large. Numbers go up to 1e308.", start);
    }

    private static TokenKind? Sign(char c) => c switch
    {
        '+' => TokenKind.Plus,
        '-' or '−' or '–' or '‐' or '‑' => TokenKind.Minus,
        '*' or '×' or '·' or '⋅' or '∙' or '∗' => TokenKind.Times,
        '/' or '÷' or '∕' => TokenKind.Over,
        '^' => TokenKind.Caret,
        '(' => TokenKind.Open,
        ')' => TokenKind.Close,
        ',' => TokenKind.Comma,
        _ => null,
    };

    private static string Unreadable(char c)
    {
        string shown = char.IsControl(c) || char.IsSurrogate(c) ? $"The character U+{(int)c:X4}" : $"'{c}'";
        string fix = c switch
        {
            '[' or ']' or '{' or '}' => "Use round brackets.",
            '<' or '>' or '≤' or '≥' => "For a condition a > b, write step(a - b), or in stop_when just write a - b.",
            '=' => "Give only the right-hand side.",
            '|' => "Write abs(...).",
            '√' => "Write sqrt(...).",
            '∇' or '∂' or '∆' => "Write dx(u), dy(u), dz(u), lap(u), or grad(u) in div(...) or dot(..., ...).",
            '.' => "Operators work node by node already: leave the dot out.",
            _ => "Use numbers, names, + - * / ^ and round brackets.",
        };
        return $"{shown} cannot stand in a formula. {fix}";
    }
}
