namespace Eifg.Formulas;

/// <summary>
/// The counter-based generator Threefry-4x32-20 of Salmon, Moraes, Dror and Shaw (2011), as a formula. It needs only
/// sums, rotations and exclusive ors of words, which every SIMD unit and GPU has. A change here would change every
/// user's runs with noise.
/// </summary>
internal static class Threefry
{
    /// <summary>Whole numbers below this pass between words and either precision exactly.</summary>
    public const int WholeNumbers = 1 << 23;

    private const int Rounds = 20, RoundsBetweenKeys = 4;
    private const uint KeyParity = 0x1BD11BDA;

    private static readonly (uint First, uint Second)[] Rotations =
        [(10, 26), (11, 21), (13, 27), (23, 5), (6, 20), (17, 11), (25, 10), (18, 20)];

    /// <summary>Four random words, from a counter and a key of four words each.</summary>
    public static Expr[] Block(Expr[] counter, Expr[] key)
    {
        Expr[] keys = [.. key, key.Aggregate(Expr.Word(KeyParity), Xor)], x = [.. counter.Zip(key, Add)];
        void Mix(int a, int b, uint bits)
        {
            x[a] = Add(x[a], x[b]);
            x[b] = Xor(Rotate(x[b], bits), x[a]);
        }

        for (int round = 0; round < Rounds; round++)
        {
            (uint first, uint second) = Rotations[round % Rotations.Length];
            Mix(0, round % 2 == 0 ? 1 : 3, first);
            Mix(2, round % 2 == 0 ? 3 : 1, second);
            if (Math.DivRem(round + 1, RoundsBetweenKeys) is (int injection, 0))
            {
                x = [.. x.Select((word, i) => Add(word, keys[(injection + i) % keys.Length]))];
                x[3] = Add(x[3], Expr.Word((uint)injection));
            }
        }

        return x;
    }

    public static Expr Xor(Expr a, Expr b) => Expr.Unfolded(Op.XorWords, a, b);

    public static Expr Rotate(Expr word, uint bits) => Expr.Unfolded(Op.RotateWord, word, Expr.Word(bits));

    private static Expr Add(Expr a, Expr b) => Expr.Unfolded(Op.AddWords, a, b);
}
