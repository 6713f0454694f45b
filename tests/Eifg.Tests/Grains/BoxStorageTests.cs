using Eifg.Backends;
using Eifg.Grids;
using Eifg.Stepping;
using Eifg.Testing;

namespace Eifg.Tests.Grains;

public sealed class BoxStorageTests
{
    [Test]
    public void SlotsNeverOverlapAndFreedOnesAreJoined()
    {
        const int Capacity = 1000;
        (var slots, var random) = (new SlotAllocator(Capacity), new Random(1));
        bool[] isTaken = new bool[Capacity];
        List<(int Start, int Length)> held = [];
        void Release(int index)
        {
            slots.Release(held[index].Start, held[index].Length);
            isTaken.AsSpan(held[index].Start, held[index].Length).Clear();
            held.RemoveAt(index);
        }

        for (int turn = 0; turn < 2000; turn++)
        {
            int length = random.Next(1, 60);
            bool hasRoom = isTaken.AsSpan().IndexOf(new bool[length]) >= 0;
            long? start = slots.Take(length);
            Assert.That(start is not null, Is.EqualTo(hasRoom));
            if (start is null)
            {
                Release(random.Next(held.Count));
                continue;
            }
            Assert.That(isTaken.AsSpan((int)start, length).Contains(true), Is.False);
            isTaken.AsSpan((int)start, length).Fill(true);
            held.Add(((int)start, length));
        }
        while (held.Count > 0)
            Release(0);
        Assert.That(slots.Take(Capacity), Is.Zero);
    }

    [Test]
    public void ABinListsJustTheBoxesThatReachIntoIt()
    {
        (Triple grid, Triple bin, var random) = (new(21, 9, 30), new(4, 9, 7), new Random(1));
        PlacedBox[] boxes =
        [
            .. Enumerable.Range(0, 60).Select(grain => new PlacedBox(
                new Box(
                    grain, Triple.Of(axis => random.Next(grid[axis])), Triple.Of(axis => 1 + random.Next(grid[axis]))),
                0,
                0)),
        ];
        var bins = new BoxBins(boxes, grid, bin);
        foreach ((int number, int[] place) in FanChen.Nodes([6, 1, 5]).Index())
        {
            bool Reaches(Box box) => Enumerable.Range(0, 3).All(
                axis => Enumerable.Range(box.First[axis], box.Size[axis])
                .Any(index => index % grid[axis] / bin[axis] == place[axis]));
            Assert.That(bins[number].ToArray(), Is.EqualTo(Enumerable.Range(0, 60).Where(i => Reaches(boxes[i].Box))));
        }
    }

    [TestCase(true, 0, 3, 0, 63, 8, 1, 64, 4, 0, 0, 0, 40, 1, 12)]
    [TestCase(false, 4, 3, 0, 63, 8, 1, 64, 0, 0, 0, 0, 40, 1, 12)]
    [TestCase(false, 5, 3, 0, 63, 8, 1, 64)]
    [TestCase(false, 0, 3, 0, 64, 8, 1, 64)]
    [TestCase(false, 0, 3, 0, 63, 9, 1, 64)]
    [TestCase(false, 0, 3, 0, 63, 8, 1)]
    public void OnlyBoxesThatARunCouldHaveAreRestored(bool isPossible, params int[] numbers) => Assert.That(
        new SavedBoxes(5, numbers).IsPossible(new BoxSizes(Cases.Shape(40, 64).Whole)), Is.EqualTo(isPossible));

    // The first axis has walls and 40 nodes.
    [TestCase(true, 0, 80, 1)]
    [TestCase(true, 34, 12, 1)]
    [TestCase(true, 28, 12, 0)]
    [TestCase(false, 34, 12, 0)]
    [TestCase(false, 20, 12, 1)]
    [TestCase(false, 0, 80, 0)]
    [TestCase(false, 0, 12, 4)]
    [TestCase(false, 0, 12, 1, 1)]
    public void OnlyBoxesThatEndAtAWallAreRestoredAsMirrored(bool isPossible, int first, int size, params int[] mirrors)
    {
        var saved = new SavedBoxes(5, [0, first, 0, 0, size, 1, 12]) { Mirrors = mirrors };
        Assert.That(saved.IsPossible(new BoxSizes(Cases.Shape(40, 64).Whole, walls: 1)), Is.EqualTo(isPossible));
    }
}
