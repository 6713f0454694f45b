using Eifg.Formulas;
using Eifg.Kernels;

namespace Eifg.Gpu.Emit;

/// <summary>Writes formulas as straight-line code, each distinct sub-formula once.</summary>
internal static class FormulaEmitter
{
    /// <summary>Returns the value of each sub-formula.</summary>
    /// <param name="kernel">Where to write.</param>
    /// <param name="formulas">The formulas, which may contain only leaves and primitives.</param>
    /// <param name="leaf">Gives the value of a leaf that is not a constant.</param>
    public static Dictionary<Expr, Value> Evaluate(
        this KernelBuilder kernel, IEnumerable<Expr> formulas, Func<Expr, Value> leaf)
    {
        Dictionary<Expr, Value> values = [];
        foreach (Expr node in formulas.BottomUp())
        {
            Value[] x = [.. node.Args.Select(argument => values[argument])];
            values[node] = node.Op switch
            {
                Op.Constant => Value.Constant(kernel.Real, node.Number),
                Op.Word => node.Index,
                _ when x.Length == 0 => leaf(node),
                Op.Add => x[0] + x[1],
                Op.Subtract => x[0] - x[1],
                Op.Multiply => x[0] * x[1],
                Op.Divide => x[0] / x[1],
                Op.Negate => -x[0],

                // A comparison only selects, because ILGPU may invert a branch in a way that is wrong for a NaN.
                Op.IfLess => kernel.Select(x[0] < x[1], x[2], x[3]),
                Op.ToWord => x[0].As(typeof(int)),
                Op.FromWord => kernel.Primitive(nameof(Primitives.FromWord), x).As(kernel.Real),
                _ => kernel.Primitive(node.Op.ToString(), x),
            };
        }
        return values;
    }

    /// <summary>Replaces a few values by their forward transform.</summary>
    public static void Butterfly(this KernelBuilder kernel, Span<ComplexValue> x)
    {
        ComplexValue[] inputs = [.. x];
        ComplexExpr[] outputs =
            Backends.Butterfly.Transform([.. Enumerable.Range(0, x.Length).Select(ComplexExpr.Value)], -1);
        Dictionary<Expr, Value> values = kernel.Evaluate(
            outputs.SelectMany(output => (Expr[])[output.Re, output.Im]),
            leaf => leaf.Part == 0 ? inputs[leaf.Index].Re : inputs[leaf.Index].Im);
        for (int q = 0; q < x.Length; q++)
            x[q] = new ComplexValue(values[outputs[q].Re], values[outputs[q].Im]);
    }

    public static Value Primitive(this KernelBuilder kernel, string name, params Value[] x) => kernel.Call(
        typeof(Primitives).GetMethod(name, [.. x.Select(each => each.Type)])
            ?? throw new ArgumentException($"{name} is not a primitive.", nameof(name)),
        x);
}
