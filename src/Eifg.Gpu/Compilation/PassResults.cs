using Eifg.Backends;
using Eifg.Gpu.Emit;
using Eifg.Kernels;

namespace Eifg.Gpu.Compilation;

/// <summary>Emits one thread's part of a pass's reductions, and its flags for values that are not finite.</summary>
internal sealed class PassResults(KernelBuilder kernel, PassProgram program, Type totalType, int groupThreads)
{
    private readonly Value[] flags = [.. Enumerable.Range(0, program.Flags).Select(_ => kernel.Variable(0))];

    private readonly Value[] totals =
    [
        .. program.ReductionKinds.Select(kind => kind == ReductionKind.Sum ? 0 : double.PositiveInfinity)
            .Select(start => kernel.Variable(Value.Constant(totalType, start))),
    ];

    public void Accumulate(int reduction, Value term)
    {
        (ReductionKind kind, Value total) = (program.ReductionKinds[reduction], totals[reduction]);
        Value value = kind == ReductionKind.Max ? -term.As(totalType) : term.As(totalType);
        total.Set(kind == ReductionKind.Sum ? value + total : kernel.Select(value < total, value, total));
    }

    public void Guard(int flag, Value value) =>
        flags[flag].Set(kernel.Select(kernel.Primitive(nameof(Primitives.IsFinite), value), flags[flag], 1));

    public void WriteTotals()
    {
        Value group = kernel.Member * kernel.Long((int)PassInteger.Groups) + kernel.GroupIndex;
        Value thread = group * groupThreads + kernel.Thread, threads = kernel.Long((int)PassInteger.Threads);
        MemoryView partials = kernel.View((int)PassView.Partials);
        foreach ((int reduction, Value total) in totals.Index())
            partials[program.RowOf(reduction) * threads + thread] = total;
    }

    /// <summary>Raising a flag needs no atomics, because every thread writes the same number.</summary>
    public void WriteFlags()
    {
        MemoryView faults = kernel.View((int)PassView.Faults);
        foreach ((int i, Value flag) in flags.Index())
            kernel.If(flag > 0, () => faults[kernel.Int((int)PassInteger.FirstFault) + i] = 1);
    }
}
