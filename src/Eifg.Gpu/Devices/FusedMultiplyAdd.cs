using System.Reflection;
using Eifg.Kernels;
using ILGPU;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.IR;
using ILGPU.IR.Intrinsics;

namespace Eifg.Gpu.Devices;

/// <summary>Teaches ILGPU to write <see cref="Primitives"/>' Fma as one instruction.</summary>
internal static class FusedMultiplyAdd
{
    public static void Register(Context.Builder context)
    {
        IntrinsicImplementationManager intrinsics = context.GetIntrinsicManager();
        foreach (MethodInfo fma
            in typeof(Primitives).GetMethods().Where(method => method.Name == nameof(Primitives.Fma)))
        {
            const IntrinsicImplementationMode Mode = IntrinsicImplementationMode.GenerateCode;
            intrinsics.RegisterMethod(fma, new CLIntrinsic(((CLIntrinsic.Handler)WriteOpenCL).Method, Mode));
            intrinsics.RegisterMethod(fma, new PTXIntrinsic(((PTXIntrinsic.Handler)WritePtx).Method, Mode));
        }
    }

    private static void WriteOpenCL(CLBackend _, CLCodeGenerator code, Value call)
    {
        using CLCodeGenerator.StatementEmitter statement = code.BeginStatement(code.Allocate(call), "fma");
        statement.BeginArguments();
        foreach (Value operand in call.Nodes)
            statement.AppendArgument(code.Load(operand));
        statement.EndArguments();
    }

    private static void WritePtx(PTXBackend _, PTXCodeGenerator code, Value call)
    {
        PTXCodeGenerator.PrimitiveRegister[] operands =
            [code.LoadPrimitive(call[0]), code.LoadPrimitive(call[1]), code.LoadPrimitive(call[2])];
        PTXCodeGenerator.HardwareRegister result = code.AllocateHardware(call);
        using PTXCodeGenerator.CommandEmitter command =
            code.BeginCommand(call.BasicValueType == BasicValueType.Float64 ? "fma.rn.f64" : "fma.rn.f32");
        command.AppendArgument(result);
        foreach (PTXCodeGenerator.PrimitiveRegister operand in operands)
            command.AppendArgument(operand);
    }
}
