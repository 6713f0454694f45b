using Eifg.Formulas;

namespace Eifg.Backends;

/// <summary>
/// What a table holds: functions of z = τ × symbol, where the symbol is a formula in some factors of the class and some
/// of the column. The host can work them out, or a device that has double.
/// </summary>
internal abstract class TableSource
{
    /// <summary>By class, and then by factor.</summary>
    public abstract IReadOnlyList<double[]> ClassFactors { get; }

    /// <summary>By factor, and then by column.</summary>
    public abstract IReadOnlyList<double[]> ColumnFactors { get; }

    /// <summary>Whether the symbol is a real sum of products of factors, so that every entry is positive.</summary>
    public abstract bool IsRealPolynomial { get; }

    /// <summary>A bound on the size of the symbol and of its terms.</summary>
    public abstract double Bound();

    /// <summary>
    /// The table's entries, as formulas in primitives that must be evaluated in double. Scalar 0 is τ, and the
    /// <see cref="Op.Value"/> leaves are the class's factors and then the column's.
    /// </summary>
    public abstract Expr[] Entries();

    /// <summary>
    /// Works out one class on the host, laid out as [column, entry]. It may be called from several threads at once.
    /// </summary>
    public abstract void Fill(int lineClass, double stepSize, Span<double> values);
}
