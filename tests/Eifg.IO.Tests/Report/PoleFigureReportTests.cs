using System.Text.RegularExpressions;
using Eifg.IO.Images;
using Eifg.IO.Tests.Pictures;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Pictures;
using Eifg.Outputs.Previews;

namespace Eifg.IO.Tests.Report;

/// <summary>The report's control that colours grains by inverse pole figure.</summary>
public class PoleFigureReportTests
{
    private static readonly int[] Red = [255, 0, 0], Green = [0, 255, 0], Blue = [0, 0, 255];

    // Four stripes: no grain, two grains that would share a colour by number, and one with no orientation. The first
    // grain's axes are the sample's. In the second, x is along 1-10, y along 11-2 and z along 111; or if it is
    // hexagonal, along 10-10, 0001 and 11-20.
    [TestCase("cubic", "54.735610317245346,45", "periodic", 32, 8)]
    [TestCase("hexagonal", "90,30", "no-flux", 32, 8, 8)]
    public void TheMenuSwitchesBetweenNumbersAndTheFiguresOfEachAxis(
        string symmetry, string angles, string boundary, params int[] points)
    {
        string sides = string.Join(", ", points);
        using var scratch = new RunScratch($$"""
            domain = { points = [{{sides}}], upper = [{{sides}}], boundary = "{{boundary}}" }
            time = { end = 1, steps = 4 }
            [fields.eta]
            count = "auto"
            initial_file = "map.npy"
            no_grain = 0
            properties = "grains.csv"
            symmetry = "{{symmetry}}"
            """);
        int[] labels = [0, 1, 255, 9];
        int stripe = points.Aggregate((a, b) => a * b) / labels.Length;
        scratch.WriteNpy("map.npy", points, labels.SelectMany(label => Enumerable.Repeat((double)label, stripe)));
        File.WriteAllText(scratch["grains.csv"], $"number,phi1,Phi,phi2\n1,0,0,0\n255,0,{angles}\n9,,,\n");
        scratch.RunUntil("out", state => state.Steps == 2);
        File.Delete(scratch["grains.csv"]);
        Cli.Succeed("resume", scratch["out"]);
        string Viewer() =>
            File.ReadAllText(scratch["out/report.html"]).Split("over time</h2>")[1].Split("</section>")[0];
        string resumed = Viewer();
        Cli.Succeed("report", scratch["out"]);

        Visit visit = Browser.Open(scratch["out/report.html"], width: 500);

        int[] grey = Channels(GrainColours.ByNumber(-1)), brown = Channels(GrainColours.NoOrientation);
        int[][] numbered = [grey, .. labels[1..].Select(label => Channels(GrainColours.ByNumber(label)))];
        bool isCubic = symmetry == "cubic";
        Colouring[] seen = visit.Colourings;
        Assert.Multiple(() =>
        {
            Assert.That(Viewer(), Is.EqualTo(resumed));
            Assert.That(seen.Select(each => each.Choice[^1]), Is.EqualTo("rxyzr"));
            Assert.That(seen[0].Quarters, Is.EqualTo(numbered));
            Assert.That(seen[4].Quarters, Is.EqualTo(numbered));
            Assert.That(
                seen[1].Quarters, Is.EqualTo((int[][])[grey, isCubic ? Red : Green, isCubic ? Green : Blue, brown]));
            // 112 is 35.26° of the 54.74° from 001 to 111, so its red is the root of 19.47 / 35.26.
            Assert.That(
                seen[2].Quarters,
                Is.EqualTo((int[][])[grey, isCubic ? Red : Blue, isCubic ? [189, 0, 255] : Red, brown]));
            Assert.That(seen[3].Quarters, Is.EqualTo((int[][])[grey, Red, isCubic ? Blue : Green, brown]));

            string[] corners = isCubic ? ["001", "101", "111"] : ["0001", "2-1-10", "10-10"];
            Assert.That(seen[3].KeyWords, Is.EqualTo((string[])[.. corners, "no grain", "no orientation"]));
            Assert.That(seen[3].KeyCorners.Select(colour => colour.IndexOf(255)), Is.EqualTo((int[])[0, 1, 2]));
            Assert.That(seen[3].KeyCorners.Select(colour => colour.Count(level => level < 64)), Is.All.EqualTo(2));
            Assert.That(seen[4].KeyWords, Is.Empty);
            Assert.That((seen[3].IsShaded, seen[4].IsShaded), Is.EqualTo((false, points.Length == 3)));
            Assert.That(visit.Troubles, Is.Empty);
            Assert.That(visit.Overflow, Is.Zero);
        });
    }

    [Test]
    public void ALineOfGrainsHasNoMenu()
    {
        using var scratch = new RunScratch(Drawn("32"));

        scratch.Run("out");

        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Not.Contain("<select"));
        Assert.That(File.ReadLines(scratch["out/final/grains.csv"]).First(), Does.EndWith("_numbers,phi1,Phi,phi2"));
    }

    [Test]
    public void VeryManyGrainsAreColouredAlongZAlone()
    {
        using var scratch = new RunScratch(Drawn("512, 512"));
        var sample = PackedSample.Of(
            Fields.Sample(Fields.UnitBox(512, 512), (i, j, _) => 512 * i + j, detail: 512, isLabels: true));
        using (var folder = RunFolder.Lock(scratch["out"]))
        {
            folder.WriteText(RunFolder.CaseName, File.ReadAllText(scratch.CasePath));
            folder.Write(
                PreviewFile.Frames, file => PreviewFile.Write(file, [new(0, 0, [sample]), new(1, 1, [sample])]));
        }

        Cli.Succeed("report", scratch["out"]);

        string page = File.ReadAllText(scratch["out/report.html"]);
        Assert.That(
            Regex.Matches(page, "<option value='(.*?)'").Select(option => option.Groups[1].Value),
            Is.EqualTo((string[])["number", "z"]));
        Assert.That(page, Does.Contain("data-z=").And.Not.Contain("data-x="));
    }

    private static string Drawn(string points) => $$"""
        domain = { points = [{{points}}], upper = [{{points}}] }
        fields.eta = { count = 4, initial = "voronoi(4)", orientations = "random" }
        time = { end = 1, steps = 1 }
        """;

    private static int[] Channels(Rgb colour) => [colour.R, colour.G, colour.B];
}
