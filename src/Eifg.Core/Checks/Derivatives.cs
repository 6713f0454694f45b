using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Checks;

/// <summary>Where a model's equations take derivatives of its fields.</summary>
internal static class Derivatives
{
    /// <summary>
    /// The axes along which some equation differentiates a field, or the field's own equation anything.
    /// </summary>
    public static IEnumerable<int> AxesOf(Model model, ModelField field)
    {
        Expr[] derivatives =
        [
            .. from other in model.Fields
            from node in other.Nonlinear.BottomUp()
            where node.Op == Op.Fourier && node.Has(Varies.Field)
                && (other.Index == field.Index || node.BottomUp().Contains(field.Leaf))
            select node,
        ];
        return Enumerable.Range(0, model.Grid.Dimensions).Where(axis => model.Grid.Points[axis] > 1
            && (field.Linear.Terms.Any(term => term.Partial.OrderAlong(axis) > 0)
                || derivatives.Select(node => node.Operator!.Symbol).Append(field.Linear.Rest.Re + field.Linear.Rest.Im)
                    .Any(symbol => FourierMultiplier.ActsAlong(symbol, axis))));
    }

    /// <summary>The highest order to which a formula differentiates the fields, through any nesting.</summary>
    public static int Order(Expr formula) => formula.Reduce<int>((node, args) =>
    {
        bool isOfFields = node.Op == Op.Fourier && node.Has(Varies.Field);
        return args.DefaultIfEmpty().Max() + (isOfFields ? Order(node.Operator!) : 0);
    });

    /// <summary>
    /// The term of a field's N that is most likely to be stiff, as the user typed it: that of the highest order, or
    /// without derivatives, all of N.
    /// </summary>
    public static string StiffestTerm(Model model, ModelField field)
    {
        string text = model.Problem.Fields[field.Name] is { Rhs: null } typed
            ? typed.Nonlinear.Text
            : field.Equation.NonlinearText;
        if (text.Contains(FormulaPrinter.Omission, StringComparison.Ordinal))
            return text;
        List<Token> tokens = FormulaParser.Tokens(text, "");
        List<int> cuts = [0];
        for (int i = 0, depth = 0; i < tokens.Count; i++)
        {
            depth += tokens[i].Kind switch { TokenKind.Open => 1, TokenKind.Close => -1, _ => 0 };
            if (depth == 0 && i > 0 && tokens[i].Kind is TokenKind.Plus or TokenKind.Minus or TokenKind.End
                && tokens[i - 1].Kind is TokenKind.Number or TokenKind.Name or TokenKind.Close)
            {
                cuts.Add(tokens[i].Position);
            }
        }

        string term = Order(field.Nonlinear) == 0 ? text
            : cuts.Zip(cuts.Skip(1), (from, to) => text[from..to]).MaxBy(each => Order(model.ParsePiece(each)))!;
        return FormulaPrinter.OneLine(term).TrimStart('+', ' ');
    }

    // A symbol that is no polynomial counts by the power of k with which it grows, rounded up.
    private static int Order(FourierMultiplier multiplier)
    {
        const double Large = 1e15;
        if (multiplier.AsPartials() is not null)
            return Enumerable.Range(0, 3).Max(multiplier.OrderAlong);
        double At(double k) => multiplier.Symbol.Replace(node => node.Op == Op.Wavenumber, _ => k).Number;
        double power = Math.Log2(At(2 * Large) / At(Large));
        return double.IsFinite(power) ? (int)Math.Ceiling(Math.Max(power - 1e-6, 0)) : 0;
    }
}
