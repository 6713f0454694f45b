using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>The pixels of a TIFF page. They lie in tiles, and a strip is a tile as wide as the page.</summary>
internal sealed class TiffPage
{
    private readonly long place;
    private readonly double[] offsets;
    private readonly bool isTiled;
    private readonly int tileWidth, tileHeight, across, down, rowBytes, tileBytes;

    /// <param name="tiff">The file, which is at this page.</param>
    /// <param name="place">Where the page starts.</param>
    public TiffPage(TiffInput tiff, long place)
    {
        int[] size = FileChecks.Counts(tiff.Number(TiffTag.IMAGEWIDTH), tiff.Number(TiffTag.IMAGELENGTH), 1);
        (this.place, Width, Height) = (place, size[0], size[1]);
        (Type, Colours) = TiffPixels.Of(tiff);
        if (tiff.Number(TiffTag.IMAGEDEPTH, 1) != 1)
            throw new InvalidDataException("has a whole volume in one page. Save it with a page for each slice.");
        (isTiled, IsPlanar) = (tiff.IsTiled, tiff.Number(TiffTag.PLANARCONFIG) == (int)PlanarConfig.SEPARATE);
        int[] tile = isTiled
            ? FileChecks.Counts(tiff.Number(TiffTag.TILEWIDTH), tiff.Number(TiffTag.TILELENGTH), 1)
            : [Width, (int)Math.Clamp((uint)tiff.Number(TiffTag.ROWSPERSTRIP, Height), 1, (long)Height)];
        (tileWidth, tileHeight) = (tile[0], tile[1]);
        (across, down) = ((Width - 1) / tileWidth + 1, (Height - 1) / tileHeight + 1);

        long row = Type.BytesOf((long)tileWidth * SamplesInTile), planes = Colours.Samples / SamplesInTile;
        double rows = (double)planes * across * (isTiled ? (double)down * tileHeight : Height);
        double ratio = TiffCompression.BestRatio(tiff, Type, row);
        Damage.RequireRoom(tiff.File, (double)Width * Height, rows * row / ratio);
        (rowBytes, tileBytes) = (Compressor.BlockLength(row), Compressor.BlockLength((double)row * tileHeight));

        // LibTiff gives those of tiles under the same tags.
        offsets = tiff.Numbers(TiffTag.STRIPOFFSETS);
        double[] lengths = tiff.Numbers(TiffTag.STRIPBYTECOUNTS);
        RequireTiles(lengths, planes * across * down, tiff.File.Length, isCompressed: ratio > 1);
        StoredBytes = ratio > 1 ? Math.Max(lengths.Sum(), rows * row / ratio) : rows * row;
        IsPlain = ratio == 1 && tiff.Number(TiffTag.FILLORDER) != (int)FillOrder.LSB2MSB
            && Enumerable.Range(1, offsets.Length - 1).All(i => offsets[i] == offsets[i - 1] + BytesOf(i - 1));
    }

    public int Width { get; }

    public int Height { get; }

    public SampleType Type { get; }

    public ImageColours Colours { get; }

    /// <summary>Whether red, green and blue lie apart.</summary>
    public bool IsPlanar { get; }

    /// <summary>How much of the file its pixels must take.</summary>
    public double StoredBytes { get; }

    /// <summary>Whether its pixels lie uncompressed in one piece, so that others could follow them.</summary>
    public bool IsPlain { get; }

    private int SamplesInTile => IsPlanar ? 1 : Colours.Samples;

    /// <summary>Reads its pixels; or of a plain page, those that lie a number of pages further on.</summary>
    public void Read(TiffInput tiff, Span<double> pixels, int further)
    {
        byte[] block = new byte[tileBytes];
        double[] line = new double[Compressor.BlockLength(8.0 * Math.Min(tileWidth, Width) * SamplesInTile) / 8];
        SampleType type = Type with { IsLittleEndian = further == 0 || tiff.IsLittleEndian };
        tiff.GoTo(place);
        for (int tile = 0; tile < offsets.Length; tile++)
        {
            if (further == 0)
            {
                tiff.Decode(tile, block, BytesOf(tile));
            }
            else
            {
                tiff.File.Position = (long)(offsets[tile] + further * StoredBytes);
                tiff.File.ReadExactly(block, 0, BytesOf(tile));
            }
            (int left, int top) = (tile % across * tileWidth, TopOf(tile));
            for (int y = 0; y < Math.Min(tileHeight, Height - top); y++)
            {
                type.Decode(block.AsSpan(y * rowBytes, rowBytes), line);
                Span<double> target = pixels.Slice((top + y) * Width + left, Math.Min(tileWidth, Width - left));
                Colours.Add(line, target, plane: IsPlanar ? tile / across / down : null);
            }
        }
    }

    private void RequireTiles(double[] lengths, long count, long fileLength, bool isCompressed)
    {
        if (offsets.Length != count || lengths.Length != count || offsets.Concat(lengths).Any(number => number <= 0))
            throw Damage.Of("a page lacks some of its strips or tiles");
        if (offsets.Zip(lengths, (offset, length) => offset + length).Max() > fileLength)
            throw new EndOfStreamException();

        // LibTiff would unpack the start of such a tile, and drop the rest. No compression swells data so much.
        if (isCompressed && lengths.Max() > 16.0 * tileBytes + 1024)
            throw Damage.Of("its compressed data are not what their header states");
    }

    private int TopOf(int tile) => tile / across % down * tileHeight;

    // A tile is always whole, but the last strip may be short.
    private int BytesOf(int tile) => isTiled ? tileBytes : rowBytes * Math.Min(tileHeight, Height - TopOf(tile));
}
