using System.Diagnostics;
using System.Reflection;
using System.Text;
using Eifg.Kernels;
using ILGPU;
using ILGPU.Backends;
using ILGPU.Runtime;

namespace Eifg.Gpu.Devices;

/// <summary>The kernels that have been compiled for one device's context.</summary>
internal sealed class KernelCache(Accelerator accelerator, DeviceLimits limits)
{
    private readonly Dictionary<object, Delegate> launches = [];

    public Launch<TArguments> Load<TArguments>(Action<Index1D, TArguments> kernel) =>
        Cached<Launch<TArguments>>(kernel.Method, () =>
        {
            var launch = Compile<Action<AcceleratorStream, Index1D, TArguments>>(KernelCode.Of(kernel.Method));
            return (threads, arguments) => launch(accelerator.DefaultStream, threads, arguments);
        });

    public GroupLaunch Load(IKernelRecipe recipe) => Cached(recipe, () =>
    {
        KernelCode code = recipe.Emit(limits);
        return typeof(KernelCache).GetMethod(nameof(LoadEmitted), BindingFlags.Instance | BindingFlags.NonPublic)!
            .MakeGenericMethod(code.Method.GetParameters()[0].ParameterType)
            .CreateDelegate<Func<KernelCode, GroupLaunch>>(this)(code);
    });

    private GroupLaunch LoadEmitted<TArguments>(KernelCode code)
        where TArguments : struct, IEmittedArguments
    {
        var launch = Compile<Action<AcceleratorStream, KernelConfig, TArguments>>(code);
        var group = new Index3D(code.GroupThreads!.Value, 1, 1);
        return (groups, members, arguments) =>
        {
            TArguments bound = default;
            bound.Bind(arguments.Views, arguments.Integers, arguments.Numbers);
            launch(accelerator.DefaultStream, new KernelConfig(new Index3D(groups, members, 1), group), bound);
        };
    }

    private TLaunch Cached<TLaunch>(object key, Func<TLaunch> compile)
        where TLaunch : Delegate
    {
        if (!launches.TryGetValue(key, out Delegate? launch))
            launches[key] = launch = compile();
        return (TLaunch)launch;
    }

    private TLauncher Compile<TLauncher>(KernelCode code)
        where TLauncher : Delegate
    {
        CompiledKernel compiled = KernelPatches.Compile(accelerator.GetBackend(), code);
        using var log = new CompilerLog();
        Trace.Listeners.Add(log);
        try
        {
            // Where the driver chooses the group's size, it keeps within the kernel's own limits.
            Kernel loaded = code.GroupThreads is null
                ? accelerator.LoadAutoGroupedKernel(compiled)
                : accelerator.LoadKernel(compiled);
            return loaded.CreateLauncherDelegate<TLauncher>();
        }
        catch (AcceleratorException failure)
        {
            throw new CompileException(code.Name, log.Text, failure);
        }
        finally
        {
            Trace.Listeners.Remove(log);
        }
    }

    /// <summary>Keeps what this thread writes to Trace, which is where ILGPU sends a driver's compiler log.</summary>
    private sealed class CompilerLog : TraceListener
    {
        private readonly int thread = Environment.CurrentManagedThreadId;
        private readonly StringBuilder text = new();

        // The first line is ILGPU's own heading, and CUDA's log is padded with zeros.
        public string Text => text.ToString().Split('\n', 2).ElementAtOrDefault(1)?.Split('\0')[0].Trim() ?? "";

        public override void Write(string? message)
        {
            if (thread == Environment.CurrentManagedThreadId)
                text.Append(message);
        }

        public override void WriteLine(string? message) => Write(message + "\n");
    }
}

/// <summary>A driver refused a kernel.</summary>
internal sealed class CompileException(string kernel, string log, AcceleratorException cause)
    : Exception(cause.Message, cause)
{
    public string Kernel { get; } = kernel;

    public string Log { get; } = log;
}
