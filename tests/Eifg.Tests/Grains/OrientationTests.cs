using Eifg.Crystals;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Tests.Grains;

public sealed class OrientationTests
{
    private const int Pairs = 20_000;

    // The Kolmogorov-Smirnov distance that a true sample of this size exceeds once in a thousand.
    private static readonly double Distance = 1.95 / Math.Sqrt(Pairs);

    // Mackenzie (1958): up to 45 degrees the density is 24 (1 - cos θ)/π, and from there to 60 it is
    // 24 (3 (√2 - 1) sin θ - 2 (1 - cos θ))/π. The largest angle is 62.8 degrees.
    [Test]
    public void RandomCubicOrientationsHaveMackenziesDistribution()
    {
        static double Share(double θ) => 24 / Math.PI * (θ <= Math.PI / 4
            ? θ - Math.Sin(θ)
            : Math.PI / 4 - Math.Sqrt(0.5) + 3 * (Math.Sqrt(2) - 1) * (Math.Sqrt(0.5) - Math.Cos(θ))
                - 2 * (θ - Math.PI / 4 - Math.Sin(θ) + Math.Sqrt(0.5)));
        double[] angles = Misorientations(CrystalSymmetry.Cubic);

        Assert.That(LargestGap(angles, upTo: 60, Share), Is.LessThan(Distance));
        Assert.That(angles[^1], Is.InRange(62, 62.81));
    }

    // With 12 rotations, no two of which are within 60 degrees, the balls of radius 30 about them do not meet.
    [Test]
    public void RandomHexagonalOrientationsHaveTheirOwn()
    {
        double[] angles = Misorientations(CrystalSymmetry.Hexagonal);

        Assert.That(LargestGap(angles, upTo: 30, θ => 12 * (θ - Math.Sin(θ)) / Math.PI), Is.LessThan(Distance));
        Assert.That(angles[^1], Is.InRange(93, 93.85));
    }

    // The second crystal is the first, turned about one of its own axes: a twin, a symmetry, and a Σ5 boundary.
    [TestCase(CrystalSymmetry.Cubic, 1, 1, 1, 180, 60)]
    [TestCase(CrystalSymmetry.Cubic, 1, 1, 0, 180, 0)]
    [TestCase(CrystalSymmetry.Cubic, 0, 1, 0, 53.13, 36.87)]
    [TestCase(CrystalSymmetry.Hexagonal, 0, 0, 1, 50, 10)]
    [TestCase(CrystalSymmetry.Hexagonal, 1, 0, 0, 94, 86)]
    public void SymmetryActsInTheCrystalsFrame(
        CrystalSymmetry symmetry, double x, double y, double z, double turn, double expected)
    {
        var first = Orientation.Of(new BungeAngles(17, 48, 215));
        Orientation second = Orientation.Of((first * Orientation.About(x, y, z, turn)).ToBunge());
        Assert.That(symmetry.Misorientation(first, second), Is.EqualTo(expected).Within(1e-9));
    }

    // The third column of Bunge's matrix g.
    [Test]
    public void BungeAnglesGiveTheSamplesNormalInTheCrystal()
    {
        (double x, double y, double z) = Orientation.Of(new BungeAngles(77, 60, 30)).InCrystal(0, 0, 1);
        Assert.That((double[])[x, y, z], Is.EqualTo((double[])[Math.Sqrt(3) / 4, 0.75, 0.5]).Within(1e-12));
    }

    private static double[] Misorientations(CrystalSymmetry symmetry)
    {
        Problem problem = FanChen.Voronoi([8, 8], 2, 2, 1)
            .WithFamily(eta => eta with { RandomOrientations = true, Symmetry = symmetry });
        GrainProperties grains = Model.Compile(problem).Fields[0].Properties!;
        Orientation Of(int number) => grains.OrientationOf(number)!.Value;
        return [.. Enumerable.Range(-9, Pairs).Select(i => symmetry.Misorientation(Of(2 * i), Of(2 * i + 1))).Order()];
    }

    private static double LargestGap(double[] sorted, double upTo, Func<double, double> share) => sorted
        .TakeWhile(angle => angle <= upTo)
        .Select((angle, i) => Math.Abs((i + 0.5) / Pairs - share(double.DegreesToRadians(angle)))).Max();
}
