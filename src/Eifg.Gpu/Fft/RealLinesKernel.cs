using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;
using Eifg.Grids;

namespace Eifg.Gpu.Fft;

/// <summary>The kernel that transforms real lines in place, on its own. A launch takes several members.</summary>
/// <param name="Plan">The transform of a pair of lines.</param>
/// <param name="Target">The space to transform to.</param>
/// <param name="HasPartialGroup">Whether a member's last group lacks some lines.</param>
internal sealed record RealLinesKernel(GroupFftPlan Plan, Space Target, bool HasPartialGroup) : IKernelRecipe
{
    public const int ArrayView = 0, TwiddleView = 1, Views = 2;
    public const int Offset = 0, Lines = 1, Integers = 2;

    public KernelCode Emit(DeviceLimits limits)
    {
        Type real = KernelBuilder.RealOf(Plan.Precision);
        var kernel = new KernelBuilder(limits, Plan.Precision, [real, real], Integers, numbers: 0);
        var fft = new GroupFft(kernel, Plan, TwiddleView);
        var pair = new RealLines(kernel, fft, HasPartialGroup ? kernel.Int(Lines) : null);
        (MemoryView nodes, MemoryView modes) = (kernel.View(ArrayView), kernel.ComplexView(ArrayView));
        Value start = kernel.Long(Offset) / 2 + kernel.Long(Lines) * kernel.Member * pair.ModeColumns;
        Value[] firstNodes = [.. pair.Lines.Select(line => 2 * (start + line.AsLong() * pair.ModeColumns) + fft.Lane)];
        Leg[] legs = fft.LastLegs;

        if (Target == Space.Modes)
        {
            ComplexValue[] Line(int line) =>
                fft.Load(legs, pair.Exists[line], leg => new(nodes[firstNodes[line] + leg.Offset], kernel.Zero));
            pair.ToModes(modes, start, [.. Line(0).Zip(Line(1), (a, b) => new ComplexValue(a.Re, b.Re))]);
        }
        else
        {
            ComplexValue[] values = pair.ToNodes(modes, start);
            fft.ForEach(legs, pair.Exists[0], i => nodes[firstNodes[0] + legs[i].Offset] = values[i].Re);
            fft.ForEach(legs, pair.Exists[1], i => nodes[firstNodes[1] + legs[i].Offset] = values[i].Im);
        }
        string direction = Target == Space.Modes ? "forward" : "inverse";
        return kernel.Finish($"real-fft-{Plan.Length}-{direction}", Plan.GroupThreads);
    }
}
