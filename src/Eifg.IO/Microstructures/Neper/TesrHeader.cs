using Eifg.Crystals;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Neper;

/// <summary>What a .tesr file has before its blocks of data. Neper calls a grain a cell, and a cell a voxel.</summary>
internal sealed class TesrHeader
{
    private readonly TesrText text;
    private readonly string version;

    // Version 2.0 states one format for all blocks.
    private readonly string? format;

    /// <summary>Leaves the text at the first block.</summary>
    public TesrHeader(TesrText text)
    {
        this.text = text;
        if (text.Word() != "***tesr")
            throw new InvalidDataException("does not start with ***tesr. Save it with neper -T -format tesr.");
        text.Expect("**format");
        version = text.Word();
        if (version is not ("2.0" or "2.1" or "2.2"))
        {
            throw new InvalidDataException(
                $"has the format version {Damage.Quote(version)}, and 2.0 to 2.2 can be read. " +
                "Save it with neper -T -format vtk.");
        }
        format = version == "2.0" ? text.Word() : null;
        Grid = ReadGeneral();
        if (text.Peek() == "**cell")
            ReadCells();
    }

    public FileGrid Grid { get; }

    /// <summary>The grains' labels, if it states them. The data name a grain by its place here, from 1.</summary>
    public List<int>? Ids { get; private set; }

    public List<BungeAngles>? Orientations { get; private set; }

    public LaueClass? Symmetry { get; private set; }

    public NeperDescriptor ReadDescriptor() =>
        text.Word() is var word && NeperDescriptor.Parse(word, version) is NeperDescriptor descriptor
            ? descriptor
            : throw text.Misplaced(word, "a descriptor of orientations, such as rodrigues:passive,");

    /// <summary>The type of a block's numbers; null for text.</summary>
    /// <param name="always">The type of this kind of block whatever binary format is named.</param>
    public SampleType? ReadFormat(SampleType? always = null) => (format ?? text.Word()) switch
    {
        "ascii" => null,
        string word when always is not null && word.StartsWith("binary", StringComparison.Ordinal) => always,
        "binary8" => new('u', 8),
        "binary16" => new('u', 16, IsLittleEndian: true),
        "binary16_big" => new('u', 16),
        "binary32" => new('i', 32, IsLittleEndian: true),
        "binary32_big" => new('i', 32),
        string word => throw text.Misplaced(word, "ascii, binary8, binary16 or binary32"),
    };

    private FileGrid ReadGeneral()
    {
        text.Expect("**general");
        int axes = (int)text.Whole(1, 3);
        T[] Along<T>(Func<T> read, T flat) => [.. Enumerable.Range(0, 3).Select(axis => axis < axes ? read() : flat)];
        long[] counts = Along(() => text.Whole(0, long.MaxValue), 1);
        double[] spacing = Along(text.Number, 1), origin = [0, 0, 0];
        while (text.Peek() is "*origin" or "*hasvoid")
        {
            if (text.Word() == "*origin")
                origin = Along(text.Number, 0);
            else
                text.Word();
        }
        return spacing.All(step => step > 0)
            ? new(FileChecks.Counts(counts[0], counts[1], counts[2])) { Spacing = spacing, Origin = origin }
            : throw Damage.Of("the size of its voxels is not positive");
    }

    private void ReadCells()
    {
        text.Word();
        int count = text.Peek()[0] == '*' ? 0 : (int)text.Whole(0, int.MaxValue);

        // These lists grow as they are read, so a false count takes no memory.
        List<T> Each<T>(Func<T> read)
        {
            List<T> items = [];
            while (items.Count < count)
                items.Add(read());
            return items;
        }
        while (!text.Peek().StartsWith("**", StringComparison.Ordinal))
        {
            switch (text.Word())
            {
                case "*id":
                    Ids = Each(() => (int)text.Whole(1, int.MaxValue));
                    break;
                case "*ori":
                    NeperDescriptor descriptor = ReadDescriptor();
                    Orientations = Each(() =>
                        descriptor.Convert([.. Enumerable.Range(0, descriptor.Count).Select(_ => text.Number())]));
                    break;
                case "*crysym":
                    Symmetry = LaueClass.OfNeper(text.Word());
                    break;
                case ['*', ..]:
                    text.SkipToField();
                    break;
                case string word:
                    throw text.Misplaced(word, "a field such as *ori");
            }
        }
    }
}
