namespace Eifg.Crystals;

/// <summary>The rotations that leave a crystal as it is: 432 for a cubic one, and 622 for a hexagonal one.</summary>
internal static class PointGroup
{
    private static readonly Orientation[] Cubic =
    [
        // A third of a turn about a diagonal permutes the axes, and the rest keep z or reverse it.
        .. from third in Enumerable.Range(0, 3)
           from aboutZ in Dihedral(4)
           select Orientation.About(1, 1, 1, 120 * third) * aboutZ,
    ];

    private static readonly Orientation[] Hexagonal = [.. Dihedral(6)];

    public static ReadOnlySpan<Orientation> Rotations(this CrystalSymmetry symmetry) =>
        symmetry == CrystalSymmetry.Cubic ? Cubic : Hexagonal;

    /// <summary>The least angle, in degrees, by which one crystal must turn to match another.</summary>
    public static double Misorientation(this CrystalSymmetry symmetry, Orientation a, Orientation b) =>
        (a.Inverse * symmetry.Nearest(b, a)).Degrees;

    /// <summary>
    /// Of the quaternions that describe the same crystal as <paramref name="orientation"/>, the nearest to another.
    /// </summary>
    public static Orientation Nearest(this CrystalSymmetry symmetry, Orientation orientation, Orientation other)
    {
        Orientation wanted = orientation.Inverse * other, best = Orientation.Identity;
        double largest = 0;
        foreach (Orientation rotation in symmetry.Rotations())
        {
            double cosine = rotation.Dot(wanted);
            if (Math.Abs(cosine) > Math.Abs(largest))
                (best, largest) = (rotation, cosine);
        }
        return orientation * best * new Orientation(largest < 0 ? -1 : 1, 0, 0, 0);
    }

    // An n-fold axis along z, and half turns about x and its like.
    private static IEnumerable<Orientation> Dihedral(int folds) =>
        from flip in Enumerable.Range(0, 2)
        from turn in Enumerable.Range(0, folds)
        select Orientation.About(1, 0, 0, 180 * flip) * Orientation.About(0, 0, 1, 360.0 * turn / folds);
}
