namespace Eifg.Kernels;

/// <summary>What the host hands to an emitted kernel. It is reused from launch to launch.</summary>
/// <param name="Views">Whole buffers, each a boxed ArrayView.</param>
/// <param name="Integers">Sizes and offsets.</param>
/// <param name="Numbers">Floating-point inputs, which are rounded to the kernel's precision.</param>
internal sealed record KernelArguments(object[] Views, long[] Integers, double[] Numbers);

/// <summary>A struct, emitted at run time, that is the one argument of an emitted kernel.</summary>
internal interface IEmittedArguments
{
    /// <summary>Runs on the host, and fills the struct's fields.</summary>
    void Bind(object[] views, long[] integers, double[] numbers);
}
