using System.Reflection.Emit;
using ILGPU;

namespace Eifg.Gpu.Emit;

/// <summary>An array in global or shared memory, in a kernel that is being emitted.</summary>
internal sealed class MemoryView(ILGenerator il, Value view)
{
    private readonly Type element = view.Type.GetGenericArguments()[0];

    public Value this[Value index]
    {
        get
        {
            PushAddress(index);
            il.Emit(OpCodes.Ldobj, element);
            return Value.Pop(il, element);
        }

        set
        {
            Value converted = value.As(element);
            PushAddress(index);
            converted.Push(il);
            il.Emit(OpCodes.Stobj, element);
        }
    }

    /// <summary>Reads an element of an array of complex numbers, in one access.</summary>
    public ComplexValue Load(Value index)
    {
        Value pair = this[index];
        Value Part(string name)
        {
            pair.Push(il);
            il.Emit(OpCodes.Ldfld, element.GetField(name)!);
            return Value.Pop(il, element.GetGenericArguments()[0]);
        }

        return new ComplexValue(Part(nameof(ComplexValue.Re)), Part(nameof(ComplexValue.Im)));
    }

    public void Store(Value index, ComplexValue value)
    {
        PushAddress(index);
        value.Re.Push(il);
        value.Im.Push(il);
        il.Emit(OpCodes.Newobj, element.GetConstructors().Single());
        il.Emit(OpCodes.Stobj, element);
    }

    private void PushAddress(Value index)
    {
        view.PushAddress();
        index.Push(il);
        il.Emit(OpCodes.Call, typeof(ArrayView<>).MakeGenericType(element).GetMethod("get_Item", [index.Type])!);
    }
}
