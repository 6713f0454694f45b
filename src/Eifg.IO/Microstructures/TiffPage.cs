namespace Eifg.IO.Microstructures;

/// <summary>The pixels of a TIFF page. They lie in tiles, and a strip is a tile as wide as the page.</summary>
internal sealed class TiffPage
{
    private readonly Compressor? compressor;
    private readonly double[] offsets, lengths;
    private readonly long predictor;
    private readonly bool isTiled, isPlanar, isLowBitFirst;
    private readonly int tileWidth, tileHeight, across, down, rowBytes, tileBytes;

    public TiffPage(TiffDirectory tags, FileStream file)
    {
        int[] size = FileChecks.Counts(tags.Number(TiffTag.ImageWidth), tags.Number(TiffTag.ImageLength), 1);
        (Width, Height, compressor) = (size[0], size[1], TiffCodecs.Of(tags.Number(TiffTag.Compression, 1)));
        (Type, Colours) = TiffPixels.Of(tags);
        predictor = compressor is null ? 1 : tags.Number(TiffTag.Predictor, 1);
        if (predictor != 1 && (predictor is not (2 or 3) || Type.Bits % 8 != 0))
            throw new InvalidDataException($"has the predictor {predictor} for {Type.Bits} bits. Save it with none.");
        if (tags.Number(TiffTag.ImageDepth, 1) != 1)
            throw new InvalidDataException("has a whole volume in one page. Save it with a page for each slice.");
        isLowBitFirst = tags.Number(TiffTag.FillOrder, 1) == 2;
        (isTiled, isPlanar) = (tags.Has(TiffTag.TileWidth), tags.Number(TiffTag.PlanarConfiguration, 1) == 2);
        int[] tile = isTiled
            ? FileChecks.Counts(tags.Number(TiffTag.TileWidth), tags.Number(TiffTag.TileLength), 1)
            : [Width, (int)Math.Clamp(tags.Number(TiffTag.RowsPerStrip, Height), 1, Height)];
        (tileWidth, tileHeight) = (tile[0], tile[1]);
        (across, down) = ((Width - 1) / tileWidth + 1, (Height - 1) / tileHeight + 1);

        long row = Type.BytesOf((long)tileWidth * SamplesInTile), planes = Colours.Samples / SamplesInTile;
        double rows = (double)planes * across * (isTiled ? (double)down * tileHeight : Height);
        Damage.RequireRoom(file, (double)Width * Height, rows * row / (compressor?.BestRatio ?? 1));
        (rowBytes, tileBytes) = (Compressor.BlockLength(row), Compressor.BlockLength((double)row * tileHeight));

        int count = Compressor.BlockLength(planes * across * down);
        offsets = tags.Numbers(isTiled ? TiffTag.TileOffsets : TiffTag.StripOffsets, count);
        lengths = compressor is null
            ? [.. offsets.Select((_, i) => (double)BytesOf(i))]
            : tags.Numbers(isTiled ? TiffTag.TileByteCounts : TiffTag.StripByteCounts, count);
        if (offsets.Length < count || lengths.Length < count || offsets.Contains(0) || lengths.Contains(0))
            throw Damage.Of("a page lacks some of its strips or tiles");
        if (offsets.Zip(lengths, (offset, length) => offset + length).Max() > file.Length)
            throw new EndOfStreamException();
        StoredBytes = Math.Max(lengths.Sum(), rows * row / (compressor?.BestRatio ?? 1));
    }

    public int Width { get; }

    public int Height { get; }

    public SampleType Type { get; }

    public ImageColours Colours { get; }

    /// <summary>How much of the file its pixels must take.</summary>
    public double StoredBytes { get; }

    /// <summary>Whether its pixels lie uncompressed in one piece, so that others could follow them.</summary>
    public bool IsPlain => compressor is null && offsets.Index().All(
        offset => offset.Index == 0 || offset.Item == offsets[offset.Index - 1] + lengths[offset.Index - 1]);

    private int SamplesInTile => isPlanar ? 1 : Colours.Samples;

    /// <summary>Reads its pixels; or of a plain page, those that lie a number of pages further on.</summary>
    public void Read(FileStream file, Span<double> pixels, int further = 0)
    {
        (byte[] block, SampleType type) = (new byte[tileBytes], predictor == 3 ? new(Type.Kind, Type.Bits) : Type);
        byte[] packed = compressor is null ? block : new byte[Compressor.BlockLength(lengths.Max())];
        double[] line = new double[Compressor.BlockLength(8.0 * Math.Min(tileWidth, Width) * SamplesInTile) / 8];
        for (int tile = 0; tile < offsets.Length; tile++)
        {
            var stored = new ArraySegment<byte>(packed, 0, (int)lengths[tile]);
            file.Position = (long)(offsets[tile] + further * StoredBytes);
            file.ReadExactly(stored);
            if (isLowBitFirst)
                TiffCodecs.ReverseBits(stored);
            compressor?.Unpack(stored, block, BytesOf(tile));
            (int left, int top) = (tile % across * tileWidth, TopOf(tile));
            for (int y = 0; y < Math.Min(tileHeight, Height - top); y++)
            {
                Span<byte> row = block.AsSpan(y * rowBytes, rowBytes);
                if (predictor == 2)
                    TiffCodecs.SumDifferences(row, Type.Bits / 8, SamplesInTile, Type.IsLittleEndian);
                else if (predictor == 3)
                    TiffCodecs.JoinFloats(row, Type.Bits / 8, SamplesInTile);
                type.Decode(row, line);
                Span<double> target = pixels.Slice((top + y) * Width + left, Math.Min(tileWidth, Width - left));
                Colours.Add(line, target, plane: isPlanar ? tile / across / down : null);
            }
        }
    }

    private int TopOf(int tile) => tile / across % down * tileHeight;

    // A tile is always whole, but the last strip may be short.
    private int BytesOf(int tile) => isTiled ? tileBytes : rowBytes * Math.Min(tileHeight, Height - TopOf(tile));
}
