using Eifg.Formulas;

namespace Eifg.Gpu.Emit;

/// <summary>
/// Replaces the constants of formulas by run-time inputs, which are numbered after the scalars. They are hidden from
/// ILGPU because it regroups their sums and products, and changes the result of comparing one with a NaN.
/// </summary>
internal sealed class LiftedConstants(int scalars)
{
    private readonly List<double> values = [];
    private readonly Dictionary<Expr, Expr> inputs = [];

    public IReadOnlyList<double> Values => values;

    /// <summary>Returns what each sub-formula becomes.</summary>
    /// <param name="formulas">The formulas.</param>
    /// <param name="isZero">Picks leaves to treat as the constant 0.</param>
    public Dictionary<Expr, Expr> Lift(IEnumerable<Expr> formulas, Func<Expr, bool>? isZero = null)
    {
        Dictionary<Expr, Expr> lifted = [];
        foreach (Expr node in formulas.BottomUp())
        {
            lifted[node] = node.IsConstant ? InputFor(node)
                : isZero?.Invoke(node) == true ? InputFor(0)
                : node.With([.. node.Args.Select(argument => lifted[argument])]);
        }
        return lifted;
    }

    /// <summary>An input of its own, which no equal constant shares.</summary>
    public Expr Add(double value)
    {
        values.Add(value);
        return Expr.Scalar(scalars + values.Count - 1);
    }

    private Expr InputFor(Expr constant) =>
        inputs.TryGetValue(constant, out Expr? input) ? input : inputs[constant] = Add(constant.Number);
}
