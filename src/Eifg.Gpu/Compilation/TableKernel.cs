using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;

namespace Eifg.Gpu.Compilation;

/// <summary>
/// The kernel that fills a table, with a thread for each class and column. It works in double whatever the table's
/// precision, since the φ functions are differences that single would spoil.
/// </summary>
internal sealed class TableKernel : IKernelRecipe, IEquatable<TableKernel>
{
    /// <summary>The factors are those of each class in turn, and then those of each term along the columns.</summary>
    public const int TableView = 0, FactorView = 1, Views = 2;

    public const int Offset = 0, Classes = 1, Columns = 2, Terms = 3, Integers = 4;

    private readonly Precision precision;
    private readonly Expr[] entries;

    public TableKernel(TableSource source, Precision precision)
    {
        var constants = new LiftedConstants(scalars: 1);
        Expr[] formulas = source.Entries(Expr.Value(0));
        Dictionary<Expr, Expr> lifted = constants.Lift(formulas);
        (this.precision, entries) = (precision, [.. formulas.Select(formula => lifted[formula])]);
        Numbers = [0, .. constants.Values];
    }

    /// <summary>A place for the step size, and then the constants.</summary>
    public double[] Numbers { get; }

    public KernelCode Emit(DeviceLimits limits)
    {
        var kernel = new KernelBuilder(
            limits, Precision.Double, [KernelBuilder.RealOf(precision), typeof(double)], Integers, Numbers.Length);
        (MemoryView table, MemoryView factors) = (kernel.View(TableView), kernel.View(FactorView));
        (Value classes, Value columns, Value terms) = (kernel.Long(Classes), kernel.Long(Columns), kernel.Long(Terms));
        Value thread = kernel.GroupIndex * limits.GroupThreads + kernel.Thread;
        Value lineClass = thread / kernel.Int(Columns), column = thread - lineClass * kernel.Int(Columns);
        kernel.If(lineClass < classes, () =>
        {
            Value symbol = kernel.Variable(kernel.Zero);
            kernel.For(terms, 1, term => symbol.Set(
                symbol + factors[lineClass * terms + term] * factors[classes * terms + term * columns + column]));
            Value z = kernel.Number(0) * symbol;
            Dictionary<Expr, Value> values =
                kernel.Evaluate(entries, leaf => leaf.Op == Op.Value ? z : kernel.Number(leaf.Index));
            Value first = kernel.Long(Offset) + lineClass * (entries.Length * columns) + column;
            foreach ((int i, Expr entry) in entries.Index())
                table[first + i * columns] = values[entry];
        });
        return kernel.Finish("phi-table", limits.GroupThreads);
    }

    public bool Equals(TableKernel? other) => precision == other?.precision && entries.SequenceEqual(other.entries);

    public override bool Equals(object? obj) => Equals(obj as TableKernel);

    public override int GetHashCode() => HashCode.Combine(precision, entries.Length);
}
