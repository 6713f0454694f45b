using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using Eifg.Runs;

namespace Eifg.Cli.Bench;

/// <summary>
/// The CPU's yardstick. It rotates pairs of numbers in place, so the values never overflow or underflow.
/// </summary>
internal sealed class CpuYardstick : IYardstick
{
    // One block fits in a core's L2 cache, as a plane of the solver does. All the blocks together fit in no cache.
    private const int BlockBytes = 1 << 18, Blocks = IYardstick.MostBytes / BlockBytes, VectorBytes = 64, Passes = 8;

    private readonly double[] numbers =
        GC.AllocateUninitializedArray<double>((Blocks * BlockBytes + VectorBytes) / sizeof(double), pinned: true);
    private readonly ParallelOptions threads;
    private readonly int firstAligned;

    public CpuYardstick(int threads)
    {
        this.threads = new ParallelOptions { MaxDegreeOfParallelism = threads };
        firstAligned = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(numbers, 0) & (VectorBytes - 1)) / sizeof(double);
        Parallel.For(0, Blocks, this.threads, block => Block(block).Fill(Vector512<double>.One));
    }

    public double Bandwidth() => 2.0 * Blocks * BlockBytes / Sweep(passes: 1);

    public double Seconds() => Sweep(Passes);

    public void Dispose()
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Rotate(Span<Vector512<double>> block)
    {
        const double Cos = 0.6, Sin = 0.8;
        Span<Vector512<double>> low = block[..(block.Length / 2)], high = block[(block.Length / 2)..];
        for (int i = 0; i < low.Length; i++)
            (low[i], high[i]) = (Cos * low[i] + Sin * high[i], Cos * high[i] - Sin * low[i]);
    }

    private double Sweep(int passes) => Timed.Seconds(() => Parallel.For(0, Blocks, threads, block =>
    {
        for (int pass = 0; pass < passes; pass++)
            Rotate(Block(block));
    }));

    private Span<Vector512<double>> Block(int block) => MemoryMarshal.Cast<double, Vector512<double>>(
        numbers.AsSpan(firstAligned + block * (BlockBytes / sizeof(double)), BlockBytes / sizeof(double)));
}
