using System.Xml;
using System.Xml.Linq;
using Eifg.IO.Images;
using Eifg.IO.Snapshots;
using Eifg.IO.Tests.Pictures;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Pictures;
using Eifg.Outputs.Previews;

namespace Eifg.IO.Tests.Report;

/// <summary>The report of a family, from a folder whose grains follow known laws.</summary>
public class GrainReportTests
{
    private const string SixGrains = """
        number,radius,neighbours,neighbour_numbers
        1,3,2,5 6
        2,9,3,3 5 6
        3,9,3,2 4 5
        4,9,3,3 5 6
        5,16,5,1 2 3 4 6
        6,14,4,1 2 4 5

        """;

    [Test]
    public void ItShowsTheGrainsTheirNewestSizesAndTheirExponent()
    {
        using var scratch = new RunScratch("""
            domain = { points = [32, 32], upper = [100, 100] }
            fields.eta = { count = 4, linear = "lap(eta)", initial = "voronoi(4)" }
            time = { end = 100, dt = 1 }
            """);
        using (var folder = RunFolder.Lock(scratch["out"]))
        {
            folder.WriteText(RunFolder.CaseName, File.ReadAllText(scratch.CasePath));
            IEnumerable<string> rows = Enumerable
                .Range(0, 51)
                .Select(t => FormattableString.Invariant($"{t},{t},{100 - t},{Math.Sqrt(25 + t)}\n"));
            folder.WriteText(RunFolder.DiagnosticsName, "step,time,grains,mean_radius\n" + string.Concat(rows));
            folder.WriteText(SnapshotNames.Times, "snapshot,step,time\n0,0,0\n1,25,25\n2,50,50\n");
            folder.WriteText("snapshots/grains_0000.csv", "number,radius\n1,5\n");
            folder.WriteText("snapshots/grains_0001.csv", "number,radius\n1,3\n2,9\n3,9\n4,9\n5,16\n6,14\n");
            FieldSample labels = Fields.Sample(
                Fields.UnitBox(32, 32),
                (i, j, _) => (i + 4) / 8 + 5 * ((j + 4) / 8),
                isLabels: true);
            folder.Write(PreviewFile.Frames, file =>
                PreviewFile.Write(file, [new PreviewFrame(0, 0, [PackedSample.Of(labels)])]));
        }

        Cli.Succeed("report", scratch["out"]);

        string page = File.ReadAllText(scratch["out/report.html"]);
        Assert.That(
            page,
            Does.Contain("<dt>Growth exponent of eta</dt><dd>0.50</dd>")
                .And.Contain("At t = 25: 6 in all, of mean equivalent radius 10."));
        Assert.That(page, Does.Contain("R does not double"), "it grows from √30 to √75");
        string histogram = page.Split("Grain size distribution</h2>")[1].Split("<p ")[0];
        double[] bars =
        [
            .. XElement
                .Parse(histogram)
                .Elements()
                .Where(e => e.Attribute("opacity") is not null)
                .Select(e => (double)e.Attribute("height")!),
        ];
        Assert.That(
            bars.Select(height => 3 * height / bars.Max()),
            Is.EqualTo(new[] { 0, 1, 0, 3, 0, 1, 1, 0, 0 }).Within(0.01),
            "bins of a quarter");

        Visit visit = Browser.Open(scratch["out/report.html"]);
        Rgb middle = GrainColours.Palette[GrainColours.IndexOf(2 + 5 * 2)];
        Assert.That(visit.Opened.Colours.Single(), Is.EqualTo(new int[] { middle.R, middle.G, middle.B }));
        Assert.That(visit.Opened.Bar, Is.Empty);
        Assert.That(visit.Colourings, Is.Empty, "these grains have no orientations");
        Assert.That(visit.Cards, Is.SupersetOf((string[])["Mean grain radius", "Number of grains"]));
        Assert.That(visit.Troubles, Is.Empty);
    }

    [TestCase("32")]
    [TestCase("32, 32")]
    [TestCase("16, 16, 16")]
    public void TheBarsOfSizesAreAProbabilityDensity(string points)
    {
        Chart chart = Chart.Of(ReportOf(points, SixGrains), "Grain size distribution");

        // Each of the six grains adds 1 / (6 × 0.25) to its bin.
        Assert.That(
            chart.Bars.Select(bar => bar.Y),
            Is.EqualTo(new[] { 0, 2 / 3.0, 0, 2, 0, 2 / 3.0, 2 / 3.0, 0, 0 }).Within(0.005));
        Assert.That(chart.Bars[3].X, Is.EqualTo(0.875).Within(0.005));
    }

    // At the mean radius, u is 1 in 2D and 8/9 in 3D. Hillert's formula then gives 8 / e², and with du/dx = 8/9,
    // (8/9) (2e)³ (8/3) (9/10)⁵ exp(-27/5).
    [TestCase("32, 32", 2, 1.0827)]
    [TestCase("32, 1, 32", 2, 1.0827)]
    [TestCase("16, 16, 16", 3, 1.0158)]
    public void HillertsCurveIsForTheAxesOfMoreThanOnePoint(string points, int dimensions, double atTheMean)
    {
        Chart chart = Chart.Of(ReportOf(points, SixGrains), "Grain size distribution");

        (double X, double Y) before = chart.Curve.Last(point => point.X <= 1);
        (double X, double Y) after = chart.Curve.First(point => point.X > 1);
        Assert.That(
            double.Lerp(before.Y, after.Y, (1 - before.X) / (after.X - before.X)),
            Is.EqualTo(atTheMean).Within(0.005));
        Assert.That(
            chart.Curve.Zip(chart.Curve.Skip(1), (a, b) => (b.X - a.X) * (a.Y + b.Y) / 2).Sum(),
            Is.EqualTo(1).Within(0.005),
            "the whole curve is drawn");
        Assert.That(chart.Svg.Value, Does.Contain($"theory in {dimensions}D"));
    }

    [TestCase("32")]
    [TestCase("1, 32, 1")]
    public void ALineOfGrainsHasNoCurveAndNoFaces(string points)
    {
        string page = ReportOf(points, SixGrains);

        Assert.That(Chart.Of(page, "Grain size distribution").Curve, Is.Empty);
        Assert.That(page, Does.Not.Contain("Hillert").And.Not.Contain("per grain</h2>"));
    }

    [TestCase("32, 32", "sides")]
    [TestCase("1, 32, 32", "sides")]
    [TestCase("16, 16, 16", "faces")]
    public void ItShowsTheFractionOfGrainsWithEachNumberOfNeighbours(string points, string noun)
    {
        string page = ReportOf(points, SixGrains);

        Chart chart = Chart.Of(page, $"Number of {noun} per grain");
        Assert.That(chart.Bars.Select(bar => bar.X), Is.EqualTo(Enumerable.Range(0, 11)).Within(0.01));
        Assert.That(
            chart.Bars.Select(bar => 6 * bar.Y),
            Is.EqualTo(new[] { 0, 0, 1, 3, 1, 1, 0, 0, 0, 0, 0 }).Within(0.01));
        Assert.That(page, Does.Contain("At t = 25: the mean is 3.333."));
    }

    [Test]
    public void ATableWithoutNeighboursStillGivesTheSizes() => Assert.That(
        ReportOf("32, 32", "number,radius\n1,3\n2,9\n"),
        Does.Contain("Grain size distribution").And.Not.Contain("per grain</h2>"));

    [Test]
    public void ATableWithoutGrainsGivesNeitherCard() => Assert.That(
        ReportOf("32, 32", "number,radius,neighbours\n"),
        Does.Not.Contain("Grain size distribution").And.Not.Contain("per grain</h2>"));

    [Test]
    public void ImpossibleNumbersOfNeighboursAreLeftOut() => Assert.That(
        ReportOf("32, 32", "number,radius,neighbours\n1,1,nan\n2,1,-1\n3,1,2e9\n4,1,0.5\n5,1,1\n6,1,2\n"),
        Does.Contain("the mean is 1.5."));

    [Test]
    public void AGrainThatTouchesAThousandOthersLeavesTheBarsVisible()
    {
        string particles = string.Concat(Enumerable.Range(2, 1000).Select(number => $"{number},1,1\n"));

        string page = ReportOf("32, 32", "number,radius,neighbours\n1,50,1000\n" + particles);

        foreach (string heading in (string[])["Grain size distribution", "Number of sides per grain"])
        {
            Assert.That(
                Chart.Of(page, heading).Rectangles.Select(bar => (double)bar.Attribute("width")!),
                Is.Not.Empty.And.All.GreaterThanOrEqualTo(1));
        }
    }

    private static string ReportOf(string points, string grains)
    {
        string upper = string.Join(", ", points.Split(',').Select(_ => "100"));
        using var scratch = new RunScratch($$"""
            domain = { points = [{{points}}], upper = [{{upper}}] }
            fields.eta = { count = 4, linear = "lap(eta)", initial = "voronoi(4)" }
            time = { end = 100, dt = 1 }
            """);
        using (var folder = RunFolder.Lock(scratch["out"]))
        {
            folder.WriteText(RunFolder.CaseName, File.ReadAllText(scratch.CasePath));
            folder.WriteText(RunFolder.DiagnosticsName, "step,time,grains,mean_radius\n25,25,6,10\n");
            folder.WriteText(SnapshotNames.Times, "snapshot,step,time\n0,25,25\n");
            folder.WriteText("snapshots/grains_0000.csv", grains);
        }
        Cli.Succeed("report", scratch["out"]);
        return File.ReadAllText(scratch["out/report.html"]);
    }

    /// <summary>A card's chart, read back through the labels of its ticks as a person would read it.</summary>
    private sealed record Chart(XElement Svg)
    {
        public IEnumerable<XElement> Rectangles => Svg.Elements().Where(e => e.Attribute("opacity") is not null);

        /// <summary>The middle of the top of each bar.</summary>
        public (double X, double Y)[] Bars =>
        [
            .. Rectangles.Select(bar => (
                Read("x", (double)bar.Attribute("x")! + (double)bar.Attribute("width")! / 2),
                Read("y", (double)bar.Attribute("y")!))),
        ];

        public (double X, double Y)[] Curve =>
        [
            .. from points in Svg.Elements().Attributes("points")
               from point in points.Value.Split(' ')
               let pair = Array.ConvertAll(point.Split(','), XmlConvert.ToDouble)
               select (Read("x", pair[0]), Read("y", pair[1])),
        ];

        public static Chart Of(string page, string heading) =>
            new(XElement.Parse(page.Split($"{heading}</h2>")[1].Split("<p ")[0]));

        private double Read(string axis, double position)
        {
            XElement[] ticks = [.. Svg.Elements().Where(e => (string?)e.Attribute("class") == axis)];
            double first = (double)ticks[0].Attribute(axis)!, last = (double)ticks[^1].Attribute(axis)!;
            return double.Lerp((double)ticks[0], (double)ticks[^1], (position - first) / (last - first));
        }
    }
}
