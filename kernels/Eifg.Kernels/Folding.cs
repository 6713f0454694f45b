using System.Numerics;
using ILGPU;
using ILGPU.Util;

namespace Eifg.Kernels;

/// <summary>
/// One round of a reduction, which combines each row of Width partial totals into Narrowed of them. The first Sums rows
/// are sums, and the rest are minima. It uses no atomics, so its order is the same in every run.
/// </summary>
internal readonly record struct Folding<T>(Slice<T> Source, Slice<T> Target, int Width, int Narrowed, int Sums)
    where T : unmanaged, INumber<T>
{
    public static void Run(Index1D thread, Folding<T> folding)
    {
        int row = thread / folding.Narrowed, first = thread - row * folding.Narrowed;
        long start = (long)row * folding.Width;
        T total = folding.Source[start + first];
        for (int i = first + folding.Narrowed; i < folding.Width; i += folding.Narrowed)
        {
            T next = folding.Source[start + i];
            total = Utilities.Select(row < folding.Sums, total + next, Utilities.Select(next < total, next, total));
        }
        folding.Target[thread] = total;
    }
}
