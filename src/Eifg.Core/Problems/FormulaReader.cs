using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>Parses the formulas that are evaluated on the grid, and checks them against it.</summary>
internal sealed class FormulaReader(Problem problem, Scope scope, Grid grid, Timing timing)
{
    private readonly Periodicity periodicity = new(grid, timing);
    private readonly SymbolRules symbols = new(grid);

    /// <summary>
    /// Reads a formula that has a value at each node, and for each member of a family if one is given.
    /// </summary>
    public Expr Read(Formula formula, string key, Usage usage, int family = Expr.NoFamily) =>
        Finish(Parse(formula, key, usage), key, family);

    /// <summary>The first half of <see cref="Read"/>, whose result can still be printed as it was typed.</summary>
    public Expr Parse(Formula formula, string key, Usage usage)
    {
        Expr parsed = Limits.Bounded(scope.Parse(formula, key, usage), key);
        symbols.Check(parsed, key);
        return parsed;
    }

    /// <summary>The second half.</summary>
    public Expr Finish(Expr formula, string key, int family)
    {
        if (formula.Family != Expr.NoFamily && formula.Family != family)
        {
            throw new InputException(
                key,
                family == Expr.NoFamily
                    ? "This needs one value a node. Put the family's members inside sum(...)."
                    : "Another family's members can only be added up. Put them inside sum(...).");
        }

        if (formula.Has(Varies.MemberNumber) && family == Expr.NoFamily)
        {
            throw new InputException(
                key,
                "'index' is the number of a family's member. Use it in a field that has `count` or inside sum(...), " +
                "or add it to [parameters].");
        }

        formula = Names.BindIndex(formula, family);
        if (
            formula.BottomUp().Exists(
                node => node.Op == Op.Member && problem.Fields.GetAt(node.Family).Value.AutoCount))
            throw new InputException(key, "With count = \"auto\", the members have no 'index'. Give `count` a number.");
        return Limits.Bounded(periodicity.WithSymbolicDerivatives(formula), key);
    }
}
