using Eifg.Formulas;

namespace Eifg.Problems;

// The grains' properties, and the functions of pairs of grains.
internal sealed partial class Names
{
    // A table may have columns such as x or radius that are not meant for formulas, so only a use can clash.
    private Expr? Property(Token name)
    {
        Expr? property = usage.Allowed.HasFlag(Varies.Grain) ? scope.Grains.Property(name.Text) : null;
        if (property is null || !scope.Values.ContainsKey(name.Text))
            return property;
        return GrainFormulas.IsBuiltIn(name.Text) || !scope.KeyOf.TryGetValue(name.Text, out string? other)
            ? null
            : throw Error(
                name, $"'{name.Text}' is both {other} and a column of {scope.Grains.KeyOf(name.Text)}. Rename one.");
    }

    private Expr OverPairs(Token function, Op op, Expr[] arguments)
    {
        if (!scope.Grains.HasFamilies)
            throw Error(function, $"{function.Text} {GrainFormulas.NeedsBoxes}");
        if (arguments.Any(each => each.Family != Expr.NoFamily || each.Has(Varies.Grain | Varies.MemberNumber)))
        {
            throw Error(
                function,
                $"{function.Text} is over pairs of grains, so it cannot use one member or its properties. " +
                "Write first(NAME) and second(NAME) for a property, and put members inside sum(...).");
        }

        return arguments is [_, Expr alone] && alone.Has(Varies.Pair)
            ? throw Error(function, "pair_mean(f, alone) is `alone` where there is no pair, so that cannot use one.")
            : Expr.Unfolded(op, arguments);
    }

    private Expr OfPair(Token function, Expr formula, Whose grain)
    {
        static bool IsTerm(Expr node) => node.Op == Op.Property || !node.Has(Varies.Grain);
        bool isOfProperties = formula.Has(Varies.Grain) && !formula.Has(Varies.Pair) && formula.Family == Expr.NoFamily
            && !formula.BottomUp(IsTerm).Exists(node => node.Op is Op.PairSum or Op.Fourier);
        return isOfProperties
            ? formula.Replace(IsTerm, node => node.Op == Op.Property ? node.OfGrain(grain) : node)
            : throw Error(
                function,
                $"{function.Text}(NAME) is a property of one grain of a pair. Give it a column of `properties`, " +
                "or a formula in those, that no parameter or coordinate hides.");
    }

    // Null unless some family has a property of this name.
    private string? WhyNoProperty(string name) =>
        !scope.Properties.Any(each => each?.Names.Contains(name) == true) ? null
        : usage.Allowed.HasFlag(Varies.Grain) ? $" A property {GrainFormulas.NeedsBoxes}"
        : " It is a property of the grains, which belongs in an equation or in [definitions].";
}
