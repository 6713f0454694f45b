using System.Buffers;
using System.Numerics;
using Eifg.IO.Images;

namespace Eifg.Outputs.Pictures;

/// <summary>A face as palette indices. Its first row is the face's lowest.</summary>
internal sealed record FaceImage(int Width, int Height, byte[] Pixels)
{
    /// <summary>
    /// Paints a face, enlarged by a whole factor along each axis to reach about <paramref name="size"/> pixels. The
    /// factor is at most <paramref name="mostZoom"/>. Pixels that are rented from a pool may have some to spare.
    /// <paramref name="labels"/> is filled with the label at each pixel.
    /// </summary>
    public static FaceImage Paint(
        FieldSample sample, Face face, Vector2 size, int mostZoom, ArrayPool<byte>? pool = null,
        List<int>? labels = null)
    {
        int Zoom(double pixels, int samples) => (int)Math.Clamp(Math.Ceiling(pixels / samples), 1, mostZoom);
        int zoomX = Zoom(size.X, face.Columns), zoomY = Zoom(size.Y, face.Rows);
        int width = (face.Columns - 1) * zoomX + 1, height = (face.Rows - 1) * zoomY + 1;
        byte[] pixels = pool?.Rent(width * height) ?? new byte[width * height];
        double[] row = new double[width], rowBelow = new double[width];
        labels?.Clear();
        labels?.EnsureCapacity(width * height);
        for (int y = 0; y < height; y++)
        {
            Interpolate(sample, face, (double)y / zoomY, zoomX, row);
            for (int x = 0; x < width; x++)
            {
                int left = Math.Max(0, x - 1);
                bool changes = row[x] != row[left] || (y > 0 && (row[x] != rowBelow[x] || row[x] != rowBelow[left]));
                pixels[y * width + x] = !sample.IsLabels ? sample.LevelOf(row[x])
                    : changes ? GrainColours.Boundary
                    : GrainColours.IndexOf(row[x]);
                labels?.Add((int)row[x]);
            }
            (row, rowBelow) = (rowBelow, row);
        }
        return new FaceImage(width, height, pixels);
    }

    public byte[] ToPng(Rgb[] palette) => Png.Indexed(Width, Height, Pixels, palette);

    /// <summary>The colour at a point of the unit square, blended from the four nearest pixels.</summary>
    public Rgb ColourAt(Vector2 point, Rgb[] palette)
    {
        double x = point.X * (Width - 1), y = point.Y * (Height - 1);
        int left = Math.Min((int)x, Width - 2), below = Math.Min((int)y, Height - 2), at = below * Width + left;
        Rgb lower = palette[Pixels[at]].Mix(palette[Pixels[at + 1]], x - left);
        Rgb upper = palette[Pixels[at + Width]].Mix(palette[Pixels[at + Width + 1]], x - left);
        return lower.Mix(upper, y - below);
    }

    private static void Interpolate(FieldSample sample, Face face, double y, int zoom, double[] row)
    {
        int below = Math.Min((int)y, face.Rows - 2);
        ReadOnlySpan<double> lower = sample.Values.AsSpan(face.IndexOf(0, below)), upper = lower[face.Columns..];
        for (int x = 0; x < row.Length; x++)
        {
            int left = Math.Min(x / zoom, face.Columns - 2);
            double u = (double)x / zoom - left, v = y - below;
            ReadOnlySpan<double> corners = [lower[left], lower[left + 1], upper[left], upper[left + 1]];
            ReadOnlySpan<double> weights = [(1 - u) * (1 - v), u * (1 - v), (1 - u) * v, u * v];
            row[x] = sample.IsLabels
                ? LabelWithMostWeight(corners, weights)
                : corners[0] * weights[0] + corners[1] * weights[1] + corners[2] * weights[2] + corners[3] * weights[3];
        }
    }

    // Picks the label with the largest total weight among the corners. This gives smoother grain boundaries than the
    // nearest node's label, which would draw them as staircases.
    private static double LabelWithMostWeight(ReadOnlySpan<double> labels, ReadOnlySpan<double> weights)
    {
        (double Label, double Weight) best = (labels[0], 0);
        for (int i = 0; i < labels.Length && best.Weight <= 0.5; i++)
        {
            double weight = 0;
            for (int j = i; j < labels.Length; j++)
                weight += labels[j] == labels[i] ? weights[j] : 0;
            if (weight > best.Weight)
                best = (labels[i], weight);
        }
        return best.Label;
    }
}
