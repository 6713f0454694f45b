using System.Reflection;
using System.Reflection.Emit;
using Eifg.Kernels;
using ILGPU;

namespace Eifg.Gpu.Emit;

/// <summary>
/// Emits the struct that holds a kernel's arguments. Its fields go from the largest to the smallest, since ILGPU can
/// mistake the padding between them.
/// </summary>
internal sealed class EmittedArguments
{
    // Eifg.Kernels shows its internals to an assembly of this name.
    private const string AssemblyName = "Eifg.Emitted";

    private static readonly ModuleBuilder Module =
        AssemblyBuilder.DefineDynamicAssembly(new AssemblyName(AssemblyName), AssemblyBuilderAccess.Run)
            .DefineDynamicModule(AssemblyName);

    private static int count;

    /// <param name="elements">The type of each view's elements.</param>
    /// <param name="integers">How many integers there are.</param>
    /// <param name="real">The type of the numbers.</param>
    /// <param name="numbers">How many numbers there are.</param>
    public EmittedArguments(IEnumerable<Type> elements, int integers, Type real, int numbers)
    {
        Type = Module.DefineType(
            $"Arguments{Interlocked.Increment(ref count)}",
            TypeAttributes.Public | TypeAttributes.Sealed | TypeAttributes.SequentialLayout,
            typeof(ValueType),
            [typeof(IEmittedArguments)]);
        Views = Define("View", elements.Select(element => typeof(ArrayView<>).MakeGenericType(element)));
        Integers = Define("Integer", Enumerable.Repeat(typeof(long), integers));
        Numbers = Define("Number", Enumerable.Repeat(real, numbers));
        EmitBind();
    }

    public TypeBuilder Type { get; }

    public FieldInfo[] Views { get; }

    public FieldInfo[] Integers { get; }

    public FieldInfo[] Numbers { get; }

    private FieldInfo[] Define(string name, IEnumerable<Type> types) =>
        [.. types.Select((type, i) => Type.DefineField(name + i, type, FieldAttributes.Public))];

    private void EmitBind()
    {
        ILGenerator il = Type.DefineMethod(
            nameof(IEmittedArguments.Bind),
            MethodAttributes.Public | MethodAttributes.Virtual | MethodAttributes.Final | MethodAttributes.NewSlot,
            typeof(void),
            [typeof(object[]), typeof(long[]), typeof(double[])]).GetILGenerator();
        void Copy(FieldInfo[] fields, OpCode pushArray, OpCode loadElement)
        {
            foreach ((int i, FieldInfo field) in fields.Index())
            {
                il.Emit(OpCodes.Ldarg_0);
                il.Emit(pushArray);
                il.Emit(OpCodes.Ldc_I4, i);
                il.Emit(loadElement);
                if (fields == Views)
                    il.Emit(OpCodes.Unbox_Any, field.FieldType);
                else if (field.FieldType == typeof(float))
                    il.Emit(OpCodes.Conv_R4);
                il.Emit(OpCodes.Stfld, field);
            }
        }

        Copy(Views, OpCodes.Ldarg_1, OpCodes.Ldelem_Ref);
        Copy(Integers, OpCodes.Ldarg_2, OpCodes.Ldelem_I8);
        Copy(Numbers, OpCodes.Ldarg_3, OpCodes.Ldelem_R8);
        il.Emit(OpCodes.Ret);
    }
}
