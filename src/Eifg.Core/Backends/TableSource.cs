using Eifg.Formulas;

namespace Eifg.Backends;

/// <summary>
/// What a table holds: functions of z = τ × symbol, where the symbol at a class and a column is
/// Σ_i ClassFactors[class][i] × ColumnFactors[i][column]. The host can work them out, or a device that has double.
/// </summary>
internal abstract class TableSource
{
    public abstract IReadOnlyList<double[]> ClassFactors { get; }

    public abstract IReadOnlyList<double[]> ColumnFactors { get; }

    /// <summary>The table's entries, as formulas in primitives that must be evaluated in double.</summary>
    public abstract Expr[] Entries(Expr z);

    /// <summary>
    /// Works out one class on the host, laid out as [column, entry]. It may be called from several threads at once.
    /// </summary>
    public abstract void Fill(int lineClass, double stepSize, Span<double> values);
}
