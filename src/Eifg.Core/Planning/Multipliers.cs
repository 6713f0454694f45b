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
    // Below this, exp z is less than a rounding error of 1.
    private const double Underflow = -37;

    private readonly List<(Symbol Symbol, int Basis, SymbolLines[] Lines, PhiTable Phi)> tables = [];

    /// <summary>The tables that have been asked for.</summary>
    public IReadOnlyList<PlannedTable> Tables => [.. tables.Select(each => each.Phi.Planned)];

    /// <summary>The largest growth rate of any mode under any field's linear part; 0 if no mode grows.</summary>
    /// <exception cref="InputException">A symbol is not finite at some mode.</exception>
    public double FastestGrowth()
    {
        double fastest = 0;
        foreach (ModelField field in plan.Model.Fields.Where(field => !field.Linear.IsZero))
        {
            SymbolLines[] lines =
                field.IsInBoxes ? LinesOf(field.Linear, field.Basis) : tables[TableOf(field.Linear, field.Basis)].Lines;
            fastest = lines.Aggregate(fastest, (most, part) => Math.Max(most, part.Largest()));
            if (double.IsNaN(fastest) && !lines[0].IsPolynomial)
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
        bool isDerived = function.Order == 0 && DerivesExp(symbol);
        if (!field.IsInBoxes && !isDerived && TableOf(symbol, field.Basis) is int table)
            return tables[table].Phi.Read(table, function);
        Expr TimesStep(Scaled part) => function.Node * part.Factor * Expr.StepSize
            * plan.WavenumbersOf(field.Family, field.Basis).InModeNumbers(part.Formula);
        ComplexExpr z = symbol.Formula.Map(part => TimesStep(plan.Units.Of(part)));
        if (!field.IsInBoxes)
        {
            Expr phi1 = Of(field, symbol, function with { Order = 1 }).Re;
            return new(Expr.IfLess(z.Re, Underflow, 0, 1 + z.Re * phi1), 0);
        }

        return symbol.IsReal
            ? new(Phi.InKernel(function.Order, z.Re, plan.Model.Precision), 0)
            : ComplexPhi.Formula(function.Order, z, plan.Model.Precision);
    }

    private int TableOf(Symbol symbol, int basis)
    {
        if (tables.FindIndex(table => table.Basis == basis && table.Symbol.IsSame(symbol)) is >= 0 and int known)
            return known;
        SymbolLines[] lines = LinesOf(symbol, basis);
        List<PhiFunction> functions = tableau.Functions.FindAll(each => each.Order > 0 || !DerivesExp(symbol));
        tables.Add((symbol, basis, lines, new PhiTable(lines, functions, plan.Model.Precision)));
        return tables.Count - 1;
    }

    // A packed grid has eight times the distinct modes of a periodic one, and its tables outgrow the caches. So they
    // leave out exp z, which is 1 + z φ1(z) to a rounding error of 1.
    private bool DerivesExp(Symbol symbol) => plan.Model.Grid.IsPacked && symbol.Rest.IsZero;

    // A packed grid has no periodic axis for an odd derivative to act along.
    private SymbolLines[] LinesOf(Symbol symbol, int basis)
    {
        SymbolLines Lines(Symbol of, int part) => new(of, plan.Model.Grid, plan.Block, basis, part);
        return plan.Model.Grid.IsPacked ? [Lines(symbol.RealPart, 0), Lines(symbol.RealPart, 1)] : [Lines(symbol, 0)];
    }
}
