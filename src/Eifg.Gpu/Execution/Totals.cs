using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Kernels;

namespace Eifg.Gpu.Execution;

/// <summary>
/// Finishes reductions on the device, by combining the threads' partial totals into one number per reduction.
/// </summary>
internal sealed class Totals<TTotal>
    where TTotal : unmanaged, INumber<TTotal>
{
    // The totals that one thread combines in a round.
    private const int FoldWidth = 128;

    private readonly DeviceArray<TTotal> folded;
    private readonly Launch<Folding<TTotal>>? fold;

    /// <param name="device">Where to run.</param>
    /// <param name="passes">How many reductions and threads each pass has.</param>
    public Totals(IDevice device, IReadOnlyCollection<(int Rows, int Threads)> passes)
    {
        long Most(Func<int, int> width) => passes.Select(pass => (long)pass.Rows * width(pass.Threads)).Append(0).Max();
        Partials = device.Allocate<TTotal>(Most(threads => threads));
        folded = device.Allocate<TTotal>(Most(Narrowed));
        fold = Partials.Length > 0 ? device.Load<Folding<TTotal>>(Folding<TTotal>.Run) : null;
    }

    public DeviceArray<TTotal> Partials { get; }

    /// <summary>Queues the rounds that leave one number for each row in <paramref name="results"/>.</summary>
    public void Finish(int threads, int sums, DeviceArray<TTotal> results)
    {
        (DeviceArray<TTotal> source, DeviceArray<TTotal> spare, int width) = (Partials, folded, threads);
        do
        {
            int narrowed = Narrowed(width);
            fold!(
                (int)results.Length * narrowed,
                new Folding<TTotal>(source, narrowed == 1 ? results : spare, width, narrowed, sums));
            (source, spare, width) = (spare, source, narrowed);
        }
        while (width > 1);
    }

    private static int Narrowed(int width) => (width - 1) / FoldWidth + 1;
}
