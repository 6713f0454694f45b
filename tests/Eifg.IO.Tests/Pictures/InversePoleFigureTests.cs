using Eifg.Crystals;
using Eifg.IO.Images;
using Eifg.Outputs.Pictures;

namespace Eifg.IO.Tests.Pictures;

public class InversePoleFigureTests
{
    private const string Red = "#ff0000", Green = "#00ff00", Blue = "#0000ff";
    private const double Root3 = 1.7320508075688772;

    // With x along a1, 2-1-10 is x itself, 10-10 is 30° from it, and 11-20 is 60°.
    [TestCase(CrystalSymmetry.Cubic, 0, 0, 1, Red)]
    [TestCase(CrystalSymmetry.Cubic, -2, 0, 0, Red)]
    [TestCase(CrystalSymmetry.Cubic, 1, 0, 1, Green)]
    [TestCase(CrystalSymmetry.Cubic, 1, 1, 1, Blue)]
    [TestCase(CrystalSymmetry.Hexagonal, 0, 0, 1, Red)]
    [TestCase(CrystalSymmetry.Hexagonal, 1, 0, 0, Green)]
    [TestCase(CrystalSymmetry.Hexagonal, 1, Root3, 0, Green)]
    [TestCase(CrystalSymmetry.Hexagonal, Root3, 1, 0, Blue)]
    [TestCase(CrystalSymmetry.Hexagonal, 0, 1, 0, Blue)]
    public void ThePolesAreRedGreenAndBlue(CrystalSymmetry symmetry, double x, double y, double z, string colour) =>
        Assert.That(InversePoleFigure.Colour(symmetry, (x, y, z)).ToString(), Is.EqualTo(colour));

    // A fifth of the way from red, the shares are 4 to 1, and their roots 2 to 1. Two thirds of the way out along the
    // middle of the wedge, all three are equal. There the cubic rim is at atan(1/cos 22.5°) = 47.2658°.
    [TestCase(CrystalSymmetry.Cubic, 9, 0, 255, 127.5, 0)]
    [TestCase(CrystalSymmetry.Cubic, 47.2658 * 2 / 3, 22.5, 255, 255, 255)]
    [TestCase(CrystalSymmetry.Hexagonal, 18, 30, 255, 0, 127.5)]
    [TestCase(CrystalSymmetry.Hexagonal, 90, 6, 0, 255, 127.5)]
    [TestCase(CrystalSymmetry.Hexagonal, 60, 15, 255, 255, 255)]
    public void BetweenThePolesAChannelIsTheRootOfItsShare(
        CrystalSymmetry symmetry, double fromZ, double azimuth, params double[] expected)
    {
        (double sin, double cos) = double.SinCosPi(fromZ / 180);
        (double y, double x) = double.SinCosPi(azimuth / 180);

        Assert.That(
            Channels(InversePoleFigure.Colour(symmetry, (sin * x, sin * y, cos))), Is.EqualTo(expected).Within(0.51));
    }

    [TestCase(CrystalSymmetry.Cubic, 24)]
    [TestCase(CrystalSymmetry.Hexagonal, 12)]
    public void EveryDescriptionOfOneCrystalHasOneColour(CrystalSymmetry symmetry, int rotations)
    {
        var random = new Random(1);
        for (int trial = 0; trial < 99; trial++)
        {
            var crystal = Orientation.Of(
                BungeAngles.OfUniform(random.NextDouble(), random.NextDouble(), random.NextDouble()));
            IEnumerable<Rgb> colours = symmetry.Rotations().ToArray()
                .Select(rotation => InversePoleFigure.Colour(symmetry, crystal * rotation, trial % 3));

            Assert.That(colours.CountBy(colour => colour).Single().Value, Is.EqualTo(rotations));
        }
    }

    // The sample's axes in the crystal are the columns of Bunge's g. For (0, Φ, φ2) they are (cos φ2, -sin φ2, 0),
    // (sin φ2 cos Φ, cos φ2 cos Φ, -sin Φ) and (sin φ2 sin Φ, cos φ2 sin Φ, cos Φ). Its rows have other colours.
    [TestCase(CrystalSymmetry.Cubic, 54.735610317245346, 45, 0, Green)]
    [TestCase(CrystalSymmetry.Cubic, 54.735610317245346, 45, 2, Blue)]
    [TestCase(CrystalSymmetry.Hexagonal, 90, 30, 0, Blue)]
    [TestCase(CrystalSymmetry.Hexagonal, 90, 30, 1, Red)]
    [TestCase(CrystalSymmetry.Hexagonal, 90, 30, 2, Green)]
    public void TheColourIsOfTheSamplesAxisAsTheCrystalSeesIt(
        CrystalSymmetry symmetry, double phi, double phi2, int axis, string colour)
    {
        var crystal = Orientation.Of(new BungeAngles(0, phi, phi2));

        Assert.That(InversePoleFigure.Colour(symmetry, crystal, axis).ToString(), Is.EqualTo(colour));
        Assert.That(InversePoleFigure.Colour(symmetry, crystal.Inverse, axis).ToString(), Is.Not.EqualTo(colour));
    }

    [TestCase(1)]
    [TestCase(7)]
    [TestCase(64)]
    public void TilesPutEachGrainInItsPlaceHoweverManyThereAre(int side)
    {
        FieldSample sample = Fields.Sample(
            Fields.UnitBox(128, 64), (i, j, _) => i / side + 254 * (j / side), isLabels: true);
        List<int> labels = [];
        var face = FaceImage.Paint(sample, sample.View.Faces[0], new(300, 200), 12, labels: labels);

        int?[] drawn = new int?[labels.Count];
        foreach (GrainTile tile in GrainTile.Cut(face, labels))
        {
            foreach ((int i, byte entry) in tile.Image.Pixels.Index())
            {
                int at = (tile.Bottom + i / tile.Image.Width) * face.Width + tile.Left + i % tile.Image.Width;
                drawn[at] = entry == 0 ? -1 : tile.Labels[entry - 1];
            }
        }

        IEnumerable<int?> expected = labels.Select(
            (label, at) => (int?)(face.Pixels[at] == GrainColours.Boundary ? -1 : label));
        Assert.That(drawn.SequenceEqual(expected));
        Assert.That(drawn.Distinct().Count(), Is.EqualTo(1 + sample.Values.Distinct().Count()));
    }

    private static int[] Channels(Rgb colour) => [colour.R, colour.G, colour.B];
}
