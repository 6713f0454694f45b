using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Fft;

/// <summary>How one group of threads transforms a few lines, in its registers and its shared memory.</summary>
/// <param name="Length">The complex numbers in a line.</param>
/// <param name="Radices">The radix of each round. The threads exchange their values between rounds.</param>
/// <param name="LineThreads">The threads that share a line.</param>
/// <param name="Lines">The lines in a group.</param>
/// <param name="IsContiguous">
/// Whether a line's elements are next to each other in memory. Neighbouring threads then go along a line, and otherwise
/// across the lines, so that they touch neighbouring addresses.
/// </param>
/// <param name="Precision">The type of the numbers.</param>
internal sealed record GroupFftPlan(
    int Length, int[] Radices, int LineThreads, int Lines, bool IsContiguous, Precision Precision)
{
    /// <summary>The largest radix, and the most points that a thread holds.</summary>
    public const int MostPoints = 16;

    // Shared memory's banks are this wide together.
    private const int BankBytes = 128;

    private const int GoodGroupThreads = 128;

    public int GroupThreads => Lines * LineThreads;

    /// <summary>The most points that a thread holds in any round.</summary>
    public int Points => Radices.Max(radix => PointsIn(Length, radix, LineThreads));

    /// <summary>
    /// Shared memory skips a place after this many, so that the butterflies' strided stores fall in different banks.
    /// It is 0 where the lines of a group already span all the banks.
    /// </summary>
    public int PaddingPeriod =>
        IsContiguous ? BankBytes / ComplexBytes(Precision) : Lines * ComplexBytes(Precision) < BankBytes ? 8 : 0;

    public int PaddedLength => Length + (PaddingPeriod == 0 ? 0 : Length / PaddingPeriod);

    /// <summary>Whether a length has no prime factor beyond the largest radix.</summary>
    public static bool IsSmooth(int length) => Butterfly.Rest(length, MostPoints) == 1;

    /// <summary>The plan for a device, or null if the length is not smooth or too long for one group.</summary>
    /// <param name="length">The complex numbers in a line.</param>
    /// <param name="lines">How many lines there are to share out among the groups.</param>
    /// <param name="isContiguous">Whether a line's elements are next to each other in memory.</param>
    /// <param name="precision">The type of the numbers.</param>
    /// <param name="limits">The device.</param>
    public static GroupFftPlan? For(int length, long lines, bool isContiguous, Precision precision, DeviceLimits limits)
    {
        if (!IsSmooth(length) || length > MostPoints * limits.GroupThreads)
            return null;
        GroupFftPlan? single = (
            from radices in length == 1 ? [[1]] : Factorisations(length, MostPoints).Select(WithLikeEnds)
            from radix in radices
            from butterflies in Enumerable.Range(1, MostPoints / radix)
            let threads = (length / radix + butterflies - 1) / butterflies
            let plan = new GroupFftPlan(length, radices, threads, 1, isContiguous, precision)
            where plan.Points <= MostPoints && plan.Fits(limits)
            select plan).MinBy(plan => (plan.Cost(), plan.LineThreads));
        if (single is null)
            return null;
        int wanted = Math.Max(
            GoodGroupThreads / single.LineThreads, isContiguous ? 1 : limits.CacheLineBytes / ComplexBytes(precision));
        GroupFftPlan best = single with { Lines = 1 << BitOperations.Log2((ulong)Math.Min(wanted, lines)) };
        while (!best.Fits(limits))
            best = best with { Lines = best.Lines / 2 };
        return best;
    }

    /// <summary>
    /// Whether a transform ends with other points in a thread than it starts with. The way back then needs the radices
    /// in reverse.
    /// </summary>
    public bool HasUnlikeEnds => Radices[0] != Radices[^1];

    /// <summary>The radices in the order in which a transform takes them.</summary>
    public int[] Order(bool isReversed) => isReversed && HasUnlikeEnds ? [.. Enumerable.Reverse(Radices)] : Radices;

    /// <summary>
    /// The twiddle factors, as (k, n) for exp(-2πi k/n), in the order in which <see cref="GroupFft"/> reads them: for
    /// the radices forwards and then backwards, round by round and leg by leg.
    /// </summary>
    public IEnumerable<(int K, int N)> Twiddles(bool isReversed)
    {
        int done = 1;
        foreach (int radix in Order(isReversed))
        {
            for (int leg = 1; leg < radix && done > 1; leg++)
            {
                for (int k = 0; k < done; k++)
                    yield return (leg * k, done * radix);
            }
            done *= radix;
        }
    }

    public bool Equals(GroupFftPlan? other) =>
        other is not null && Radices.SequenceEqual(other.Radices)
        && (LineThreads, Lines, IsContiguous, Precision)
        == (other.LineThreads, other.Lines, other.IsContiguous, other.Precision);

    public override int GetHashCode() => HashCode.Combine(Length, Lines, IsContiguous, Precision);

    private static int ComplexBytes(Precision precision) => precision == Precision.Double ? 16 : 8;

    private static int PointsIn(int length, int radix, int threads) => (length / radix + threads - 1) / threads * radix;

    private static IEnumerable<int[]> Factorisations(int length, int largest) => length == 1
        ? [[]]
        : from radix in Enumerable.Range(2, largest - 1)
          where length % radix == 0
          from rest in Factorisations(length / radix, radix)
          select (int[])[radix, .. rest];

    private static int[] WithLikeEnds(int[] radices)
    {
        int twice = Enumerable.Range(1, radices.Length - 1).FirstOrDefault(i => radices[i] == radices[i - 1]);
        return twice == 0
            ? radices
            : [radices[twice], .. radices[..(twice - 1)], .. radices[(twice + 1)..], radices[twice]];
    }

    private bool Fits(DeviceLimits limits) =>
        GroupThreads <= limits.GroupThreads && Lines * PaddedLength * ComplexBytes(Precision) <= limits.SharedBytes;

    // The work of all of a line's threads, idle ones too: log2(radix) levels of butterflies, and about two more for a
    // round's twiddles and exchange. Beyond 8 points a thread, fewer threads fit in the registers, and by 16 AMD's and
    // Intel's compilers spill.
    private double Cost() =>
        LineThreads * Radices.Sum(radix => PointsIn(Length, radix, LineThreads) * (Math.Log2(radix) + 2))
        * (Points <= 8 ? 1 : Points <= 12 ? 1.1 : 1.5);
}
