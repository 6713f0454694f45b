using System.Reflection;
using Eifg.Kernels;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;

namespace Eifg.Gpu.Devices;

/// <summary>Teaches ILGPU to write the <see cref="Primitives"/> Fma and Copy as one instruction each.</summary>
internal static class Intrinsics
{
    public static void Register(Context.Builder context)
    {
        const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
        IntrinsicImplementationManager intrinsics = context.GetIntrinsicManager();
        foreach (MethodInfo method in typeof(Primitives).GetMethods())
        {
            if (method.Name is not (nameof(Primitives.Fma) or nameof(Primitives.Copy)))
                continue;
            intrinsics.RegisterMethod(method, new CLIntrinsic(((CLIntrinsic.Handler)WriteOpenCL).Method, Mode));
            intrinsics.RegisterMethod(method, new PTXIntrinsic(((PTXIntrinsic.Handler)WritePtx).Method, Mode));
        }
    }

    private static bool IsFma(Value call) => call.Count == 3;

    // A copy is its operand in brackets.
    private static void WriteOpenCL(CLBackend _, CLCodeGenerator code, Value call)
    {
        using CLCodeGenerator.StatementEmitter statement =
            code.BeginStatement(code.Allocate(call), IsFma(call) ? "fma" : "");
        statement.BeginArguments();
        foreach (Value operand in call.Nodes)
            statement.AppendArgument(code.Load(operand));
        statement.EndArguments();
    }

    private static void WritePtx(PTXBackend _, PTXCodeGenerator code, Value call)
    {
        List<PTXCodeGenerator.PrimitiveRegister> operands = [];
        foreach (Value operand in call.Nodes)
            operands.Add(code.LoadPrimitive(operand));
        PTXCodeGenerator.HardwareRegister result = code.AllocateHardware(call);
        using PTXCodeGenerator.CommandEmitter command = code.BeginCommand(
            (IsFma(call) ? "fma.rn" : "mov") + (call.BasicValueType == BasicValueType.Float64 ? ".f64" : ".f32"));
        command.AppendArgument(result);
        foreach (PTXCodeGenerator.PrimitiveRegister operand in operands)
            command.AppendArgument(operand);
    }
}
