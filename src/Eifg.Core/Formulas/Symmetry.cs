namespace Eifg.Formulas;

/// <summary>What a reflection does to a formula. As a number, it is the factor that the formula gains.</summary>
internal enum Parity
{
    Odd = -1,
    Unknown = 0,
    Even = 1,
}

/// <summary>Proves a formula's parity from its form. That of some, such as |k + 1| + |k - 1|, eludes it.</summary>
internal static class Symmetry
{
    /// <summary>Whether a symbol stays the same when any one wave number changes its sign.</summary>
    public static bool IsEvenAlongEachAxis(Expr symbol) => Enumerable.Range(0, 3).All(axis => IsEven(symbol, axis));

    public static bool IsEven(Expr symbol, int axis) => Parity.Even == symbol.Reduce<Parity>(
        (node, args) => node.Op == Op.Wavenumber && node.Index == axis ? Parity.Odd : Of(node, args));

    /// <summary>The parity of one operation, given those of its arguments.</summary>
    public static Parity Of(Expr node, Parity[] args) => node.Op switch
    {
        _ when args.All(parity => parity == Parity.Even) => Parity.Even,
        Op.Multiply or Op.Divide => Product(args[0], args[1]),
        Op.Add or Op.Subtract => args[0] == args[1] ? args[0] : Parity.Unknown,
        Op.Abs or Op.Cos or Op.Cosh or Op.Sech => Product(args[0], args[0]),
        Op.Negate or Op.Sin or Op.Tan or Op.Sinh or Op.Tanh or Op.Atan or Op.Erf or Op.Sum or Op.Partners => args[0],
        _ => Parity.Unknown,
    };

    private static Parity Product(Parity a, Parity b) => (Parity)((int)a * (int)b);
}
