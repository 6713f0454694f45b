using Eifg.Gpu.Emit;

namespace Eifg.Gpu.Fft;

/// <summary>
/// A point of a line that each of its first Threads threads holds: the one at the thread's lane + Offset.
/// </summary>
internal readonly record struct Leg(int Offset, int Threads);

/// <summary>The index Start + Offset in a line.</summary>
internal readonly record struct Place(Value Start, int Offset);

/// <summary>
/// Emits a group's Stockham FFT. A round's butterflies run in registers, and the threads exchange values through shared
/// memory between rounds. A transform leaves each thread with the points that one with the radices reversed starts
/// from, so a formula can go between the two with no exchange.
/// </summary>
internal sealed class GroupFft
{
    private readonly KernelBuilder kernel;
    private readonly MemoryView twiddles, tile;
    private bool isTileInUse;

    public GroupFft(KernelBuilder kernel, GroupFftPlan plan, int twiddleView)
    {
        (this.kernel, Plan) = (kernel, plan);
        (twiddles, tile) = (kernel.ComplexView(twiddleView), kernel.Shared(plan.Lines * plan.PaddedLength));
        (LineInGroup, Lane) = plan.IsContiguous
            ? (kernel.Thread / plan.LineThreads, kernel.Thread % plan.LineThreads)
            : (kernel.Thread % plan.Lines, kernel.Thread / plan.Lines);
        Lane = kernel.Variable(Lane);
        Line = kernel.GroupIndex * plan.Lines + LineInGroup;
    }

    public GroupFftPlan Plan { get; }

    /// <summary>The thread's line, counted over all groups.</summary>
    public Value Line { get; }

    /// <summary>The thread's index among those that share its line.</summary>
    public Value Lane { get; private set; }

    /// <summary>What a thread holds before a transform, and after a reversed one.</summary>
    public Leg[] FirstLegs => Legs(Plan.Radices[0]);

    /// <summary>What a thread holds after a transform, and before a reversed one.</summary>
    public Leg[] LastLegs => Legs(Plan.Radices[^1]);

    private Value LineInGroup { get; }

    /// <summary>Emits a load for each leg. A thread that lacks the leg, or fails the condition, gets zero.</summary>
    public ComplexValue[] Load(Leg[] legs, Value? condition, Func<Leg, ComplexValue> load) =>
    [
        .. legs.GroupBy(leg => leg.Threads).SelectMany(
            like => kernel.LoadIf(Value.And(condition, Holds(like.Key)), like.Count(), i => load(like.ElementAt(i)))),
    ];

    /// <summary>Emits code for each leg, by its index, for the threads that have it and meet the condition.</summary>
    public void ForEach(Leg[] legs, Value? condition, Action<int> body) =>
        ForEachSet(legs, condition, set => Array.ForEach(set, body));

    /// <summary>The same, for each set of legs that the same threads have.</summary>
    public void ForEachSet(Leg[] legs, Value? condition, Action<int[]> body)
    {
        foreach (IGrouping<int, int> like in Enumerable.Range(0, legs.Length).GroupBy(i => legs[i].Threads))
            kernel.If(Value.And(condition, Holds(like.Key)), () => body([.. like]));
    }

    /// <summary>
    /// Has the code to come work out its indices anew. A compiler would otherwise keep those of an earlier transform in
    /// registers all the while.
    /// </summary>
    /// <param name="zero">An argument that is 0, which the compiler cannot know.</param>
    public void ForgetIndices(Value zero) => Lane += zero;

    /// <summary>Emits a loop's body, which may follow its own last exchange.</summary>
    /// <param name="zero">A 0 that seems to change in each turn, so that no index is kept between turns.</param>
    /// <param name="body">Emits the body.</param>
    public void InLoop(Value zero, Action body)
    {
        (Value lane, isTileInUse) = (Lane, true);
        ForgetIndices(zero);
        body();
        Lane = lane;
    }

    /// <summary>An unnormalised transform, from the first legs to the last or, if reversed, the other way.</summary>
    public ComplexValue[] Transform(ComplexValue[] input, bool isInverse, bool isReversed)
    {
        ComplexValue[] x = isInverse ? [.. input.Select(value => value.Swapped)] : [.. input];
        int[] radices = Plan.Order(isReversed);
        int done = 1, firstTwiddle = isReversed ? Plan.Twiddles(isReversed: false).Count() : 0;
        foreach ((int round, int radix) in radices.Index())
        {
            Leg[] legs = Legs(radix);
            var targets = new Place[legs.Length];
            Dictionary<(int Shift, int Leg), ComplexValue> factors = [];
            for (int first = 0; first < legs.Length; first += radix)
            {
                // The butterfly joins element k of `radix` transforms of length `done`.
                Value butterfly = Lane + legs[first].Offset, k = butterfly % done, target = (butterfly - k) * radix + k;
                for (int q = 1; q < radix && done > 1; q++)
                {
                    // A thread's butterflies often have the same k, and so the same factors.
                    (int, int) key = (legs[first].Offset % done, q);
                    if (!factors.ContainsKey(key))
                        factors[key] = twiddles.Load(k + (firstTwiddle + (q - 1) * done));
                    x[first + q] *= factors[key];
                }
                kernel.Butterfly(x.AsSpan(first, radix));
                for (int q = 0; q < radix; q++)
                    targets[first + q] = new Place(target, q * done);
            }
            (firstTwiddle, done) = (firstTwiddle + (done > 1 ? (radix - 1) * done : 0), done * radix);

            // The first barrier also parts the group's loads from its stores, which may be other threads' in place.
            if (done < Plan.Length)
                x = Exchange(
                    legs, x, i => targets[i], Legs(radices[round + 1]), leg => new(Lane, leg.Offset), round == 0);
        }
        return isInverse ? [.. x.Select(value => value.Swapped)] : x;
    }

    /// <summary>Puts some legs' values at places in the line, and then gets others'.</summary>
    public ComplexValue[] Exchange(
        Leg[] written, ComplexValue[] values, Func<int, Place> target, Leg[] read, Func<Leg, Place> source,
        bool ordersGlobalMemory = false)
    {
        if (isTileInUse)
            kernel.Barrier();
        isTileInUse = true;
        ForEach(written, null, i => tile.Store(Slot(target(i)), values[i]));
        kernel.Barrier(ordersGlobalMemory);
        return Load(read, null, leg => tile.Load(Slot(source(leg))));
    }

    /// <summary>The place of mode -k, for a leg that holds mode k.</summary>
    public Place Mirror(Leg leg) => leg.Offset > 0
        ? new Place(leg.Threads - Lane, Plan.Length - leg.Offset - leg.Threads)
        : new Place(kernel.Select(Lane.IsSame(0), 0, Plan.Length - Lane), 0);

    /// <summary>The mixing of a <see cref="Backends.CosineTransform"/>, on the last legs.</summary>
    /// <param name="modes">What the transform gave, or what the inverse one is to take.</param>
    /// <param name="first">The kind's <see cref="ComplexTable.FirstMixing"/>.</param>
    public ComplexValue[] Mix(ComplexValue[] modes, Value first)
    {
        Leg[] legs = LastLegs;
        ComplexValue[] partners = Exchange(legs, modes, i => new(Lane, legs[i].Offset), legs, Mirror);
        Value start =
            first + Lane + (Plan.Twiddles(isReversed: false).Count() + Plan.Twiddles(isReversed: true).Count());
        return Load(legs, null, leg =>
        {
            ComplexValue own = twiddles.Load(start + leg.Offset) * modes[legs.IndexOf(leg)];
            ComplexValue other = twiddles.Load(start + (Plan.Length + leg.Offset)) * partners[legs.IndexOf(leg)];
            return new(own.Re + other.Re, own.Im + other.Im);
        });
    }

    // Whether this thread is among the first few of its line; null if all are.
    private Value? Holds(int threads) => threads < Plan.LineThreads ? Lane < threads : null;

    // Each thread takes every LineThreads-th butterfly. The last turn may have too few for all of the threads.
    private Leg[] Legs(int radix)
    {
        int butterflies = Plan.Length / radix;
        List<Leg> legs = [];
        for (int first = 0; first < butterflies; first += Plan.LineThreads)
        {
            int threads = Math.Min(Plan.LineThreads, butterflies - first);
            legs.AddRange(Enumerable.Range(0, radix).Select(q => new Leg(first + q * butterflies, threads)));
        }
        return [.. legs];
    }

    // As much as possible of the offset stays a constant, which an instruction's address can hold for nothing.
    private Value Slot(Place place)
    {
        int period = Plan.PaddingPeriod, rest = period == 0 ? 0 : place.Offset % period;
        Value Scaled(Value index) =>
            (period == 0 ? index : index + index / period) * (Plan.IsContiguous ? 1 : Plan.Lines);
        return Scaled(place.Start + rest) + LineInGroup * (Plan.IsContiguous ? Plan.PaddedLength : 1)
            + Scaled(place.Offset - rest);
    }
}
