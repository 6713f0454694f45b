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
    /// <summary>The factors are those of each class in turn, and then each of the others along the columns.</summary>
    public const int TableView = 0, FactorView = 1, Views = 2;

    public const int Offset = 0, Classes = 1, Columns = 2, Integers = 3;

    private readonly Precision precision;
    private readonly Expr[] entries;
    private readonly int factorsOfClass;

    public TableKernel(TableSource source, Precision precision)
    {
        var constants = new LiftedConstants(scalars: 1);
        Expr[] formulas = source.Entries();
        Dictionary<Expr, Expr> lifted = constants.Lift(formulas);
        (this.precision, entries) = (precision, [.. formulas.Select(formula => lifted[formula])]);
        (factorsOfClass, Numbers) = (source.ClassFactors[0].Length, [0, .. constants.Values]);
    }

    /// <summary>A place for the step size, and then the constants.</summary>
    public double[] Numbers { get; }

    public KernelCode Emit(DeviceLimits limits)
    {
        var kernel = new KernelBuilder(
            limits, Precision.Double, [KernelBuilder.RealOf(precision), typeof(double)], Integers, Numbers.Length);
        (MemoryView table, MemoryView factors) = (kernel.View(TableView), kernel.View(FactorView));
        (Value classes, Value columns) = (kernel.Long(Classes), kernel.Long(Columns));
        Value thread = kernel.GroupIndex * limits.GroupThreads + kernel.Thread;
        Value lineClass = thread / kernel.Int(Columns), column = thread - lineClass * kernel.Int(Columns);
        kernel.If(lineClass < classes, () =>
        {
            Value Factor(int i) => i < factorsOfClass
                ? factors[lineClass.AsLong() * factorsOfClass + i]
                : factors[classes * factorsOfClass + (i - factorsOfClass) * columns + column];
            Dictionary<Expr, Value> values =
                kernel.Evaluate(entries, leaf => leaf.Op == Op.Value ? Factor(leaf.Index) : kernel.Number(leaf.Index));
            Value first = kernel.Long(Offset) + lineClass * (entries.Length * columns) + column;
            foreach ((int i, Expr entry) in entries.Index())
                table[first + i * columns] = values[entry];
        });
        return kernel.Finish("phi-table", limits.GroupThreads);
    }

    public bool Equals(TableKernel? other) =>
        precision == other?.precision && factorsOfClass == other.factorsOfClass && entries.SequenceEqual(other.entries);

    public override bool Equals(object? obj) => Equals(obj as TableKernel);

    public override int GetHashCode() => HashCode.Combine(precision, entries.Length);
}
