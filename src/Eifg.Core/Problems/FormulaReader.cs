using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>Parses the formulas that are evaluated on the grid, and checks them against it.</summary>
internal sealed class FormulaReader(Problem problem, Scope scope, Grid grid, Timing timing)
{
    public Grid Grid => grid;

    public Periodicity Periodicity { get; } = new(grid, timing);

    public SymbolRules Symbols { get; } = new(grid);

    /// <summary>
    /// What the name of a field stands for, where that is not its leaf: the leaf plus a lifting, or a steady field's
    /// solution.
    /// </summary>
    public Dictionary<Expr, Expr> Values { get; } = [];

    /// <summary>
    /// Reads a formula that has a value at each node, and for each member of a family if one is given.
    /// </summary>
    public Expr Read(Formula formula, string key, Usage usage, int family = Expr.NoFamily) =>
        Finish(Parse(formula, key, usage), key, family, (walls, bound) => walls.AtNodes(bound));

    /// <summary>The first half of <see cref="Read"/>, whose result can still be printed as it was typed.</summary>
    public Expr Parse(Formula formula, string key, Usage usage)
    {
        Expr parsed = Limits.Bounded(scope.Parse(formula, key, usage), key);
        Symbols.Check(parsed, key);
        return parsed;
    }

    /// <summary>The second half, for a term of a field's equation. See <see cref="WallCalculus.InField"/>.</summary>
    public Expr InField(Expr formula, string key, Expr field, int natural) =>
        Finish(formula, key, field.Family, (walls, bound) => walls.InField(bound, field.Basis, grid.Walls & natural));

    /// <summary>L applied to a part of a field, which is its leaf or its lifting.</summary>
    public Expr Linear(Expr linear, string key, Expr field, Expr part) => Lifting.Unwrapped(
        new WallCalculus(grid, Periodicity, _ => part, IsInBoxes, key)
            .InField(linear, field.Basis, grid.Walls & ~field.Basis));

    public WallCalculus Walls(string key) =>
        new(grid, Periodicity, leaf => Values.GetValueOrDefault(leaf, leaf), IsInBoxes, key);

    private bool IsInBoxes(int family) => family != Expr.NoFamily && problem.Fields.GetAt(family).Value.AutoCount;

    private Expr Finish(Expr formula, string key, int family, Func<WallCalculus, Expr, Expr> chooseBases)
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

        formula = scope.Grains.Bind(Names.BindIndex(formula, family), family, key);
        if (formula.BottomUp().Exists(node => node.Op == Op.Member && IsInBoxes(node.Family)))
            throw new InputException(key, "With count = \"auto\", the members have no 'index'. Give `count` a number.");
        if (grid.Walls != 0 || Values.Count > 0)
            formula = Lifting.Unwrapped(chooseBases(Walls(key), formula));
        return Limits.Bounded(Periodicity.WithSymbolicDerivatives(formula), key);
    }
}
