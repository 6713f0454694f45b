using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.Intrinsics;
using System.Runtime.Intrinsics.X86;

namespace Eifg.Cpu.Simd;

/// <summary>
/// Finds the intrinsics for one vector type by name, so that the same code serves every vector width.
/// </summary>
internal sealed class InstructionSet
{
    private static readonly ConcurrentDictionary<(int, Type), InstructionSet> Sets = new();

    private readonly ConcurrentDictionary<(Type, string), MethodInfo> found = new();
    private readonly int bytes;
    private readonly Type portable;

    private InstructionSet(int bytes, Type number)
    {
        (this.bytes, Number) = (bytes, number);
        (portable, Type generic) = bytes switch
        {
            64 => (typeof(Vector512), typeof(Vector512<>)),
            32 => (typeof(Vector256), typeof(Vector256<>)),
            _ => (typeof(Vector128), typeof(Vector128<>)),
        };
        Vector = generic.MakeGenericType(number);
    }

    public Type Number { get; }

    public Type Vector { get; }

    /// <summary>The instructions for vectors of integers of the same size as these numbers.</summary>
    public InstructionSet Integers => Of(bytes, Number == typeof(double) ? typeof(long) : typeof(int));

    /// <summary>The instructions for 32-bit words. In a vector of doubles, each lane's lower half holds one.</summary>
    public InstructionSet Words => Of(bytes, typeof(int));

    public InstructionSet Doubles => Of(bytes, typeof(double));

    public MethodInfo Broadcast => Find(portable, "Create", Number);

    public static InstructionSet Of(Lanes lanes) =>
        Of(lanes.VectorBytes, lanes.IsDouble ? typeof(double) : typeof(float));

    /// <summary>
    /// Finds a function that is available on every processor, by its name and its number of vector arguments.
    /// </summary>
    public MethodInfo Portable(string name, int arity) => Find(portable, name, [.. Enumerable.Repeat(Vector, arity)]);

    public MethodInfo Shift(string name) => Find(portable, name, Vector, typeof(int));

    public MethodInfo ReinterpretAs(InstructionSet other) =>
        portable.GetMethod("As")!.MakeGenericMethod(Number, other.Number);

    /// <summary>
    /// Finds the fused multiply that ends in "Add", "Subtract" or "AddNegated". Returns null if the processor has no
    /// such x86 instruction.
    /// </summary>
    public MethodInfo? FusedMultiply(string then) =>
        bytes == 64 ? Find(typeof(Avx512F), "FusedMultiply" + then, Vector, Vector, Vector)
        : Fma.IsSupported ? Find(typeof(Fma), "Multiply" + then, Vector, Vector, Vector)
        : null;

    /// <summary>Interleaves the low, or high, halves of two vectors within each 128 bits.</summary>
    public MethodInfo Zip(bool high) =>
        Find(
            bytes == 64 ? typeof(Avx512F) : bytes == 32 ? typeof(Avx) : typeof(Unpack128),
            high ? "UnpackHigh" : "UnpackLow",
            Vector,
            Vector);

    /// <summary>
    /// The shuffle that takes the even, or odd, 128-bit parts of two vectors, and the control byte to pass to it.
    /// </summary>
    public (MethodInfo Method, int Control) UnzipParts(bool odd) => bytes == 64
        ? (Find(typeof(Avx512F), "Shuffle4x128", Vector, Vector, typeof(byte)), odd ? 0xDD : 0x88)
        : (Find(typeof(Avx), "Permute2x128", Vector, Vector, typeof(byte)), odd ? 0x31 : 0x20);

    private static InstructionSet Of(int bytes, Type number) =>
        Sets.GetOrAdd((bytes, number), key => new InstructionSet(key.Item1, key.Item2));

    private MethodInfo Find(Type owner, string name, params Type[] parameters) => found.GetOrAdd((owner, name), _ =>
        owner.GetMember(name, BindingFlags.Public | BindingFlags.Static).Cast<MethodInfo>()
            .OrderBy(method => method.IsGenericMethodDefinition)
            .Select(method => method.IsGenericMethodDefinition ? method.MakeGenericMethod(Number) : method)
            .First(
                method =>
                    method.GetParameters().Select(parameter => parameter.ParameterType).SequenceEqual(parameters)));
}
