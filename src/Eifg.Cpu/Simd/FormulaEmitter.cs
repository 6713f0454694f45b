using System.Diagnostics;
using System.Reflection;
using System.Reflection.Emit;
using Eifg.Formulas;

namespace Eifg.Cpu.Simd;

/// <summary>
/// Turns formulas of primitives into vector instructions. It can interleave several copies of a formula, each with its
/// own inputs, so that a long chain of dependent instructions does not leave the processor idle.
/// </summary>
internal sealed class FormulaEmitter(VectorBlock block, Func<Expr, int, Vec> leafOfCopy, int copies = 1)
{
    private readonly Dictionary<Expr, Vec[]> done = [];

    /// <summary>
    /// Whether to emit a - b as the fused a - 1·b. The result has the same bits, but it runs on the processor's
    /// multiply units, which helps when the add units are the bottleneck.
    /// </summary>
    public bool SubtractsByMultiplying { get; init; }

    private InstructionSet Integers => block.Instructions.Integers;

    private InstructionSet Words => block.Instructions.Words;

    private int FractionBits => block.Lanes.IsDouble ? 52 : 23;

    // Adding a small integer n to this number leaves the biased exponent of 2^n in the low bits of the sum.
    private double ExponentCarrier => (1L << FractionBits) + (block.Lanes.IsDouble ? 1023 : 127);

    /// <summary>The formula's value in each copy.</summary>
    public Vec[] Emit(Expr formula)
    {
        foreach (Expr node in formula.BottomUp(done.ContainsKey).Where(node => !done.ContainsKey(node)))
        {
            // Copies that have the same inputs share the result.
            bool isShared = node.Args.Length > 0 && node.Args.All(arg => done[arg].All(each => each == done[arg][0]));
            done[node] = isShared
                ? [.. Enumerable.Repeat(Translate(node, 0), copies)]
                : [.. Enumerable.Range(0, copies).Select(copy => Translate(node, copy))];
        }
        return done[formula];
    }

    // Several copies leave no registers to spare, so a constant is then loaded from memory, once for all of them.
    private Vec Number(double value) => copies > 1 ? block.Literal(value) : block.Constant(value);

    private Vec MultiplyAdd(Vec a, Vec b, Vec c) => Fused("Add", a, b, c) ?? block.Call("MultiplyAddEstimate", a, b, c);

    private Vec Translate(Expr node, int copy)
    {
        Vec[] x = [.. node.Args.Select(arg => done[arg][copy])];
        Vec Factor(int term, int factor) => done[node.Args[term].Args[factor]][copy];
        bool IsProduct(int term) => node.Args[term].Op == Op.Multiply;

        return node.Op switch
        {
            Op.Constant => Number(node.Number),
            Op.Word => FromBits((uint)node.Index),
            _ when x.Length == 0 => leafOfCopy(node, copy),
            Op.Add when IsProduct(1) => MultiplyAdd(Factor(1, 0), Factor(1, 1), x[0]),
            Op.Add when IsProduct(0) => MultiplyAdd(Factor(0, 0), Factor(0, 1), x[1]),
            Op.Subtract when IsProduct(1) =>
                Fused("AddNegated", Factor(1, 0), Factor(1, 1), x[0]) ?? block.Call("Subtract", x),
            Op.Subtract when IsProduct(0) =>
                Fused("Subtract", Factor(0, 0), Factor(0, 1), x[1]) ?? block.Call("Subtract", x),
            Op.Subtract when SubtractsByMultiplying =>
                Fused("AddNegated", Number(1), x[1], x[0]) ?? block.Call("Subtract", x),
            Op.Add or Op.Subtract or Op.Multiply or Op.Divide or Op.Negate or Op.Abs or Op.Sqrt or Op.Floor =>
                block.Call(node.Op.ToString(), x),
            Op.IfLess => IfLess(x),
            Op.Exponent => block.Call(
                "Subtract",
                block.Call("BitwiseOr", Shift("ShiftRightLogical", Centred(x[0])), Number(1L << FractionBits)),
                Number(ExponentCarrier)),
            Op.Mantissa => AddBits(
                block.Call("BitwiseAnd", Centred(x[0]), FromBits((1L << FractionBits) - 1)), Number(Math.Sqrt(0.5))),
            Op.PowerOfTwo => Shift("ShiftLeft", block.Call("Add", x[0], Number(ExponentCarrier))),

            // Adding 2^FractionBits to a whole number leaves that number in the low bits of the sum.
            Op.ToWord => LowBits(block.Call("Add", x[0], Number(1L << FractionBits))),
            Op.FromWord => block.Call(
                "Subtract",
                block.Call("BitwiseOr", LowBits(x[0]), Number(1L << FractionBits)),
                Number(1L << FractionBits)),
            Op.AddWords => OnIntegers(Words, Words.Portable("Add", 2), x),
            Op.XorWords => block.Call("Xor", x),
            Op.RotateWord => block.Call(
                "BitwiseOr",
                OnIntegers(Words, Words.Shift("ShiftLeft"), [x[0]], node.Args[1].Index),
                OnIntegers(Words, Words.Shift("ShiftRightLogical"), [x[0]], 32 - node.Args[1].Index)),
            _ => throw new UnreachableException($"{node.Op} is not a primitive."),
        };
    }

    private Vec? Fused(string then, params Vec[] args) =>
        block.Instructions.FusedMultiply(then) is MethodInfo fused ? block.Call(fused, args) : null;

    // The comparison and the selection form one Vec, so that the JIT can keep the comparison in a mask register.
    private Vec IfLess(Vec[] x) => block.Add(x, () =>
    {
        block.Push(x[0]);
        block.Push(x[1]);
        block.IL.Emit(OpCodes.Call, block.Instructions.Portable("LessThan", 2));
        block.Push(x[2]);
        block.Push(x[3]);
        block.IL.Emit(OpCodes.Call, block.Instructions.Portable("ConditionalSelect", 3));
    });

    // Adds an offset to the bits of x, so that its exponent field increases at √2 instead of at 2.
    private Vec Centred(Vec x) => AddBits(x, FromBits(Bits(1) - Bits(Math.Sqrt(0.5))));

    private long Bits(double value) =>
        block.Lanes.IsDouble ? BitConverter.DoubleToInt64Bits(value) : BitConverter.SingleToInt32Bits((float)value);

    private Vec FromBits(long bits) =>
        Number(block.Lanes.IsDouble ? BitConverter.Int64BitsToDouble(bits) : BitConverter.Int32BitsToSingle((int)bits));

    private Vec LowBits(Vec x) => block.Call("BitwiseAnd", x, FromBits(Threefry.WholeNumbers - 1));

    private Vec AddBits(Vec a, Vec b) => OnIntegers(Integers, Integers.Portable("Add", 2), [a, b]);

    private Vec Shift(string direction, Vec x) => OnIntegers(Integers, Integers.Shift(direction), [x], FractionBits);

    private Vec OnIntegers(
        InstructionSet integers, MethodInfo method, Vec[] args, int? count = null) => block.Add(args, () =>
    {
        InstructionSet reals = block.Instructions;
        foreach (Vec arg in args)
        {
            block.Push(arg);
            block.IL.Emit(OpCodes.Call, reals.ReinterpretAs(integers));
        }
        if (count is int bits)
            block.IL.Emit(OpCodes.Ldc_I4, bits);
        block.IL.Emit(OpCodes.Call, method);
        block.IL.Emit(OpCodes.Call, integers.ReinterpretAs(reals));
    });
}
