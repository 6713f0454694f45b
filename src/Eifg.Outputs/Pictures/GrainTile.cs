using Eifg.IO.Images;

namespace Eifg.Outputs.Pictures;

/// <summary>
/// A part of a face in which each grain has a palette entry of its own. So any colouring of the grains is only another
/// palette for the same pixels.
/// </summary>
/// <param name="Left">Its first column in the face's image.</param>
/// <param name="Bottom">Its first row there.</param>
/// <param name="Image">Entry 0 is for boundaries.</param>
/// <param name="Labels">Those of the other entries.</param>
internal sealed record GrainTile(int Left, int Bottom, FaceImage Image, IReadOnlyList<int> Labels)
{
    // Each tile reaches this far under the next ones, so that no seam shows where a browser blends their edges.
    private const int Overlap = 4;

    /// <summary>Halves a face until each part has few enough grains. They must be drawn in this order.</summary>
    /// <param name="face">The painted labels.</param>
    /// <param name="labels">The label at each of its pixels.</param>
    public static IEnumerable<GrainTile> Cut(FaceImage face, List<int> labels) =>
        Cut(face, labels, 0, 0, face.Width, face.Height);

    public Rgb[] Palette(Func<int, Rgb> colourOf) =>
        [GrainColours.Palette[GrainColours.Boundary], .. Labels.Select(colourOf)];

    private static IEnumerable<GrainTile> Cut(
        FaceImage face, List<int> labels, int left, int bottom, int width, int height)
    {
        if (TryMake(face, labels, left, bottom, width, height) is GrainTile whole)
            return [whole];
        return width > height
            ? Cut(face, labels, left, bottom, width / 2, height)
                .Concat(Cut(face, labels, left + width / 2, bottom, width - width / 2, height))
            : Cut(face, labels, left, bottom, width, height / 2)
                .Concat(Cut(face, labels, left, bottom + height / 2, width, height - height / 2));
    }

    private static GrainTile? TryMake(FaceImage face, List<int> labels, int left, int bottom, int width, int height)
    {
        width = Math.Min(width + Overlap, face.Width - left);
        height = Math.Min(height + Overlap, face.Height - bottom);
        OrderedDictionary<int, byte> entries = [];
        byte[]? pixels = null;

        // The first pass only counts, so that a part with too many grains costs no memory.
        for (int pass = 0; pass < 2; pass++)
        {
            pixels = pass == 0 ? null : new byte[width * height];
            for (int y = 0; y < height; y++)
            {
                (int? label, byte entry) = (null, 0);
                for (int x = 0, at = (bottom + y) * face.Width + left; x < width; x++, at++)
                {
                    if (face.Pixels[at] == GrainColours.Boundary)
                        continue;
                    if (labels[at] != label && !entries.TryGetValue(labels[at], out entry))
                    {
                        if (entries.Count == byte.MaxValue)
                            return null;
                        entries.Add(labels[at], entry = (byte)(entries.Count + 1));
                    }
                    label = labels[at];
                    pixels?[y * width + x] = entry;
                }
            }
        }
        return new GrainTile(left, bottom, new FaceImage(width, height, pixels!), [.. entries.Keys]);
    }
}
