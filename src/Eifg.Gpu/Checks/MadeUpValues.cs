using Eifg.Backends;

namespace Eifg.Gpu.Checks;

/// <summary>Numbers for the grains and pairs of a check, which differ for each of them and for each order.</summary>
internal sealed record MadeUpValues(int GrainWidth, int? PairWidth) : IGrainValueSource
{
    public bool CanSkipZeros => false;

    /// <summary>A grain's own numbers are those with itself as the partner.</summary>
    public static double Of(int member, int partner, int index) => (1 + (9 * index + 3 * member + partner) % 31) / 32.0;

    public void OfGrain(int member, Span<double> values) => OfPair(member, member, values);

    public void OfPair(int member, int partner, Span<double> values)
    {
        for (int i = 0; i < values.Length; i++)
            values[i] = Of(member, partner, i);
    }
}
