namespace Eifg.Formulas;

/// <summary>
/// Proves from its form that a symbol is even. Some even symbols, such as |k + 1| + |k - 1|, elude it.
/// </summary>
internal static class Symmetry
{
    private const int Even = 1, Odd = -1, Unknown = 0;

    /// <summary>Whether a symbol stays the same when any one wave number changes its sign.</summary>
    public static bool IsEvenAlongEachAxis(Expr symbol) =>
        Enumerable.Range(0, 3).All(axis => symbol.Reduce<int>((node, args) => Parity(node, args, axis)) == Even);

    private static int Parity(Expr node, int[] args, int axis) => node.Op switch
    {
        Op.Wavenumber => node.Index == axis ? Odd : Even,
        _ when args.All(parity => parity == Even) => Even,
        Op.Multiply or Op.Divide => args[0] * args[1],
        Op.Add or Op.Subtract => args[0] == args[1] ? args[0] : Unknown,
        Op.Abs or Op.Cos or Op.Cosh or Op.Sech => args[0] * args[0],
        Op.Negate or Op.Sin or Op.Tan or Op.Sinh or Op.Tanh or Op.Atan or Op.Erf => args[0],
        _ => Unknown,
    };
}
