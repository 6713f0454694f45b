using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Kernels;

namespace Eifg.Gpu.Transforms;

/// <summary>The one-dimensional sequences that are transformed along one axis of a member.</summary>
/// <param name="Length">The elements in a sequence.</param>
/// <param name="Count">The sequences in a member.</param>
/// <param name="Sequences">Where they lie.</param>
/// <param name="IsReal">Whether they are real lines of odd length.</param>
internal sealed record Axis(int Length, int Count, Sequences Sequences, bool IsReal = false)
{
    /// <summary>Whether the modes are mixed, as a <see cref="Backends.CosineTransform"/> needs.</summary>
    public bool HasWalls { get; init; }

    public long Padded { get; } = Pad(Length);

    /// <summary>
    /// Whether the sequences are copied to the scratch buffer, and padded if need be, to be transformed.
    /// </summary>
    public bool IsStaged => IsReal || Padded != Length;

    /// <summary>
    /// The length to transform: the given one if it is smooth, or else that of Bluestein's convolution.
    /// </summary>
    public static long Pad(int length) =>
        GroupFftPlan.IsSmooth(length) ? length : (long)BitOperations.RoundUpToPowerOf2(2 * (ulong)length - 1);
}

/// <summary>Transforms a batch of members along one axis, in place.</summary>
internal interface IAxisFft<T>
    where T : unmanaged, INumber<T>
{
    /// <summary>The numbers of scratch that a batch needs.</summary>
    long ScratchLength(int members);

    void Run(DeviceArray<T> array, DeviceArray<T> scratch, int members, bool isInverse, bool isSine);
}

/// <summary>Transforms complex sequences of any length, or real ones of odd length.</summary>
internal sealed class AxisFft<T> : IAxisFft<T>
    where T : unmanaged, INumber<T>
{
    // The scratch for staged sequences, in numbers. On a small grid they all fit, and are transformed at once.
    private const long StagingNumbers = 1 << 22;

    private readonly Axis axis;
    private readonly long memberLength;
    private readonly DeviceArray<T> chirp, filter, mixings;
    private readonly StockhamFft<T> fft;
    private readonly Launch<Stage<T>>? gather, weigh, scatter;
    private readonly Launch<Mixing<T>>? mix;
    private bool isFilterTransformed;

    public AxisFft(IDevice device, Axis axis, long memberLength)
    {
        if (axis.IsStaged && 4 * axis.Padded > int.MaxValue)
        {
            throw new ResourceException(
                "An axis this long needs an even length without large prime factors. Change domain.points.");
        }
        (this.axis, this.memberLength) = (axis, memberLength);
        int n = axis.Length, padded = (int)axis.Padded;
        fft = new StockhamFft<T>(
            device, padded, axis.Sequences.Spacing == 1, axis.Count, !axis.IsStaged, axis.HasWalls && !axis.IsStaged);
        if (axis.HasWalls && (axis.IsStaged || fft.NeedsScratch))
            mixings = ComplexTable.Mixings<T>(device, n);
        if (!axis.IsStaged)
        {
            // No group of a longer transform has both mode k and mode n - k, so the mixing takes a launch of its own.
            mix = axis.HasWalls && fft.NeedsScratch ? device.Load<Mixing<T>>(Mixing<T>.Run) : null;
            return;
        }
        gather = device.Load<Stage<T>>(Staging.Gather);
        scatter = device.Load<Stage<T>>(Staging.Scatter);

        // Bluestein: X(k) = c(k) Σ x(j) c(j) conj c(k - j), with the chirp c(j) = exp(-πi j²/n).
        Complex Chirp(long j) => padded == n ? Complex.One : ComplexTable.Root(-j * j, 2L * n);
        chirp = ComplexTable.Upload<T>(device, n, Chirp);
        if (padded == n)
            return;
        weigh = device.Load<Stage<T>>(Staging.Weigh);
        filter = ComplexTable.Upload<T>(
            device, padded, j => Math.Min(j, padded - j) is long lag && lag < n
                ? Complex.Conjugate(Chirp(lag)) / padded
                : 0);
    }

    // Staging takes the copies, and as much again for their transform if that needs scratch.
    private long NumbersPerCopy => (fft.NeedsScratch ? 4 : 2) * axis.Padded;

    public long ScratchLength(int members) =>
        axis.IsStaged ? Math.Max(NumbersPerCopy, Math.Min(NumbersPerCopy * axis.Count * members, StagingNumbers))
        : fft.NeedsScratch ? members * memberLength
        : 0;

    public void Run(DeviceArray<T> array, DeviceArray<T> scratch, int members, bool isInverse, bool isSine)
    {
        int count = members * axis.Count, padded = (int)axis.Padded;
        DeviceArray<T> factors =
            mixings.Length == 0 ? chirp : mixings.From(2L * ComplexTable.FirstMixing(axis.Length, isSine, isInverse));
        if (!axis.IsStaged)
        {
            int pairs = count * ((axis.Length - 1) / 2);
            if (isInverse)
                mix?.Invoke(pairs, new Mixing<T>(array, factors, axis.Sequences, axis.Length));
            fft.Run(array, scratch, axis.Sequences, count, isInverse, isSine);
            if (!isInverse)
                mix?.Invoke(pairs, new Mixing<T>(array, factors, axis.Sequences, axis.Length));
            return;
        }
        if (weigh is not null && !isFilterTransformed)
            fft.Run(filter, scratch, new Sequences(1, padded), 1, isInverse: false);
        isFilterTransformed = true;

        (SequenceForm input, SequenceForm output) = !axis.IsReal ? (SequenceForm.Complex, SequenceForm.Complex)
            : isInverse ? (SequenceForm.HalfSpectrum, SequenceForm.Real)
            : (SequenceForm.Real, SequenceForm.HalfSpectrum);
        int atOnce = (int)(ScratchLength(members) / NumbersPerCopy);
        DeviceArray<T> spare = scratch.From(2L * padded * atOnce);
        for (int first = 0; first < count; first += atOnce)
        {
            int staged = Math.Min(atOnce, count - first);
            var stage = new Stage<T>(
                array, scratch, chirp, isInverse ? -T.One : T.One, axis.Sequences, input, axis.Length, padded, first,
                staged, factors, Mixes: axis.HasWalls && isInverse ? 1 : 0);
            Sequences copies = axis.Sequences.Spacing == 1 ? new(1, padded) : new(staged, 0);
            gather!(staged * padded, stage);
            fft.Run(scratch, spare, copies, staged, isInverse: false);
            if (weigh is not null)
            {
                weigh(staged * padded, stage with { Weights = filter });
                fft.Run(scratch, spare, copies, staged, isInverse: true);
            }
            scatter!(staged * padded, stage with { Form = output, Mixes = axis.HasWalls && !isInverse ? 1 : 0 });
        }
    }
}
