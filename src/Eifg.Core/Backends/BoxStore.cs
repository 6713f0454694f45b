using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>A box, and where it starts in each of its family's work arrays and spectra.</summary>
internal readonly record struct PlacedBox(Box Box, long InWork, long InSpectra);

/// <summary>The numbers that a backend takes for one box in an array of some kind.</summary>
internal delegate long SlotLength(ArrayKind kind, Box box);

/// <summary>
/// One family's boxes on a backend. Each of the family's arrays is one block of memory, in which every box has a slot.
/// This class decides where the slots are, and a backend moves the numbers. No result depends on where a slot is.
/// </summary>
internal abstract class BoxStore
{
    // An array has this share of room beyond its boxes, and grows by at least as much.
    private const double Spare = 0.08;

    private readonly SlotLength lengthOf;
    private readonly SlotAllocator work, spectra;
    private readonly int bytesPerNumber;
    private BoxesOutgrownException? failure;

    protected BoxStore(Plan plan, PlannedBoxes planned, SlotLength lengthOf)
    {
        (Planned, this.lengthOf, bytesPerNumber) = (planned, lengthOf, plan.BytesPerNumber);
        Arrays = [.. ArraysOf(plan, planned)];
        work = new SlotAllocator(FirstCapacity(planned, lengthOf, ArrayKind.Work));
        spectra = new SlotAllocator(FirstCapacity(planned, lengthOf, ArrayKind.Spectrum));
        Boxes =
        [
            .. planned.Boxes.Select(
                box => new PlacedBox(box, Take(ArrayKind.Work, box), Take(ArrayKind.Spectrum, box))),
        ];
    }

    public PlannedBoxes Planned { get; }

    /// <summary>The living grains' boxes, in the order of their grains.</summary>
    public PlacedBox[] Boxes { get; private set; }

    /// <summary>The boxes that the last refit changed.</summary>
    public PlacedBox[] Refitted { get; private set; } = [];

    /// <summary>Those of <see cref="Boxes"/>, if the plan has any.</summary>
    public GrainValues? Values { get; private set; }

    protected IReadOnlyList<(int Array, ArrayKind Kind)> Arrays { get; }

    /// <summary>The memory's name in messages, and how much of it is free now.</summary>
    protected abstract (string Place, long AvailableBytes) Memory { get; }

    /// <summary>The most bytes that one array may have.</summary>
    protected virtual long LargestArrayBytes => long.MaxValue;

    /// <summary>The bytes of each array of each of a plan's families of boxes, at the start.</summary>
    public static IEnumerable<long> FirstBytes(Plan plan, SlotLength lengthOf) => plan.Boxes.SelectMany(
        planned => ArraysOf(plan, planned),
        (planned, array) => FirstCapacity(planned, lengthOf, array.Kind) * plan.BytesPerNumber);

    /// <summary>
    /// Finds how far each grain reaches in its box, from <see cref="PlannedBoxes.NodeArray"/>, which must be at the
    /// nodes. For each box in turn, and for each of its planes, then rows, then columns, the level is how many of the
    /// two thresholds the largest absolute value there exceeds. Ghosts are surveyed as nodes are.
    /// </summary>
    public abstract void Survey(double lower, double upper, byte[] levels);

    /// <summary>
    /// Replaces the boxes. Where a grain's box changes, its values in <see cref="PlannedBoxes.NodeArray"/> move to the
    /// new one, with 0 at the nodes that it gains, and its other arrays are left unset.
    /// </summary>
    /// <param name="next">Boxes of some or all of the same grains, in the same order.</param>
    /// <exception cref="BoxesOutgrownException">They do not fit. The state can still be read.</exception>
    public void Refit(IReadOnlyList<Box> next)
    {
        if (failure is not null)
            throw failure;
        (long workBefore, long spectraBefore) = (work.Capacity, spectra.Capacity);
        PlacedBox[] placed = Place(next, out List<List<(PlacedBox From, PlacedBox To)>> batches);
        if (work.Capacity > workBefore || spectra.Capacity > spectraBefore)
            Reserve(workBefore, spectraBefore);
        foreach (List<(PlacedBox From, PlacedBox To)> batch in batches.Where(batch => batch.Count > 0))
            Move(batch);
        (Boxes, Refitted) = (placed, [.. batches.SelectMany(batch => batch, (_, move) => move.To)]);
        Announce();
    }

    /// <summary>Copies out whole lines of a box's modes, in natural order.</summary>
    public abstract void ReadModes(int array, PlacedBox box, long firstLine, Span<double> modes);

    public abstract void WriteModes(int array, PlacedBox box, long firstLine, ReadOnlySpan<double> modes);

    /// <summary>Allocates the arrays, at the start.</summary>
    public void Open()
    {
        foreach ((int array, ArrayKind kind) in Arrays)
            Resize(array, SlotsOf(kind).Capacity);
        Announce();
    }

    /// <summary>Gives an array another length, and keeps the numbers that fit.</summary>
    protected abstract void Resize(int array, long length);

    /// <summary>Moves node values between slots, of which no two overlap.</summary>
    protected abstract void Move(IReadOnlyList<(PlacedBox From, PlacedBox To)> moves);

    protected abstract void BoxesChanged();

    private static IEnumerable<(int Array, ArrayKind Kind)> ArraysOf(Plan plan, PlannedBoxes planned) =>
        plan.Arrays.Index().Where(each => each.Item.BoxFamily == planned.Family)
            .Select(each => (each.Index, each.Item.Kind));

    private static long FirstCapacity(PlannedBoxes planned, SlotLength lengthOf, ArrayKind kind) =>
        (long)((1 + Spare) * planned.Boxes.Sum(box => lengthOf(kind, box)));

    // A box's nodes need their old slot until they have moved. So the boxes move in batches, each into the room that
    // the ones before have left.
    private PlacedBox[] Place(IReadOnlyList<Box> next, out List<List<(PlacedBox From, PlacedBox To)>> batches)
    {
        var placed = new PlacedBox[next.Count];
        int living = 0;
        foreach (PlacedBox old in Boxes)
        {
            bool lives = living < next.Count && next[living].Grain == old.Box.Grain;
            if (!lives || next[living] != old.Box)
                spectra.Release(old.InSpectra, lengthOf(ArrayKind.Spectrum, old.Box));
            if (lives)
                placed[living++] = old;
            else
                work.Release(old.InWork, lengthOf(ArrayKind.Work, old.Box));
        }

        batches = [[]];
        for (int i = 0; i < placed.Length; i++)
        {
            if (placed[i].Box == next[i])
                continue;
            long? inWork = work.Take(lengthOf(ArrayKind.Work, next[i]));
            if (inWork is null)
            {
                ReleaseSources(batches[^1]);
                batches.Add([]);
            }
            var moved = new PlacedBox(
                next[i], inWork ?? Take(ArrayKind.Work, next[i]), Take(ArrayKind.Spectrum, next[i]));
            batches[^1].Add((placed[i], moved));
            placed[i] = moved;
        }
        ReleaseSources(batches[^1]);
        return placed;
    }

    private void ReleaseSources(List<(PlacedBox From, PlacedBox To)> batch) =>
        batch.ForEach(move => work.Release(move.From.InWork, lengthOf(ArrayKind.Work, move.From.Box)));

    private long Take(ArrayKind kind, Box box)
    {
        (SlotAllocator slots, long length) = (SlotsOf(kind), lengthOf(kind, box));
        if (slots.Take(length) is long start)
            return start;
        slots.Grow(Math.Max(length, (long)(Spare * slots.Capacity)));
        return slots.Take(length)!.Value;
    }

    // An array grows by being copied. The stages' arrays hold nothing between steps, so they make way meanwhile.
    private void Reserve(long workBefore, long spectraBefore)
    {
        long Before(ArrayKind kind) => kind == ArrayKind.Work ? workBefore : spectraBefore;
        long more = Arrays.Sum(each => SlotsOf(each.Kind).Capacity - Before(each.Kind));
        long copy = Math.Max(0, Math.Max(workBefore, spectraBefore) - Planned.StageArrays.Count * spectraBefore);
        long needed = (more + copy) * bytesPerNumber, largest = Math.Max(work.Capacity, spectra.Capacity);
        (string place, long available) = Memory;
        if (needed > available)
        {
            throw failure = new BoxesOutgrownException(
                $"They need {MemoryPlan.Describe(needed)} more, and {place} has " +
                $"{MemoryPlan.Describe(available)} free.");
        }
        if (largest * bytesPerNumber > LargestArrayBytes)
        {
            throw failure = new BoxesOutgrownException(
                $"They need an array of {MemoryPlan.Describe(largest * bytesPerNumber)}, and the driver of {place} " +
                $"allows {MemoryPlan.Describe(LargestArrayBytes)} in one piece.");
        }

        try
        {
            foreach (int array in Planned.StageArrays)
                Resize(array, 0);
            foreach ((int array, ArrayKind kind) in Arrays.OrderBy(each => Planned.StageArrays.Contains(each.Array)))
                Resize(array, SlotsOf(kind).Capacity);
        }
        catch (Exception refusal) when (refusal is OutOfMemoryException or ResourceException)
        {
            throw failure = new BoxesOutgrownException(
                $"They need {MemoryPlan.Describe(needed)} more of {place}, which was refused.");
        }
    }

    private void Announce()
    {
        Values = Planned.Values is null ? null : new GrainValues(Boxes, Planned.Sizes.Grid, Planned.Values, Values);
        BoxesChanged();
    }

    private SlotAllocator SlotsOf(ArrayKind kind) => kind == ArrayKind.Work ? work : spectra;
}

/// <summary>The boxes that the next step needs do not fit. The message says by how much.</summary>
internal sealed class BoxesOutgrownException(string message) : Exception(message);
