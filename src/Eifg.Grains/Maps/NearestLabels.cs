namespace Eifg.Grains.Maps;

/// <summary>
/// Gives each site without a label that of the nearest site with one. It is the Euclidean distance transform of
/// Felzenszwalb and Huttenlocher, which takes one axis at a time and is linear in the sites.
/// </summary>
internal static class NearestLabels
{
    /// <summary>Replaces each 0.</summary>
    public static void Fill(int[] labels, ScanGrid grid)
    {
        double[] squares = Array.ConvertAll(labels, label => label == 0 ? double.PositiveInfinity : 0);
        var envelope = new Parabola[grid.Counts.Max()];
        for (int axis = 0, stride = 1; axis < 3; stride *= grid.Counts[axis++])
        {
            // Relative, so that no unit of length overflows when it is squared.
            (int count, double step) = (grid.Counts[axis], grid.Spacing[axis] / grid.Spacing[0]);
            for (int line = 0; count > 1 && line < labels.Length / count; line++)
            {
                int first = line / stride * stride * count + line % stride, kept = 0;
                for (int i = 0, site = first; i < count; i++, site += stride)
                {
                    if (labels[site] != 0)
                        kept = Add(envelope, kept, new(i * step, squares[site], labels[site]));
                }
                for (int i = 0, site = first, lowest = 0; kept > 0 && i < count; i++, site += stride)
                {
                    while (lowest + 1 < kept && envelope[lowest + 1].From < i * step)
                        lowest++;
                    (squares[site], labels[site]) = (envelope[lowest].At(i * step), envelope[lowest].Label);
                }
            }
        }
    }

    // Adds a parabola to the right of the lower envelope, drops those that it hides, and returns how many are left.
    private static int Add(Parabola[] envelope, int kept, Parabola next)
    {
        double from = double.NegativeInfinity;
        while (kept > 0 && (from = next.Crossing(envelope[kept - 1])) <= envelope[kept - 1].From)
            kept--;
        envelope[kept] = next with { From = from };
        return kept + 1;
    }

    // The squared distance from a labelled site, along a line. It is the least of all from the place `From` on.
    private readonly record struct Parabola(double Centre, double Least, int Label)
    {
        public double From { get; init; }

        public double At(double place) => Least + (place - Centre) * (place - Centre);

        public double Crossing(Parabola other) =>
            ((Least - other.Least) / (Centre - other.Centre) + Centre + other.Centre) / 2;
    }
}
