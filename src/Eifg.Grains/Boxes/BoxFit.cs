using Eifg.Formulas;
using Eifg.Grains.Maps;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Grains.Boxes;

/// <summary>
/// Chooses a grain's box. The box must hold the grain's whole tail, with a node to spare. It must also leave a margin
/// round the grain's core, for the tail to spread into during the next step. Where these would pass a wall, the box
/// ends at the wall and is mirrored.
/// </summary>
internal sealed class BoxFit
{
    /// <summary>An order parameter is about 1 in its grain. Above this is the grain's core.</summary>
    public const double Core = 0.3;

    private const int LeastMargin = 3;

    // A step spreads a sharp edge over about sqrt(4 D τ). At this many such lengths from the core, little is left.
    private const double MarginInSpreads = 1.25;

    // A box shrinks only if it can do so with this many nodes to spare, or it would soon have to grow again.
    private const int Hysteresis = 2;

    private readonly BoxSizes sizes;
    private readonly int[] margins = [0, 0, 0];

    /// <param name="family">Its linear part says how far a step spreads a grain.</param>
    /// <param name="lattice">The whole grid.</param>
    /// <param name="sizes">The lengths to choose from.</param>
    /// <param name="stepSize">The size of the next step.</param>
    public BoxFit(ModelField family, Lattice lattice, BoxSizes sizes, double stepSize)
    {
        (this.sizes, Tail) = (sizes, lattice.Dimensions == 3 ? 0.04 : 0.01);
        foreach (int axis in lattice.Axes)
        {
            double spread = TermsAlong(family, axis).Select(term => Spread(term, stepSize)).Append(0).Max();
            double nodes = Math.Min(MarginInSpreads * spread / lattice.Grid.Spacing(axis), lattice.Grid.Points[axis]);
            margins[lattice.StoredAs(axis)] = Math.Max(LeastMargin, (int)Math.Round(nodes));
        }
    }

    /// <summary>
    /// A tail may be cut off below this. In 3D a node of margin costs more, and a box's faces come near to less of the
    /// grain's boundary, so the cut is higher there.
    /// </summary>
    public double Tail { get; }

    /// <summary>The longest step that needs no more than the least margin.</summary>
    public static double StepOfLeastMargin(ModelField family, Lattice lattice) => (
        from axis in lattice.Axes
        from term in TermsAlong(family, axis)
        let room = LeastMargin * lattice.Grid.Spacing(axis) / MarginInSpreads
        select Math.Pow(room / Spread(term, 1), term.Partial.Order)).Append(double.PositiveInfinity).Min();

    /// <summary>Whether the core has reached a face of the box that is no boundary of the problem.</summary>
    public bool IsOutrun(Box box, ReadOnlySpan<byte> levels)
    {
        for (int axis = 0; axis < 3; levels = levels[box.Size[axis++]..])
        {
            (bool below, bool above) = TrueFaces(box, axis);
            if ((!below && levels[0] == 2) || (!above && levels[box.Nodes(axis) - 1] == 2))
                return true;
        }
        return false;
    }

    /// <summary>The same box if it will do, else a new one. Null if nothing is left of the grain.</summary>
    /// <param name="box">Where the grain is now.</param>
    /// <param name="levels">Its part of a <see cref="Backends.BoxStore.Survey"/> with Tail and Core.</param>
    public Box? Refit(Box box, ReadOnlySpan<byte> levels)
    {
        Span<int> first = stackalloc int[3], size = stackalloc int[3];
        (bool willDo, int mirrors) = (true, 0);
        for (int axis = 0; axis < 3; levels = levels[box.Size[axis++]..])
        {
            ReadOnlySpan<byte> along = levels[..box.Nodes(axis)];
            if (!along.ContainsAnyExcept((byte)0))
                return null;
            bool wraps = !sizes.HasWalls(axis) && along.Length == sizes.Grid[axis];
            Reach reach = Reach.Of(along, cut: wraps ? AfterLongestGap(along) : 0);
            (int low, int high) = reach.With(margins[axis]);
            (low, high) = (box.First[axis] + low, box.First[axis] + high);
            (first[axis], size[axis], bool isMirrored) = Around(axis, low, high);
            mirrors |= isMirrored ? 1 << axis : 0;

            // The core may use up one node of its margin, so that a box lasts for some steps.
            (int least, int most) = reach.With(margins[axis] - 1);
            (bool below, bool above) = TrueFaces(box, axis);
            willDo &= (below || least >= 0) && (above || most < along.Length)
                && Around(axis, low - Hysteresis / 2, high + Hysteresis / 2).Size >= box.Size[axis];
        }
        return willDo
            ? box
            : new Box(box.Grain, new(first[0], first[1], first[2]), new(size[0], size[1], size[2]), mirrors);
    }

    // Whether a box's lower and upper faces act as the whole grid's do there, so that a grain may reach them.
    private (bool Below, bool Above) TrueFaces(Box box, int axis)
    {
        bool spans = !sizes.HasWalls(axis) && box.Size[axis] == sizes.Grid[axis];
        return box.IsMirrored(axis)
            ? (box.First[axis] == 0, box.First[axis] + box.Nodes(axis) == sizes.Grid[axis])
            : (spans, spans);
    }

    // The shortest box along an axis that holds some of the grid's indices, which may pass its ends.
    private (int First, int Size, bool IsMirrored) Around(int axis, int low, int high)
    {
        int whole = sizes.Grid[axis];
        if (sizes.HasWalls(axis) && (low < 0 || high >= whole))
        {
            int length = sizes.AtLeast(axis, low < 0 ? high + 1 : whole - low, isMirrored: true);
            return (low < 0 ? 0 : whole - length / 2, length, true);
        }

        int size = sizes.AtLeast(axis, high - low + 1), centred = low - (size - (high - low + 1)) / 2;
        int first = sizes.HasWalls(axis) ? Math.Clamp(centred, 0, whole - size) : Lattice.Wrap(centred, whole);
        return (size == whole ? 0 : first, size, false);
    }

    private static IEnumerable<PartialTerm> TermsAlong(ModelField family, int axis) =>
        family.Linear.Terms.Where(term => term.Partial.OrderAlong(axis) > 0);

    // A term c ∂ⁿu spreads an edge over 2 (|c| τ)^(1/n).
    private static double Spread(PartialTerm term, double stepSize) =>
        2 * Math.Pow(Math.Abs(term.Coefficient) * stepSize, 1.0 / term.Partial.Order);

    // Where to cut an axis that the box spans, so that the grain is in one short stretch.
    private static int AfterLongestGap(ReadOnlySpan<byte> levels)
    {
        (int Length, int End) longest = (0, 0);
        for (int i = 0, gap = 0; i < 2 * levels.Length; i++)
        {
            gap = levels[i % levels.Length] == 0 ? gap + 1 : 0;
            if (gap > longest.Length)
                longest = (gap, i + 1);
        }
        return longest.End % levels.Length;
    }

    /// <summary>The first and last places of a grain's tail, and of its core if it has one, along an axis.</summary>
    private readonly record struct Reach((int Low, int High) OfTail, (int Low, int High)? OfCore)
    {
        /// <summary>Counts on from the cut, past the end of the axis if need be.</summary>
        public static Reach Of(ReadOnlySpan<byte> levels, int cut)
        {
            (int Low, int High)? tail = null, core = null;
            for (int place = cut; place < cut + levels.Length; place++)
            {
                int level = levels[place % levels.Length];
                tail = level > 0 ? (tail?.Low ?? place, place) : tail;
                core = level > 1 ? (core?.Low ?? place, place) : core;
            }
            return new Reach(tail!.Value, core);
        }

        public (int Low, int High) With(int margin) => (
            Math.Min(OfTail.Low - 1, OfCore?.Low - margin ?? int.MaxValue),
            Math.Max(OfTail.High + 1, OfCore?.High + margin ?? int.MinValue));
    }
}
