using BitMiracle.LibTiff.Classic;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Images;

/// <summary>Reads TIFF images and stacks.</summary>
internal sealed class TiffReader
{
    // These bits of NewSubfileType mark a thumbnail and a mask.
    private const int IsNoSlice = 1 | 4;

    private readonly List<TiffPage> pages = [];
    private readonly TiffDescription description;
    private readonly FileGrid placed;
    private readonly int images;

    private TiffReader(FileStream file)
    {
        using var tiff = new TiffInput(file);
        (long? firstPlace, double stored) = (null, 0);
        foreach (long place in tiff.Pages())
        {
            tiff.GoTo(place);
            if ((tiff.Number(TiffTag.SUBFILETYPE) & IsNoSlice) != 0)
                continue;
            firstPlace ??= place;
            pages.Add(new TiffPage(tiff, place));
            if (Describe(pages[^1]) != Describe(First))
            {
                throw new InvalidDataException(
                    $"has pages that differ: the first has {Describe(First)}, and page {pages.Count} has " +
                    $"{Describe(pages[^1])}. Save a stack whose pages are alike.");
            }
            Damage.RequireRoom(file, (double)Area * pages.Count, stored += pages[^1].StoredBytes);
        }
        tiff.GoTo(firstPlace ?? throw Damage.Of("it has no page"));
        description = new TiffDescription(tiff.Text(TiffTag.IMAGEDESCRIPTION));
        if (First is { Colours.IsRgb: true, IsPlanar: true } && description.StartsWithAxisOf(First.Colours.Samples))
        {
            throw new InvalidDataException(
                $"has {First.Colours.Samples} slices that tifffile saved as the colours of one image. Save it with " +
                "photometric='minisblack', or if they are colours, with those as the last axis.");
        }
        placed = TiffScale.Place(new FileGrid([1, 1, 1]), tiff, description);

        // In a stack of over 4 GiB, ImageJ gives tags to the first page alone.
        images = pages is [{ IsPlain: true }] ? (int)Math.Max(1, description.Number("images") ?? 1) : pages.Count;
        Damage.RequireRoom(file, (double)Area * images, stored * (images / pages.Count));
    }

    private TiffPage First => pages[0];

    private int Area => First.Width * First.Height;

    public static MicrostructureFile Open(string path) => FileChecks.Read(path, file =>
    {
        var reader = new TiffReader(file);
        return new MicrostructureFile(reader.images > 1 ? "TIFF stack" : "TIFF image", [.. reader.List(path)]);
    });

    private static string Describe(TiffPage page) =>
        $"{page.Width} x {page.Height} {(page.Colours.IsRgb ? "RGB " : "")}pixels of {page.Type.Name}";

    // Each channel and frame of a hyperstack is an array.
    private IEnumerable<FileArray> List(string path)
    {
        (char Name, int Length)[] axes = description.Axes(images, First.Colours.Samples);
        (int Length, int Stride) Along(char name) => (
            axes.First(axis => axis.Name == name).Length,
            axes.TakeWhile(axis => axis.Name != name).Aggregate(1, (stride, axis) => stride * axis.Length));
        ((int channels, int toChannel), (int frames, int toFrame), (int slices, int toSlice)) =
            (Along('C'), Along('T'), Along('Z'));
        FileArray Stack(string name, int start, int count, int stride)
        {
            FileGrid grid = placed with { Counts = FileChecks.Counts(First.Width, First.Height, count) };
            string type = description.Shift == 0 ? First.Type.Name : "int16";
            return new(name, grid, type, () => FileChecks.Read(path, file => Read(file, grid, start, stride)));
        }

        // Slices are often saved as channels or frames by mistake, which is also what tifffile does unless it is told.
        if (axes.Any(axis => axis.Length == images))
            yield return Stack("image", 0, images, 1);
        for (int i = 0; slices < images && i < channels * frames; i++)
        {
            (int frame, int channel) = Math.DivRem(i, channels);
            string name = frames == 1 ? $"channel_{channel + 1}"
                : channels == 1 ? $"frame_{frame + 1}"
                : $"frame_{frame + 1}/channel_{channel + 1}";
            yield return Stack(name, channel * toChannel + frame * toFrame, slices, toSlice);
        }
    }

    private FileValues Read(FileStream file, FileGrid grid, int start, int stride)
    {
        using var tiff = new TiffInput(file);
        double[] pixels = FileChecks.Allocate(grid);
        for (int z = 0; z < grid.Counts[2]; z++)
        {
            int image = start + z * stride, page = Math.Min(image, pages.Count - 1);
            pages[page].Read(tiff, pixels.AsSpan(z * Area, Area), further: image - page);
        }
        if (description.Shift is not 0 and double shift)
        {
            foreach (ref double pixel in pixels.AsSpan())
                pixel += shift;
        }
        return First.Colours.Finish(pixels);
    }
}
