using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>Gives the numbers that a family's kernels read as <see cref="Formulas.Op.GrainValue"/> leaves.</summary>
internal interface IGrainValueSource
{
    /// <summary>How many numbers each grain has.</summary>
    int GrainWidth { get; }

    /// <summary>How many each ordered pair of grains has; null if no kernel runs over partners.</summary>
    int? PairWidth { get; }

    /// <summary>Whether every kernel over partners adds nothing for a pair whose numbers are all 0.</summary>
    bool CanSkipZeros { get; }

    void OfGrain(int member, Span<double> values);

    void OfPair(int member, int partner, Span<double> values);
}

/// <summary>
/// Those numbers for a list of boxes. Only boxes that share a node are partners, so the table grows as the number of
/// grains, and not as its square.
/// </summary>
internal sealed class GrainValues
{
    private readonly int[] members;
    private readonly bool canSkipZeros;

    /// <param name="boxes">In the order of their grains.</param>
    /// <param name="grid">The whole grid's nodes.</param>
    /// <param name="source">Gives the numbers.</param>
    /// <param name="before">The table of some earlier boxes. A refit makes few new pairs, so most are copied.</param>
    public GrainValues(
        IReadOnlyList<PlacedBox> boxes, Triple grid, IGrainValueSource source, GrainValues? before = null)
    {
        (GrainWidth, PairWidth, canSkipZeros) = (source.GrainWidth, source.PairWidth ?? 0, source.CanSkipZeros);
        members = [.. boxes.Select(placed => placed.Box.Grain)];
        (Firsts, Partners) = source.PairWidth is null ? (new int[boxes.Count + 1], []) : FindPartners(boxes, grid);
        Values = new double[StartOf(boxes.Count)];
        for (int box = 0, old = 0; box < boxes.Count && Values.Length > 0; box++)
        {
            while (before is not null && before.members[old] != members[box])
                old++;
            Fill(box, source, before, old);
        }
    }

    public int GrainWidth { get; }

    public int PairWidth { get; }

    /// <summary>Where each box's list starts in <see cref="Partners"/>, and then where the last one ends.</summary>
    public int[] Firsts { get; }

    /// <summary>The lists, of indices of boxes, each in rising order.</summary>
    public int[] Partners { get; }

    /// <summary>For each box in turn, its own numbers, and then those of each of its pairs.</summary>
    public double[] Values { get; }

    public ReadOnlySpan<int> PartnersOf(int box) => Partners.AsSpan(Firsts[box]..Firsts[box + 1]);

    public int StartOf(int box) => checked(box * GrainWidth + Firsts[box] * PairWidth);

    /// <summary>Where the numbers of a box and one of <see cref="PartnersOf"/> start.</summary>
    public int StartOf(int box, int partner) => StartOf(box) + GrainWidth + partner * PairWidth;

    public bool AddsNothing(int box, int partner) =>
        canSkipZeros && !Values.AsSpan(StartOf(box, partner), PairWidth).ContainsAnyExcept(0);

    private static (int[] Firsts, int[] Partners) FindPartners(IReadOnlyList<PlacedBox> placed, Triple grid)
    {
        // With bins about as large as a box, each has few boxes, and each box few bins.
        Box[] boxes = [.. placed.Select(each => each.Box)];
        var bin = Triple.Of(axis => (int)boxes.Select(box => box.Nodes(axis)).DefaultIfEmpty(1).Average());
        var bins = new BoxBins(placed, grid, bin);
        (int[] firsts, int[] seenBy, List<int> partners) = (new int[boxes.Length + 1], new int[boxes.Length], []);
        for (int box = 0; box < boxes.Length; box++)
        {
            seenBy[box] = box + 1;
            bins.ForEachBinOf(boxes[box], number =>
            {
                foreach (int other in bins[number])
                {
                    if (seenBy[other] != box + 1 && boxes[box].Meets(boxes[other], grid))
                        partners.Add(other);
                    seenBy[other] = box + 1;
                }
            });
            partners.Sort(firsts[box], partners.Count - firsts[box], comparer: null);
            firsts[box + 1] = partners.Count;
        }
        return (firsts, [.. partners]);
    }

    private void Fill(int box, IGrainValueSource source, GrainValues? before, int old)
    {
        Span<double> own = Values.AsSpan(StartOf(box), GrainWidth);
        if (before is null)
            source.OfGrain(members[box], own);
        else
            before.Values.AsSpan(before.StartOf(old), GrainWidth).CopyTo(own);

        ReadOnlySpan<int> partners = PartnersOf(box), earlier = before is null ? [] : before.PartnersOf(old);
        for (int i = 0, known = 0; i < partners.Length; i++)
        {
            int partner = members[partners[i]];
            while (known < earlier.Length && before!.members[earlier[known]] < partner)
                known++;
            Span<double> ofPair = Values.AsSpan(StartOf(box, i), PairWidth);
            if (known < earlier.Length && before!.members[earlier[known]] == partner)
                before.Values.AsSpan(before.StartOf(old, known), PairWidth).CopyTo(ofPair);
            else
                source.OfPair(members[box], partner, ofPair);
        }
    }
}
