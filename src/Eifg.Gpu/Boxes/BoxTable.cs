using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Grids;

namespace Eifg.Gpu.Boxes;

/// <summary>The kinds of work on a box that are cut into pieces, of which a group takes one.</summary>
internal enum BoxWork
{
    /// <summary>The transforms along an axis, in the order of <see cref="StorageAxis"/>.</summary>
    AlongPlanes,

    AlongRows,
    AlongColumns,

    /// <summary>Pointwise work at the modes.</summary>
    Modes,

    /// <summary>Pointwise work at the nodes.</summary>
    Nodes,

    /// <summary>Not work, but the words that the box's levels take in a survey.</summary>
    Levels,
}

/// <summary>
/// A list of boxes on the device, through which one launch works on boxes of all shapes. It has a heading, a row for
/// each box, and perhaps then the two arrays of a <see cref="BoxBins"/>. Last come any <see cref="GrainValues"/>: the
/// count that a grain and a pair have, and where each box's start. A box has its own numbers, then the index and the
/// numbers of each partner that adds anything, and then an index beyond all. The numbers are stored as their bits.
/// </summary>
/// <remarks>
/// At the nodes, a box's values are in natural order. At the modes, so are the real parts, and then the imaginary ones.
/// </remarks>
internal sealed class BoxTable(IDevice device, Triple grid, int walls = 0)
{
    /// <summary>
    /// The heading: the count of boxes, the grid's size, the count of each kind of work, which axes have walls, and
    /// where any values start.
    /// </summary>
    public const int CountAt = 0, GridAt = 1, TotalsAt = 4, WallsAt = 10, ValuesAt = 13, HeadingLength = 14;

    /// <summary>
    /// A row: the box, its slots, where its values start along each axis in a <see cref="Profile"/>, and the count of
    /// each kind of work before it. The grain's number has <see cref="Box.Mirrors"/> in its lowest bits.
    /// </summary>
    public const int GrainAt = 0, FirstAt = 1, SizeAt = 4, InWorkAt = 7, InSpectraAt = 8, StartsAt = 9, BeforeAt = 12,
        RowLength = 18;

    /// <summary>The nodes or modes in a piece of pointwise work.</summary>
    public const int PointsInAPiece = 2048;

    public const int LevelsInAWord = 16;

    public const int KindsOfMirrors = 8;

    private static readonly int Kinds = Enum.GetValues<BoxWork>().Length;

    private readonly Triple longestPossible = BoxSizes.LongestOn(grid, walls);
    private long[] numbers = new long[HeadingLength];

    /// <summary>A bin is as wide as a warp, whose threads then go through the same list.</summary>
    public static Triple Bin { get; } = new(16, 8, 32);

    public DeviceArray<long> OnDevice { get; private set; } = device.Allocate<long>(HeadingLength);

    public int Count => (int)numbers[CountAt];

    /// <summary>The longest box along each axis.</summary>
    public Triple Longest { get; private set; }

    public static SlotLength SlotLength { get; } = (_, box) => 2L * box.ModeLines * box.Size.Column;

    /// <summary>An estimate of what a plan's tables and its surveys take.</summary>
    public static long Bytes(Plan plan) => sizeof(long) * plan.Boxes.Sum(
        planned => planned.Boxes.Sum(box => 4L * RowLength + 2 * box.Size.Sum + ValuesOfABox(planned.Values)));

    public int Total(BoxWork work) => (int)numbers[TotalsAt + (int)work];

    public int Before(int box, BoxWork work) => (int)numbers[HeadingLength + box * RowLength + BeforeAt + (int)work];

    /// <param name="boxes">What to list.</param>
    /// <param name="sizes">The lengths that profiles have values for; null if they have only these boxes'.</param>
    /// <param name="hasBins">Whether a node pass will use the table.</param>
    /// <param name="values">The boxes' numbers, with the precision in which kernels read them.</param>
    public void Fill(
        IReadOnlyList<PlacedBox> boxes, BoxSizes? sizes, bool hasBins, (GrainValues?, Precision) values = default)
    {
        BoxBins? bins = hasBins ? new BoxBins(boxes, grid, Bin) : null;
        int at = HeadingLength + boxes.Count * RowLength;
        (GrainValues? grains, Precision precision) = values;
        int length = at + (bins is null ? 0 : bins.Firsts.Length + bins.Boxes.Length)
            + (grains is null ? 0 : grains.Values.Length + grains.Partners.Length + 2 * boxes.Count + 2);
        if (length > numbers.Length)
        {
            numbers = new long[length + length / 4];
            OnDevice = device.Resize(OnDevice, numbers.Length);
        }

        Longest = Triple.Of(axis => boxes.Select(placed => placed.Box.Size[axis]).Append(1).Max());
        numbers.AsSpan(0, HeadingLength).Clear();
        numbers[CountAt] = boxes.Count;
        Put(numbers.AsSpan(GridAt), grid);
        Put(numbers.AsSpan(WallsAt), Triple.Of(axis => walls >> axis & 1));
        for (int i = 0; i < boxes.Count; i++)
            Put(numbers.AsSpan(HeadingLength + i * RowLength), boxes[i], sizes);
        foreach (int number in bins?.Firsts.Concat(bins.Boxes) ?? [])
            numbers[at++] = number;
        device.Write<long>(OnDevice, 0, numbers.AsSpan(0, grains is null ? at : Put(grains, precision, at)));
    }

    private static void Put(Span<long> place, Triple values) =>
        (place[0], place[1], place[2]) = (values.Plane, values.Row, values.Column);

    // A box in 3D has about 50 partners, and the table keeps a quarter to spare.
    private static long ValuesOfABox(IGrainValueSource? values) =>
        values is null ? 0 : 2 * values.GrainWidth + 80 * (values.PairWidth + 1 ?? 0);

    // Returns where they end.
    private int Put(GrainValues grains, Precision precision, int at)
    {
        void PutValues(int first, int count)
        {
            foreach (double value in grains.Values.AsSpan(first, count))
            {
                numbers[at++] = precision == Precision.Double
                    ? BitConverter.DoubleToInt64Bits(value)
                    : BitConverter.SingleToInt32Bits((float)value);
            }
        }

        (numbers[ValuesAt], numbers[at], numbers[at + 1]) = (at, grains.GrainWidth, grains.PairWidth);
        int starts = at + 2;
        at = starts + Count;
        for (int box = 0; box < Count; box++)
        {
            numbers[starts + box] = at;
            PutValues(grains.StartOf(box), grains.GrainWidth);
            ReadOnlySpan<int> partners = grains.PartnersOf(box);
            for (int i = 0; i < partners.Length; i++)
            {
                if (grains.AddsNothing(box, i))
                    continue;
                numbers[at++] = partners[i];
                PutValues(grains.StartOf(box, i), grains.PairWidth);
            }
            numbers[at++] = Count;
        }
        return at;
    }

    private void Put(Span<long> row, PlacedBox placed, BoxSizes? sizes)
    {
        Box box = placed.Box;
        row[GrainAt] = box.Grain * KindsOfMirrors + box.Mirrors;
        (row[InWorkAt], row[InSpectraAt]) = (placed.InWork, placed.InSpectra);
        Put(row[FirstAt..], box.First);
        Put(row[SizeAt..], box.Size);
        Put(row[StartsAt..], Triple.Of(axis => sizes?.StartOf(axis, box.Size[axis], box.IsMirrored(axis)) ?? 0));
        for (int work = 0; work < Kinds; work++)
        {
            row[BeforeAt + work] = numbers[TotalsAt + work];
            numbers[TotalsAt + work] += Pieces(box, (BoxWork)work);
        }
    }

    private long Pieces(Box box, BoxWork work)
    {
        int Lines(int axis) => BoxFftKernel.TilePoints(Longest[axis], longestPossible) / box.Size[axis];
        (long total, int each) = work switch
        {
            BoxWork.AlongPlanes => (((long)box.Size.Row * box.Size.Column + 1) / 2, Lines(0)),
            BoxWork.AlongRows => ((long)box.ModePlanes * box.Size.Column, Lines(1)),
            BoxWork.AlongColumns => (box.ModeLines, Lines(2)),
            BoxWork.Modes => ((long)box.ModeLines * box.Size.Column, PointsInAPiece),
            BoxWork.Nodes => (box.Size.Product, PointsInAPiece),
            _ => (box.Size.Sum, LevelsInAWord),
        };
        return (total - 1) / each + 1;
    }
}
