using System.IO.Hashing;
using System.Text;

namespace Eifg;

/// <summary>
/// Counter-based random numbers. Each depends only on the seed, the field's name, the member, which of the field's
/// random inputs it is for, and an index. They are therefore the same on every backend and for any number of threads. A
/// change here would change every user's seeded runs.
/// </summary>
internal readonly struct RandomNodes(long seed, string field, int member, int draw)
{
    private readonly ulong stream =
        Mix(XxHash64.HashToUInt64(Encoding.UTF8.GetBytes(field), seed) + Mix((ulong)member << 32 | (uint)draw));

    /// <summary>Strictly between 0 and 1.</summary>
    public double Uniform(long index) => ((Mix(stream + (ulong)index * 0x9E3779B97F4A7C15) >> 12) + 0.5) / (1L << 52);

    /// <summary>By Box and Muller's method.</summary>
    public double Normal(long index) =>
        Math.Sqrt(-2 * Math.Log(Uniform(2 * index))) * Math.Cos(2 * Math.PI * Uniform(2 * index + 1));

    // The output function of SplitMix64.
    private static ulong Mix(ulong x)
    {
        x = (x ^ x >> 30) * 0xBF58476D1CE4E5B9;
        x = (x ^ x >> 27) * 0x94D049BB133111EB;
        return x ^ x >> 31;
    }
}
