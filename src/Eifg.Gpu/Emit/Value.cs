using System.Reflection.Emit;
using Eifg.Kernels;

namespace Eifg.Gpu.Emit;

/// <summary>
/// A number in a kernel that is being emitted: a local variable, or a constant. Each operator writes its instruction,
/// so that index arithmetic reads as it would in the kernel. Integers are never negative. A sum with a
/// product becomes a fused multiply-add, by a rule that looks at nothing else, so that like code rounds alike in every
/// kernel.
/// </summary>
internal sealed class Value
{
    private readonly ILGenerator? il;
    private readonly LocalBuilder? local;
    private readonly double constant;
    private (Value Left, Value Right)? factors;

    private Value(Type type, double constant) => (Type, this.constant) = (type, constant);

    private Value(ILGenerator il, Type type) => (this.il, Type, local) = (il, type, il.DeclareLocal(type));

    public Type Type { get; }

    private bool IsInteger => Type == typeof(int) || Type == typeof(long);

    public static implicit operator Value(int number) => new(typeof(int), number);

    public static Value operator +(Value a, Value b) =>
        a.IsWhole(0) ? b
        : b.IsWhole(0) ? a
        : a.factors is var (p, q) ? Fma(p, q, b)
        : b.factors is var (r, s) ? Fma(r, s, a)
        : Apply(OpCodes.Add, a, b, (x, y) => x + y);

    public static Value operator -(Value a, Value b) =>
        b.IsWhole(0) ? a
        : a.factors is var (p, q) ? Fma(p, q, -b)
        : b.factors is var (r, s) ? Fma(-r, s, a)
        : Apply(OpCodes.Sub, a, b, (x, y) => x - y);

    public static Value operator *(Value a, Value b)
    {
        if (a.IsWhole(0) || b.IsWhole(1))
            return a;
        if (b.IsWhole(0) || a.IsWhole(1))
            return b;
        Value product = Apply(OpCodes.Mul, a, b, (x, y) => x * y);
        product.factors = product.IsInteger || product.il is null ? null : (a, b);
        return product;
    }

    public static Value operator /(Value a, Value b) =>
        b.IsWhole(1) ? a
        : b.IsPowerOfTwo ? Apply(OpCodes.Shr, a, int.Log2((int)b.constant), (x, y) => (int)x >> (int)y)
        : Apply(OpCodes.Div, a, b, (x, y) => a.IsInteger ? Math.Floor(x / y) : x / y);

    public static Value operator %(Value a, Value b) =>
        b.IsWhole(1) ? 0
        : b.IsPowerOfTwo ? Apply(OpCodes.And, a, b - 1, (x, y) => (int)x & (int)y)
        : a - a / b * b;

    public static Value operator -(Value a) =>
        a.il is null ? Constant(a.Type, -a.constant) : Compute(a.il, a.Type, OpCodes.Neg, a);

    public static Value operator <(Value a, Value b) => Compare(OpCodes.Clt, a, b);

    public static Value operator >(Value a, Value b) => b < a;

    public static Value Constant(Type type, double number) => new(type, number);

    /// <summary>Takes the top of the stack into a new variable.</summary>
    public static Value Pop(ILGenerator il, Type type)
    {
        var value = new Value(il, type);
        il.Emit(OpCodes.Stloc, value.local!);
        return value;
    }

    /// <summary>Both conditions, where null stands for one that always holds.</summary>
    public static Value? And(Value? a, Value? b) =>
        a is null || b is null ? a ?? b : Compute(a.il!, typeof(bool), OpCodes.And, a, b);

    public Value IsSame(Value other) => Compare(OpCodes.Ceq, this, other);

    public Value As(Type type) =>
        type == Type ? this
        : il is null ? Constant(type, constant)
        : Compute(
            il,
            type,
            type == typeof(int) ? OpCodes.Conv_I4 : type == typeof(long) ? OpCodes.Conv_I8
            : type == typeof(float) ? OpCodes.Conv_R4 : OpCodes.Conv_R8,
            this);

    public Value AsLong() => As(typeof(long));

    /// <summary>Overwrites this variable.</summary>
    public void Set(Value value)
    {
        value.As(Type).Push(il!);

        // Where one variable takes another's value from before a loop's turn, ILGPU's OpenCL C goes on reading that old
        // value afterwards. A copy hides the link. Integers only ever take values that have just been worked out.
        if (!IsInteger)
            il!.Emit(OpCodes.Call, typeof(Primitives).GetMethod(nameof(Primitives.Copy), [Type])!);
        il!.Emit(OpCodes.Stloc, local!);
    }

    public void Push(ILGenerator to)
    {
        if (local is not null)
            to.Emit(OpCodes.Ldloc, local);
        else if (Type == typeof(double))
            to.Emit(OpCodes.Ldc_R8, constant);
        else if (Type == typeof(float))
            to.Emit(OpCodes.Ldc_R4, (float)constant);
        else if (Type == typeof(long))
            to.Emit(OpCodes.Ldc_I8, (long)constant);
        else
            to.Emit(OpCodes.Ldc_I4, (int)constant);
    }

    public void PushAddress() => il!.Emit(OpCodes.Ldloca, local!);

    private bool IsPowerOfTwo => il is null && Type == typeof(int) && int.IsPow2((int)constant);

    private bool IsWhole(int number) => il is null && IsInteger && constant == number;

    private static Value Apply(OpCode code, Value a, Value b, Func<double, double, double> onHost)
    {
        Type type = a.Type == typeof(int) ? b.Type : a.Type;
        return (a.il ?? b.il) is ILGenerator il
            ? Compute(il, type, code, a.As(type), code == OpCodes.Shr ? b : b.As(type))
            : Constant(type, onHost(a.constant, b.constant));
    }

    private static Value Fma(Value a, Value b, Value c)
    {
        ILGenerator il = (a.il ?? b.il)!;
        foreach (Value operand in (Value[])[a, b, c])
            operand.Push(il);
        il.Emit(OpCodes.Call, typeof(Primitives).GetMethod(nameof(Primitives.Fma), [a.Type, a.Type, a.Type])!);
        return Pop(il, a.Type);
    }

    private static Value Compare(OpCode code, Value a, Value b)
    {
        Type type = a.Type == typeof(int) ? b.Type : a.Type;
        return Compute((a.il ?? b.il)!, typeof(bool), code, a.As(type), b.As(type));
    }

    private static Value Compute(ILGenerator il, Type type, OpCode code, params ReadOnlySpan<Value> operands)
    {
        foreach (Value operand in operands)
            operand.Push(il);
        il.Emit(code);
        return Pop(il, type);
    }
}

/// <summary>A complex number in a kernel that is being emitted.</summary>
internal sealed record ComplexValue(Value Re, Value Im)
{
    /// <summary>With its parts exchanged before and after, a forward transform is the inverse one.</summary>
    public ComplexValue Swapped => new(Im, Re);

    public static ComplexValue operator *(ComplexValue a, ComplexValue b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);
}
