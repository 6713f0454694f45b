using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// The φ functions. Whole grids read them from tables, one for each distinct linear part. Boxes have so many shapes
/// that tables would outgrow the fields, so their kernels work the functions out.
/// </summary>
internal sealed class Multipliers(PlanBuilder plan, Tableau tableau)
{
    private readonly List<(Symbol Symbol, SymbolLines Lines, PhiTable Phi)> tables = [];

    /// <summary>The tables that have been asked for.</summary>
    public IReadOnlyList<PlannedTable> Tables =>
    [
        .. tables.Select(
            each => new PlannedTable(each.Phi.Width, each.Lines.Classes, each.Lines.ClassOfLine, each.Phi)),
    ];

    /// <summary>The largest growth rate of any mode under any field's linear part; 0 if no mode grows.</summary>
    /// <exception cref="InputException">A symbol is not finite at some mode.</exception>
    public double FastestGrowth()
    {
        double fastest = 0;
        foreach (ModelField field in plan.Model.Fields.Where(field => !field.Linear.IsZero))
        {
            SymbolLines lines = field.IsInBoxes ? LinesOf(field.Linear) : tables[TableOf(field.Linear)].Lines;
            fastest = Math.Max(fastest, lines.Largest());
            if (double.IsNaN(fastest) && !lines.IsPolynomial)
                throw SymbolRules.NotFinite(field.LinearKey, "at some mode");
        }

        return fastest;
    }

    /// <summary>An entry of the tableau, as a formula for the field's modes.</summary>
    public ComplexExpr Of(ModelField field, Weight weight) => Of(field, field.Linear, weight);

    /// <summary>The same at the real part of z.</summary>
    public Expr AtRealPart(ModelField field, Weight weight) => Of(field, field.Linear.RealPart, weight).Re;

    private ComplexExpr Of(ModelField field, Symbol symbol, Weight weight) => weight.Terms.Aggregate(
        ComplexExpr.Zero, (sum, term) => sum + term.Coefficient * Of(field, symbol, term.Function));

    private ComplexExpr Of(ModelField field, Symbol symbol, PhiFunction function)
    {
        if (symbol.IsZero)
            return new(Phi.AtZero(function.Order), 0);
        if (!field.IsInBoxes && TableOf(symbol) is int table)
            return tables[table].Phi.Read(table, function);
        Expr TimesStep(Scaled part) => function.Node * part.Factor * Expr.StepSize
            * plan.WavenumbersOf(field.Family).InModeNumbers(part.Formula);
        ComplexExpr z = symbol.Formula.Map(part => TimesStep(plan.Units.Of(part)));
        return symbol.IsReal
            ? new(Phi.InKernel(function.Order, z.Re, plan.Model.Precision), 0)
            : ComplexPhi.Formula(function.Order, z, plan.Model.Precision);
    }

    private int TableOf(Symbol symbol)
    {
        if (tables.FindIndex(table => table.Symbol.IsSame(symbol)) is >= 0 and int known)
            return known;
        SymbolLines lines = LinesOf(symbol);
        tables.Add((symbol, lines, new PhiTable(lines, tableau.Functions, plan.Model.Precision)));
        return tables.Count - 1;
    }

    private SymbolLines LinesOf(Symbol symbol) => new(symbol, plan.Model.Grid, plan.Block);
}
