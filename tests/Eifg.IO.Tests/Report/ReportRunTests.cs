using System.Globalization;
using System.Net;
using Eifg.Outputs.Previews;
using Eifg.Testing;

namespace Eifg.IO.Tests.Report;

/// <summary>What the report says of runs in every state.</summary>
public class ReportRunTests
{
    [Test]
    [SetCulture("de-DE")]
    public void TheCommandMakesTheSamePageAsTheRunDid()
    {
        using var scratch = new RunScratch(SmallCases.Coupled);
        scratch.Run("out");
        string atTheEnd = File.ReadAllText(scratch["out/report.html"]);
        File.Delete(scratch["out/report.html"]);
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;

        Assert.That(Cli.Succeed("report", scratch["out"]).Output, Does.Contain("report.html"));

        Assert.That(File.ReadAllText(scratch["out/report.html"]), Is.EqualTo(atTheEnd));
        Assert.That(
            Page(scratch),
            Does.Contain("status finished").And.Contain("u - u^3 + v*cos(t)").And.Contain("u, v over time"));
    }

    [Test]
    public void ARunningAndThenInterruptedRunShowsHowFarItGot()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        string? running = null;

        scratch.RunUntil(
            "out",
            simulation =>
            {
                if (simulation.Steps < 3)
                    return false;
                Cli.Succeed("report", scratch["out"]);
                running = Page(scratch);
                return true;
            },
            "time.dt=0.125",
            "time.end=1e4",
            "output.diagnostics_every=0.125");

        Assert.That(running, Does.Contain("status running").And.Contain("0.375 of 10000"));
        Assert.That(Page(scratch), Does.Contain("status interrupted").And.Contain("<output>t = 0.375</output>"));
    }

    [Test]
    public void AFailedRunTellsWhy()
    {
        using var scratch = new RunScratch(SmallCases.Heat);

        Cli.Expect(3, scratch.Command("out", "fields.u.nonlinear=\"100*u^2\"", "time.steps=200"));

        Assert.That(
            Page(scratch),
            Does.Contain("status failed")
                .And.Contain((string)scratch.Summary("out")["message"]!)
                .And.Contain("u over time"));
    }

    [Test]
    public void AFolderWithOnlyItsCaseStillGetsAReport()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        Directory.CreateDirectory(scratch["out"]);
        Assert.That(Cli.Expect(2, "report", scratch["out"]).Errors, Does.Contain("not the folder of a run"));
        File.Copy(scratch.CasePath, scratch["out/case.toml"]);

        Cli.Succeed("report", scratch["out"]);

        Assert.That(Page(scratch), Does.Contain("lap(u)").And.Contain("0 of 1"));
    }

    [Test]
    public void FramesOfAnotherGridAreNotDrawn()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        scratch.Run("out");
        File.WriteAllText(scratch["out/case.toml"], SmallCases.Heat.Replace("[16]", "[64]", StringComparison.Ordinal));

        Cli.Succeed("report", scratch["out"]);

        Assert.That(Page(scratch), Does.Contain("Bounds of u").And.Not.Contain("u over time"));
    }

    [Test]
    public void FramesStayFewAndSpanTheRunHoweverOftenItIsExtended()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        scratch.Run("out", "time.dt=0.0009765625");
        foreach (string end in (string[])["2", "4"])
            Cli.Succeed("resume", scratch["out"], "--end", end);

        List<PreviewFrame> frames = PreviewFile.Read(scratch[$"out/{PreviewFile.Frames}"]);

        Assert.That(frames.Select(frame => frame.Time), Is.Ordered.And.Unique);
        Assert.That((frames[0].Time, frames[^1].Time), Is.EqualTo((0.0, 4.0)));

        // A 1D run has a frame in each 200th of its span, and the slider 41 of them.
        Assert.That(frames, Has.Count.InRange(201, 201 + 40));
        Assert.That(frames.Zip(frames.Skip(1), (a, b) => b.Time - a.Time), Has.All.LessThan(2 * 4.0 / 200));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain("type='range' min='0' max='40'"));
        Assert.That(
            frames.Select(frame => frame.Fields[0].Max),
            Is.EqualTo(frames.Select(frame => Math.Exp(-frame.Time))).Within(1e-12));
    }

    [TestCase("[12, 10]", "[1, 2]")]
    [TestCase("[9, 6, 5]", "[1, 2, 3]")]
    [TestCase("[16]", "[5]")]
    public void TheLengthColumnAgreesWithNumPy(string points, string upper)
    {
        using var scratch = new RunScratch(SmallCases.Coupled);
        scratch.Run("out", $"domain.points={points}", $"domain.upper={upper}", "time.end=0.1", "time.steps=2");

        string script = Repository.PathOf("tests/Eifg.IO.Tests/Report/structure_length.py");
        string expected = Python.Run(
            "numpy",
            [script, scratch["out/final/u.npy"], .. upper.Trim('[', ']').Split(", ")]);

        Assert.That(
            scratch.Column("out", "u_length")[^1],
            Is.EqualTo(double.Parse(expected, CultureInfo.InvariantCulture)).Within(1e-12));
    }

    [TestCase("title=\"no energy\"", false)]
    [TestCase("output.length=true", true)]
    [TestCase("integrals.free_Energy=\"u^2\"", true)]
    [TestCase("integrals.energy=\"u^2\";output.length=false", false)]
    public void AnEnergyOrTheKeyBringsTheLengthColumn(string settings, bool isPresent)
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        scratch.Run("out", settings.Split(';'));

        Assert.That(
            scratch.Column("out", "u_length"),
            isPresent ? Has.All.EqualTo(2 * Math.PI).Within(1e-12) : Is.Null);
    }

    [Test]
    public void DiffusionOfAPointGrowsWithExponentOneHalf()
    {
        // The structure factor is exp(-2k²t), whose mean |k| in the plane is sqrt(π/(8t)).
        using var scratch = new RunScratch("""
            domain = { points = [256, 256], upper = [256, 256] }
            fields.u = { linear = "lap(u)", initial = "step(0.5 - x - y)" }
            time = { end = 8, steps = 10 }
            output.length = true
            """);

        scratch.Run("out");

        Assert.That(
            Page(scratch), Does.Contain("<dt>Growth exponent of u</dt><dd>0.50</dd>").And.Not.Contain("is rough"));
    }

    private static string Page(RunScratch scratch) =>
        WebUtility.HtmlDecode(File.ReadAllText(scratch["out/report.html"]));
}
