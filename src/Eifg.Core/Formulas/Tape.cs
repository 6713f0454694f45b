namespace Eifg.Formulas;

/// <summary>The values of the leaves that are the same all over the grid.</summary>
internal readonly record struct Uniforms(double Time, double StepSize = 0, double Selector = 0, long Steps = 0);

/// <summary>
/// Evaluates the few formulas that are hoisted out of kernels, in double and without allocating. It is an interpreter,
/// and too slow to run at every node.
/// </summary>
internal sealed class Tape
{
    private const int MostOnStack = 8192;

    private readonly (Expr Node, int[] Args)[] steps;
    private readonly int[] outputs;

    public Tape(IReadOnlyList<Expr> formulas)
    {
        List<Expr> order = formulas.BottomUp();
        var slots = order.Index().ToDictionary(entry => entry.Item, entry => entry.Index);
        steps = [.. order.Select(node => (node, node.Args.Select(arg => slots[arg]).ToArray()))];
        outputs = [.. formulas.Select(formula => slots[formula])];
    }

    /// <summary>The values of a formula in one coordinate.</summary>
    public static double[] Tabulate(Expr formula, double[] coordinates)
    {
        var tape = new Tape([formula]);
        double[] table = new double[coordinates.Length];
        for (int i = 0; i < table.Length; i++)
            tape.Evaluate(table.AsSpan(i, 1), inputs: [coordinates[i], coordinates[i], coordinates[i]]);
        return table;
    }

    /// <param name="results">Takes each formula's value.</param>
    /// <param name="uniforms">The time and the like.</param>
    /// <param name="inputs">The coordinates, or else the values of the <see cref="Op.Value"/> leaves.</param>
    public void Evaluate(Span<double> results, Uniforms uniforms = default, ReadOnlySpan<double> inputs = default)
    {
        // With no state of its own, a tape can serve several threads at once.
        Span<double> values = steps.Length <= MostOnStack ? stackalloc double[steps.Length] : new double[steps.Length];
        for (int i = 0; i < steps.Length; i++)
        {
            (Expr node, int[] args) = steps[i];
            values[i] = node.Op switch
            {
                Op.Constant => node.Number,
                Op.Time => uniforms.Time,
                Op.StepSize => uniforms.StepSize,
                Op.Selector => uniforms.Selector,
                Op.StepDigit => (node.Index == 0 ? uniforms.Steps : uniforms.Steps / Threefry.WholeNumbers)
                    % Threefry.WholeNumbers,
                Op.Word => (uint)node.Index,
                Op.Coordinate or Op.Value => inputs[node.Index],
                Op.IfLess => values[args[values[args[0]] < values[args[1]] ? 2 : 3]],
                _ => Arithmetic.Apply(node.Op, values[args[0]], values[args[^1]]),
            };
        }
        for (int i = 0; i < outputs.Length; i++)
            results[i] = values[outputs[i]];
    }
}
