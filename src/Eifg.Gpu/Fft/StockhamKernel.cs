using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;
using Eifg.Grids;

namespace Eifg.Gpu.Fft;

/// <summary>
/// The kernel that transforms a batch of complex sequences, forward or back. A sequence that fits in a group takes one
/// launch. A longer one takes a launch for each pass of a Stockham FFT, whose butterflies are the groups' transforms.
/// </summary>
/// <param name="Plan">What a group does.</param>
/// <param name="IsWhole">Whether that is the whole transform.</param>
/// <param name="HasPartialGroup">Whether the last group may lack some lines.</param>
/// <param name="IsReversed">Whether it takes the radices in reverse.</param>
/// <param name="MixesTowards">For a whole transform between walls, the space to which it goes.</param>
internal sealed record StockhamKernel(
    GroupFftPlan Plan, bool IsWhole, bool HasPartialGroup, bool IsReversed, Space? MixesTowards = null) : IKernelRecipe
{
    /// <summary>The roots are exp(-2πi k/length), for the whole sequence.</summary>
    public const int SourceView = 0, TargetView = 1, TwiddleView = 2, RootView = 3, Views = 4;

    /// <summary>
    /// Spacing and SetStride are those of the <see cref="Kernels.Sequences"/>. A pass has Butterflies in each sequence,
    /// and joins transforms of length Done.
    /// </summary>
    public const int SourceOffset = 0, TargetOffset = 1, Lines = 2, Spacing = 3, SetStride = 4, IsInverse = 5,
        Butterflies = 6, Done = 7, FirstMixing = 8, Integers = 9;

    public KernelCode Emit(DeviceLimits limits)
    {
        var kernel = new KernelBuilder(
            limits, Plan.Precision, Enumerable.Repeat(KernelBuilder.RealOf(Plan.Precision), Views), Integers, 0);
        var fft = new GroupFft(kernel, Plan, TwiddleView);
        Value? exists = HasPartialGroup ? fft.Line < kernel.Int(Lines) : null;
        Value spacing = Plan.IsContiguous ? 1 : kernel.Int(Spacing);
        (Value butterflies, Value done) = IsWhole ? ((Value)1, (Value)1) : (kernel.Int(Butterflies), kernel.Int(Done));
        Value across = fft.Line / spacing, set = across / butterflies;
        Value j = across - set * butterflies, k = j % done;
        Value start = set * kernel.Long(SetStride) + (fft.Line - across * spacing);

        // One kernel can serve both directions, which halves the compiling. Choosing costs no floating-point
        // arithmetic.
        Value isInverse = kernel.Int(IsInverse) > 0;
        ComplexValue Oriented(ComplexValue x) =>
            new(kernel.Select(isInverse, x.Im, x.Re), kernel.Select(isInverse, x.Re, x.Im));

        (MemoryView source, MemoryView target) = (kernel.ComplexView(SourceView), kernel.ComplexView(TargetView));
        MemoryView roots = kernel.ComplexView(RootView);
        Value inputStride = (butterflies * spacing).AsLong(), outputStride = (done * spacing).AsLong();
        Value input = kernel.Long(SourceOffset) / 2 + start + j * spacing + fft.Lane * inputStride;
        Value rootStep = k * (butterflies / done);
        ComplexValue[] x = fft.Load(IsReversed ? fft.LastLegs : fft.FirstLegs, exists, leg =>
        {
            ComplexValue value = source.Load(input + leg.Offset * inputStride);
            return IsWhole ? value : Oriented(value) * roots.Load((fft.Lane + leg.Offset) * rootStep);
        });
        if (MixesTowards == Space.Nodes)
            x = fft.Mix(x, kernel.Int(FirstMixing));
        x = fft.Transform(IsWhole ? [.. x.Select(Oriented)] : x, isInverse: false, IsReversed);
        if (MixesTowards == Space.Modes)
            x = fft.Mix(x, kernel.Int(FirstMixing));
        Leg[] legs = IsReversed ? fft.FirstLegs : fft.LastLegs;
        Value output = kernel.Long(TargetOffset) / 2 + start + ((j - k) * Plan.Length + k) * spacing
            + fft.Lane * outputStride;
        fft.ForEach(legs, exists, i => target.Store(output + legs[i].Offset * outputStride, Oriented(x[i])));
        return kernel.Finish(IsWhole ? $"fft-{Plan.Length}" : $"fft-pass-{Plan.Length}", Plan.GroupThreads);
    }
}
