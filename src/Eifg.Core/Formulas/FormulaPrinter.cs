using System.Globalization;

namespace Eifg.Formulas;

/// <summary>
/// Writes a formula as text that a user could type. Names, calls and powers cannot be told from a tree, so the parser
/// notes how they were typed. Only the arithmetic between them is written anew.
/// </summary>
internal sealed class FormulaPrinter
{
    public const string Omission = "...";

    // Written out, a formula with nested definitions could be longer than any memory.
    private const int LongestText = 2000;

    private readonly Dictionary<Expr, string> typed = [];
    private readonly Dictionary<FourierMultiplier, (string Before, string After)> operators = [];

    private enum Binding
    {
        Sum,
        Product,
        Atom,
    }

    /// <summary>Notes the text of a name, a call or a power.</summary>
    public void Note(Expr formula, string text)
    {
        // Products and sums take the sign off their terms.
        if (formula.Op == Op.Negate)
            typed.TryAdd(formula.Args[0], $"(-{text})");
        if (!formula.IsConstant)
            typed.TryAdd(formula, text);
    }

    /// <summary>Notes the text on each side of a multiplier's operand.</summary>
    public void Note(FourierMultiplier multiplier, string before, string after) =>
        operators.TryAdd(multiplier, (before, after));

    public string Print(Expr formula) => OneLine(Write(formula).Text);

    /// <summary>The same, in brackets if it is a sum.</summary>
    public string PrintFactor(Expr formula) => OneLine(AtLeast(Binding.Product, Write(formula)));

    public static string OneLine(string text) =>
        string.Join(' ', text.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries));

    private static string AtLeast(Binding binding, Piece piece) =>
        piece.Binding < binding ? $"({piece.Text})" : piece.Text;

    private static Piece Sum(Piece first, Piece second) => new(
        second.Text.StartsWith('-') ? $"{first.Text} - {second.Text[1..]}" : $"{first.Text} + {second.Text}",
        Binding.Sum);

    private static Piece Negated(Piece piece) => new(
        piece is { Binding: > Binding.Sum, Text: ['-', .. string rest] } ? rest : $"-{AtLeast(Binding.Product, piece)}",
        Binding.Product);

    private Piece Write(Expr formula) => formula.Reduce<Piece>(
        (node, args) => Write(node, args) is var piece && piece.Text.Length > LongestText
            ? piece with { Text = piece.Text[..LongestText] + Omission }
            : piece,
        typed.ContainsKey);

    private Piece Write(Expr node, Piece[] x) => node.Op switch
    {
        _ when typed.TryGetValue(node, out string? text) => new(text, Binding.Atom),
        Op.Constant => new(node.Number.ToString("g15", CultureInfo.InvariantCulture), Binding.Product),
        Op.Add => Sum(x[0], x[1]),
        Op.Subtract => Sum(x[0], Negated(x[1])),
        Op.Negate => Negated(x[0]),
        Op.Multiply => new($"{AtLeast(Binding.Product, x[0])}*{Factor(x[1])}", Binding.Product),
        Op.Divide => new(
            $"{AtLeast(Binding.Product, x[0])}/{(node.Args[1].Number > 0 ? x[1].Text : AtLeast(Binding.Atom, x[1]))}",
            Binding.Product),
        Op.Fourier when operators.TryGetValue(node.Operator!, out (string Before, string After) around) =>
            new(around.Before + x[0].Text + around.After, Binding.Atom),
        _ => new(Omission, Binding.Atom),
    };

    private static string Factor(Piece piece) =>
        AtLeast(piece.Text.StartsWith('-') ? Binding.Atom : Binding.Product, piece);

    /// <summary>Some text, and how tightly its outermost operation binds.</summary>
    private readonly record struct Piece(string Text, Binding Binding);
}
