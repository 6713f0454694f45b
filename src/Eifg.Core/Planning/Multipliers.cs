using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>The tables of φ functions: one for each distinct linear part.</summary>
internal sealed class Multipliers
{
    private const int NoTable = -1;

    private readonly List<PhiFunction> functions;
    private readonly List<SymbolLines> symbols = [];
    private readonly int[] tableOfField;
    private readonly Precision precision;

    public Multipliers(Model model, LocalBlock block, Tableau tableau)
    {
        (functions, precision) = (tableau.Functions, model.Precision);
        tableOfField = new int[model.Fields.Count];
        foreach (ModelField field in model.Fields)
        {
            ModelField first = model.Fields.First(other => other.Linear.Terms.SequenceEqual(field.Linear.Terms));
            tableOfField[field.Index] = field.Linear.Terms.Count == 0 ? NoTable
                : first.Index < field.Index ? tableOfField[first.Index]
                : symbols.Count;
            if (tableOfField[field.Index] == symbols.Count)
                symbols.Add(new SymbolLines(field.Linear, model.Grid, block));
        }
    }

    public IReadOnlyList<PlannedTable> Tables =>
    [
        .. symbols.Select(symbol => new PlannedTable(
            functions.Count, symbol.Classes, symbol.ClassOfLine, new PhiTable(symbol, functions, precision))),
    ];

    /// <summary>The largest growth rate of any mode under any field's linear part; 0 if no mode grows.</summary>
    public double FastestGrowth() => symbols.Select(symbol => symbol.Largest()).Append(0).Max();

    /// <summary>An entry of the tableau, as a formula that reads the field's table of φ functions.</summary>
    public Expr Of(ModelField field, Weight weight)
    {
        int table = tableOfField[field.Index];
        double[] atZero = new double[Phi.Count];
        Phi.Evaluate(0, atZero);
        Expr sum = 0;
        foreach ((double coefficient, PhiFunction function) in weight.Terms)
        {
            sum += coefficient
                * (table == NoTable ? atZero[function.Order] : Expr.Multiplier(table, functions.IndexOf(function)));
        }

        return sum;
    }
}
