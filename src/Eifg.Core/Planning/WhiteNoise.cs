using System.IO.Hashing;
using System.Text;
using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// Writes an <see cref="Op.Noise"/> leaf in primitives, so that each backend draws it where it is used. The number
/// depends on the seed, the field's name, the draw, the member, the step and the node's indices, and on nothing else.
/// A change here would change every user's runs with noise.
/// </summary>
internal static class WhiteNoise
{
    private const int Base = Threefry.WholeNumbers, BaseBits = 23;

    public static Expr Expand(Expr formula, Model model) =>
        formula.Replace(node => node.Op == Op.Noise, leaf => Normal(leaf, model));

    // By Box and Muller's method. The radius takes 46 bits, so the tails reach to 8 standard deviations.
    private static Expr Normal(Expr leaf, Model model)
    {
        ulong stream =
            XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(model.Fields[leaf.Index].Name), model.Problem.Solver.Seed);
        Expr member = leaf.Family == Expr.NoFamily ? 0 : Expr.Member(leaf.Family);
        Expr[] words = Threefry.Block(
            counter:
            [
                .. Enumerable.Range(0, 3).Select(axis => NodeIndex(model, axis)),
                Threefry.Xor(Word(member), Expr.Word((uint)leaf.Part << BaseBits)),
            ],
            key: [Word(stream % Base), Word(stream / Base % Base), Word(Expr.StepDigit(0)), Word(Expr.StepDigit(1))]);
        Expr Digit(int word) => Expr.Call(Op.FromWord, words[word]);
        Expr uniform = 1.0 / Base * (Digit(0) + 1.0 / Base * (Digit(1) + 0.5));
        return Expr.Call(Op.Sqrt, -2 * Expr.Call(Op.Log, uniform)) * Expr.Call(Op.Cos, 2 * Math.PI / Base * Digit(2));
    }

    private static Expr NodeIndex(Model model, int axis)
    {
        if (axis >= model.Grid.Dimensions)
            return Expr.Word(0);
        Expr index = model.Grid.Axes[axis].NodeAt(Expr.Coordinate(axis)), high = Expr.Call(Op.Floor, index / Base);
        return model.Grid.Points[axis] <= Base
            ? Word(index)
            : Threefry.Xor(Word(index - Base * high), Threefry.Rotate(Word(high), BaseBits));
    }

    private static Expr Word(Expr number) => Expr.Unfolded(Op.ToWord, number);
}
