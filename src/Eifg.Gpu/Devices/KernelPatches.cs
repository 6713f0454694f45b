using System.Reflection;
using System.Text.RegularExpressions;
using ILGPU.Backends;
using ILGPU.Backends.EntryPoints;
using ILGPU.Backends.OpenCL;
using ILGPU.Backends.PTX;
using ILGPU.Runtime;

namespace Eifg.Gpu.Devices;

/// <summary>Compiles a kernel with ILGPU, and patches the OpenCL C or PTX that it writes.</summary>
internal static partial class KernelPatches
{
    private const BindingFlags Hidden = BindingFlags.Instance | BindingFlags.NonPublic;

    public static ILGPU.Context NewContext() => ILGPU.Context.Create(Intrinsics.Register);

    public static CompiledKernel Compile(ILGPU.Backends.Backend backend, KernelCode code)
    {
        CompiledKernel kernel = backend.Compile(
            code.GroupThreads is null
                ? EntryPointDescription.FromImplicitlyGroupedKernel(code.Method)
                : EntryPointDescription.FromExplicitlyGroupedKernel(code.Method),
            new KernelSpecialization(code.GroupThreads, null));
        object entryPoint = typeof(CompiledKernel).GetProperty("EntryPoint", Hidden)!.GetValue(kernel)!;
        return kernel is CLCompiledKernel openCL
            ? new CLCompiledKernel(
                kernel.Context, (SeparateViewEntryPoint)entryPoint, kernel.Info,
                PatchOpenCL(openCL.Source, code), openCL.CVersion)
            : (CompiledKernel)typeof(PTXCompiledKernel).GetConstructors(Hidden).Single()
                .Invoke([kernel.Context, entryPoint, kernel.Info, PatchPtx(SourceOf(kernel), code.IsEmitted)]);
    }

    public static string SourceOf(CompiledKernel kernel) =>
        kernel is CLCompiledKernel openCL ? openCL.Source : ((PTXCompiledKernel)kernel).PTXAssembly;

    private static string PatchPtx(string ptx, bool isEmitted)
    {
        // Each call of an intrinsic is one instruction, but ILGPU still writes the function out.
        ptx = UnusedIntrinsic().Replace(ptx, "");

        // ILGPU names the shared address space, and leaves the global one generic unless an experimental pass infers
        // it. With no local memory and no conversion of an address, every generic access is a global one.
        if (!ptx.Contains(".local", StringComparison.Ordinal) && !ptx.Contains("cvta.", StringComparison.Ordinal))
            ptx = GenericAccess().Replace(ptx, "$1.global.");

        // An instruction that states its rounding is never fused with another.
        return isEmitted ? Arithmetic().Replace(ptx, "$1.rn.") : ptx;
    }

    private static string PatchOpenCL(string source, KernelCode code)
    {
        // OpenCL 1.2 lacks generic pointers and 3.0 makes them optional. All of ours point to global memory.
        source = source.Replace("__generic", "__global", StringComparison.Ordinal);

        // ILGPU's barrier is OpenCL 2.0's, and fences only global memory. Ours are for shared memory, and fence global
        // memory too where the kernel has put a fence before them.
        source = FencedBarrier().Replace(source, "barrier(CLK_LOCAL_MEM_FENCE | CLK_GLOBAL_MEM_FENCE)");
        source = Barrier().Replace(source, "barrier(CLK_LOCAL_MEM_FENCE)");

        if (code.IsEmitted && PairType().Match(source) is { Success: true } pair)
            source = WithVectorType(source, pair);

        // ILGPU aligns shared memory only to one number, and it is used in pairs.
        source = SharedArray().Replace(source, "$1 __attribute__((aligned(16)));");

        // A compiler that knows the group's size can give each thread its full share of the registers.
        if (code.GroupThreads is int threads)
        {
            source = source.Replace(
                "kernel void ", $"kernel __attribute__((reqd_work_group_size({threads}, 1, 1))) void ",
                StringComparison.Ordinal);
        }

        // ILGPU writes one operation a statement, and only clang's own pragma lets a driver fuse two statements.
        return (code.IsEmitted ? "#pragma OPENCL FP_CONTRACT OFF\n" : "#pragma clang fp contract(fast)\n") + source;
    }

    // Compilers split a struct of two numbers, but load and store a vector in one instruction.
    private static string WithVectorType(string source, Match pair)
    {
        string name = $"struct {pair.Groups["name"]}";
        HashSet<string> pairs =
            [.. Regex.Matches(source, $@"{name} (var\d+)").Select(declared => declared.Groups[1].Value)];
        source =
            source.Replace(pair.Value, "", StringComparison.Ordinal).Replace($"{name};", "", StringComparison.Ordinal);
        return FirstFields().Replace(
            Regex.Replace(source, $@"{name}\b", $"{pair.Groups["real"]}2"),
            field => pairs.Contains(field.Groups[1].Value) ? $"{field.Groups[1]}.s{field.Groups[2]}" : field.Value);
    }

    [GeneratedRegex(@"(\blocal \w+ var\d+\[\d+\]);")]
    private static partial Regex SharedArray();

    [GeneratedRegex(@"\b(var\d+)\.field_([01])\b")]
    private static partial Regex FirstFields();

    [GeneratedRegex(@"\b(ld|st)\.(?=(v\d\.)?[bfsu]\d)")]
    private static partial Regex GenericAccess();

    [GeneratedRegex(@"\.visible \.func \([^)]*\) (Fma|Copy)_\d+\([^)]*\)\s*(;|\{[^}]*\})\s*")]
    private static partial Regex UnusedIntrinsic();

    [GeneratedRegex(@"\b(add|sub|mul)\.(?=f(32|64))")]
    private static partial Regex Arithmetic();

    [GeneratedRegex(@"work_group_barrier\s*\([^)]*memory_scope[^)]*\);\s*work_group_barrier\s*\([^)]*\)")]
    private static partial Regex FencedBarrier();

    [GeneratedRegex(@"work_group_barrier\s*\([^)]*\)")]
    private static partial Regex Barrier();

    [GeneratedRegex(@"struct (?<name>\w+)\s*\{\s*(?<real>double|float) field_0;\s*\k<real> field_1;\s*\};")]
    private static partial Regex PairType();
}
