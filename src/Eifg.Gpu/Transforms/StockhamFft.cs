using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Transforms;

/// <summary>Complex transforms of one smooth length, for a batch of sequences.</summary>
internal sealed class StockhamFft<T>
    where T : unmanaged, INumber<T>
{
    // A pass of a long transform reads with a stride, so its groups need at least this many lines side by side.
    private const int FewestLines = 4;

    private readonly int length;
    private readonly (GroupFftPlan Plan, object Twiddles, GroupLaunch Forward, GroupLaunch Inverse)[] passes;
    private readonly KernelArguments arguments =
        new(new object[StockhamKernel.Views], new long[StockhamKernel.Integers], []);

    /// <param name="device">Where to run.</param>
    /// <param name="length">The elements in a sequence.</param>
    /// <param name="isContiguous">Whether they are next to each other.</param>
    /// <param name="count">The sequences in a member.</param>
    /// <param name="takesWholeMembers">Whether every batch is a multiple of that count.</param>
    /// <param name="hasWalls">Whether to mix the modes too, if the transform takes one launch.</param>
    public StockhamFft(
        IDevice device, int length, bool isContiguous, int count, bool takesWholeMembers, bool hasWalls = false)
    {
        this.length = length;
        Precision precision = typeof(T) == typeof(double) ? Precision.Double : Precision.Single;
        GroupFftPlan[] plans = length == 1 ? []
            : GroupFftPlan.For(length, count, isContiguous, precision, device.Limits) is GroupFftPlan whole ? [whole]
            : Split(length, radix => GroupFftPlan.For(radix, int.MaxValue, false, precision, device.Limits));
        bool mixes = hasWalls && plans.Length == 1;
        passes =
        [
            .. from plan in plans
               let isPartial = !takesWholeMembers || (long)count * (length / plan.Length) % plan.Lines != 0
               let kernel = new StockhamKernel(
                   plan, IsWhole: plans.Length == 1, isPartial, IsReversed: false, mixes ? Space.Modes : null)

               // An inverse takes the radices in the order of a fused kernel's, so that both give the same bits.
               let inverse = kernel with
               {
                   IsReversed = kernel.IsWhole && plan.HasUnlikeEnds,
                   MixesTowards = mixes ? Space.Nodes : null,
               }
               let twiddles = ComplexTable.Twiddles<T>(device, plan, mixes)
               select (plan, twiddles.Buffer, device.Load(kernel), device.Load(inverse)),
        ];
        arguments.Views[StockhamKernel.RootView] =
            ComplexTable.Upload<T>(device, NeedsScratch ? length : 0, k => ComplexTable.Root(-k, length)).Buffer;
    }

    public bool NeedsScratch => passes.Length > 1;

    /// <summary>
    /// Leaves the result in <paramref name="data"/>. Any scratch that it needs must be as long as the part of the data
    /// that the sequences span.
    /// </summary>
    public void Run(
        DeviceArray<T> data,
        DeviceArray<T> scratch,
        Sequences sequences,
        int count,
        bool isInverse,
        bool isSine = false)
    {
        (object[] views, long[] integers, _) = arguments;
        (integers[StockhamKernel.Spacing], integers[StockhamKernel.SetStride]) =
            (sequences.Spacing, sequences.SetStride);
        integers[StockhamKernel.IsInverse] = isInverse ? 1 : 0;
        integers[StockhamKernel.FirstMixing] = ComplexTable.FirstMixing(length, isSine, isInverse);
        DeviceArray<T> source = data;
        for (int i = 0, done = 1; i < passes.Length; i++)
        {
            // The last pass writes just the places that it reads, so it can work in place.
            (GroupFftPlan plan, views[StockhamKernel.TwiddleView], GroupLaunch forward, GroupLaunch inverse) =
                passes[i];
            DeviceArray<T> target = i % 2 == 1 || i == passes.Length - 1 ? data : scratch;
            (views[StockhamKernel.SourceView], integers[StockhamKernel.SourceOffset], _) = source;
            (views[StockhamKernel.TargetView], integers[StockhamKernel.TargetOffset], _) = target;
            (integers[StockhamKernel.Butterflies], integers[StockhamKernel.Done]) = (length / plan.Length, done);
            long lines = integers[StockhamKernel.Lines] = (long)count * (length / plan.Length);
            (isInverse ? inverse : forward)((int)((lines + plan.Lines - 1) / plan.Lines), 1, arguments);
            (source, done) = (target, done * plan.Length);
        }
    }

    // The fewest passes, since each reads and writes all the data, with radices that are as even as can be.
    private static GroupFftPlan[] Split(int length, Func<int, GroupFftPlan?> planFor)
    {
        GroupFftPlan[] plans =
        [
            .. Enumerable.Range(2, GroupFftPlan.MostPoints * DeviceLimits.MostGroupThreads)
                .Where(radix => length % radix == 0).Select(planFor).OfType<GroupFftPlan>()
                .Where(plan => plan.Lines >= FewestLines || plan.Length <= GroupFftPlan.MostPoints),
        ];
        IEnumerable<GroupFftPlan[]> Splits(int passes, int rest, int largest) => passes == 0
            ? rest == 1 ? [[]] : []
            : from plan in plans
              where plan.Length <= largest && rest % plan.Length == 0
              from others in Splits(passes - 1, rest / plan.Length, plan.Length)
              select (GroupFftPlan[])[plan, .. others];
        return Enumerable.Range(2, 30).SelectMany(passes => Splits(passes, length, length)).First();
    }
}
