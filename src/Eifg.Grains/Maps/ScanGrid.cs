namespace Eifg.Grains.Maps;

/// <summary>The sites of a scan, with x the fastest, then y, then z. Nothing wraps round.</summary>
/// <param name="Counts">The number of sites along x, y and z.</param>
/// <param name="Spacing">The distances between them.</param>
/// <param name="IsHexagonal">
/// Whether the sites are half a step apart along x, and the points lie on every other one, like the black squares of a
/// chessboard.
/// </param>
internal sealed record ScanGrid(int[] Counts, double[] Spacing, bool IsHexagonal = false)
{
    public int Sites => Counts[0] * Counts[1] * Counts[2];

    /// <summary>
    /// The grid itself; or for a hexagonal one, squares as wide as its step, the first centred on the first site.
    /// </summary>
    public ScanGrid Squared => !IsHexagonal ? this : new(
        [(Counts[0] + 1) / 2, (int)Math.Round((Counts[1] - 1) * Spacing[1] / (2 * Spacing[0])) + 1, Counts[2]],
        [2 * Spacing[0], 2 * Spacing[0], Spacing[2]]);

    /// <summary>Visits each pair of neighbouring sites once.</summary>
    public void ForEachContact(Action<int, int> visit)
    {
        (int X, int Y, int Z)[] steps =
            IsHexagonal ? [(2, 0, 0), (-1, 1, 0), (1, 1, 0), (0, 0, 1)] : [(1, 0, 0), (0, 1, 0), (0, 0, 1)];
        for (int site = 0; site < Sites; site++)
        {
            (int line, int x) = Math.DivRem(site, Counts[0]);
            (int z, int y) = Math.DivRem(line, Counts[1]);
            foreach ((int dx, int dy, int dz) in steps)
            {
                if ((uint)(x + dx) < Counts[0] && y + dy < Counts[1] && z + dz < Counts[2])
                    visit(site, site + dx + Counts[0] * (dy + Counts[1] * dz));
            }
        }
    }

    /// <summary>For each cell of <see cref="Squared"/>, the value at the nearest point of a hexagonal grid.</summary>
    /// <param name="values">One for each site.</param>
    /// <param name="parity">Points are where the sum of the indices along x and y has this parity.</param>
    public int[] OnSquares(int[] values, int parity)
    {
        ScanGrid squares = Squared;
        int[] resampled = new int[squares.Sites];
        for (int cell = 0; cell < resampled.Length; cell++)
        {
            (int line, int column) = Math.DivRem(cell, squares.Counts[0]);
            (int z, int row) = Math.DivRem(line, squares.Counts[1]);
            double y = row * squares.Spacing[1], least = double.PositiveInfinity;
            int below = Math.Min((int)(y / Spacing[1]), Counts[1] - 1);
            for (int near = below; near <= Math.Min(below + 1, Counts[1] - 1); near++)
            {
                // In every other row two points are equally near, and the one before is taken.
                int aside = (near + parity) % 2, x = Math.Abs(2 * column - aside);
                double distance = double.Hypot(aside * Spacing[0], y - near * Spacing[1]);
                if (distance < least)
                    (least, resampled[cell]) = (distance, values[x + Counts[0] * (near + Counts[1] * z)]);
            }
        }
        return resampled;
    }
}
