using System.Globalization;
using System.Xml.Linq;
using Eifg.Testing;

namespace Eifg.IO.Tests.Commands;

public sealed class ConvergeCommandTests
{
    private const string Logistic = """
        [domain]
        upper = [1]
        points = [16]
        [fields.u]
        nonlinear = "u*(1 - u)"
        initial = "0.5 + 0.2*sin(2*pi*x)"
        [time]
        end = 1
        dt = 0.1
        """;

    [Test]
    public void BurgersGivesTheKnownErrorsOnTheConsoleInTheTableAndInThePlot()
    {
        using var scratch = new RunScratch(Logistic);
        ToolResult result = Cli.Succeed(
            "converge", "burgers", "--steps", "8,4,16", "--set", "domain.points=64,1,1",
            "--out", scratch["out"], "--backend", "cpu");

        Assert.That(
            result.Output,
            Does.Contain("u against the exact solution").And.Match(
                @"\n +8  3\.9882e-05  2\.33  1\.8955e-04  2\.49  1\.0565e-03"));
        Assert.That(Column(scratch, "steps"), Is.EqualTo(new[] { "4", "8", "16" }));
        Assert.That(
            Numbers(scratch, "h2"), Is.EqualTo(new[] { 6.3296e-03, 1.0565e-03, 2.1525e-04 }).Within(0.01).Percent);
        Assert.That(Numbers(scratch, "l2_order"), Is.EqualTo(new[] { double.NaN, 2.325, 2.135 }).Within(0.001));
        IEnumerable<XElement> labels =
            XDocument.Load(scratch["out/convergence.svg"]).Descendants().Where(tag => tag.Name.LocalName == "text");
        Assert.That(
            labels.Select(tag => tag.Value), Is.SupersetOf(new[] { "L2", "H1", "H2", "max", "order 2", "steps" }));
    }

    [Test]
    public void EachFieldIsMeasuredAgainstWhatItHas()
    {
        using var scratch = new RunScratch(
            Logistic + "\n[fields.v]\nnonlinear = \"-v\"\nexact = \"exp(-t)\"\n[fields.w]\ncount = 2\ninitial = 1");
        ToolResult result = Converge(scratch, 0, "--steps", "20,40");

        Assert.That(result.Output, Does.Contain("u against a finer run (steps 320); v against the exact solution"));
        Assert.That(result.Errors, Does.Contain("'w' is a family"));
        Assert.That(Column(scratch, "against"), Is.EqualTo(new[] { "finer", "exact", "finer", "exact" }));
        Assert.That(Numbers(scratch, "max_order")[2..], Is.All.EqualTo(2).Within(0.05));
    }

    [Test]
    public void GridsAreComparedWithAFinerOne()
    {
        using var scratch = new RunScratch(Logistic);
        Converge(scratch, 0, "--points", "4,9,1.6e1", "--reference", "50");
        Assert.That(Column(scratch, "points"), Is.EqualTo(new[] { "4", "9", "16" }));
        Assert.That(Numbers(scratch, "l2"), Is.Ordered.Descending.And.All.Positive);
        Assert.That(Numbers(scratch, "l2")[2], Is.LessThan(1e-8));
    }

    [Test]
    public void TolerancesRunFromLooseToTight()
    {
        using var scratch = new RunScratch(Logistic);
        Converge(scratch, 0, "--tolerances", "1e-8,1e-6");
        Assert.That(Numbers(scratch, "tolerance"), Is.EqualTo(new[] { 1e-6, 1e-8 }));
        Assert.That(Numbers(scratch, "l2_order")[1], Is.EqualTo(1).Within(0.2));
    }

    [Test]
    public void ACoarseRunThatFailsLeavesTheOthers()
    {
        using var scratch = new RunScratch(Logistic);
        ToolResult result = Converge(scratch, 3, "--steps", "1,50,100", "--set", "fields.u.nonlinear=-5*log(2*u)");
        Assert.That(result.Errors, Does.Contain("steps 1: ").And.Contain("domain of a log"));
        Assert.That(result.Output, Does.Contain("failed"));
        Assert.That(Numbers(scratch, "l2_order").Select(double.IsNaN), Is.EqualTo(new[] { true, true, false }));
    }

    [Test]
    public void AnEarlierStudyIsReplacedOnlyWhenAskedAndOnlyByAResult()
    {
        using var scratch = new RunScratch(Logistic);
        Converge(scratch, 0, "--steps", "2,4");
        File.WriteAllText(scratch["out/notes.txt"], "mine");

        Assert.That(
            Converge(scratch, 2, "--steps", "3,6").Errors, Does.Contain("--overwrite").And.Not.Contain("resume"));
        Assert.That(
            Converge(scratch, 3, "--steps", "3,6", "--overwrite", "--set", "fields.u.nonlinear=log(-u)").Errors,
            Does.Contain("The reference run (steps 48) failed"));
        Assert.That(Column(scratch, "steps"), Is.EqualTo(new[] { "2", "4" }));
        Assert.That(Converge(scratch, 0, "--steps", "3,6", "--overwrite", "--quiet").Output, Is.Empty);
        Assert.That(Column(scratch, "steps"), Is.EqualTo(new[] { "3", "6" }));
        Assert.That(File.ReadAllText(scratch["out/notes.txt"]), Is.EqualTo("mine"));
    }

    [Test]
    public void AStudyMayStartFromTheRunThatItReplaces()
    {
        using var scratch = new RunScratch(Logistic);
        scratch.Run("out");
        Converge(scratch, 0, "--steps", "8,16,32", "--overwrite", "--set", "fields.u.initial_file=out/final/u.npy");
        Assert.That(Numbers(scratch, "l2_order")[2], Is.EqualTo(2).Within(0.1));
        Assert.That(scratch["out/summary.json"], Does.Not.Exist);
    }

    [Test]
    public void ADryRunShowsTheNeedsAndWritesNothing()
    {
        using var scratch = new RunScratch(Logistic);
        Assert.That(
            Converge(scratch, 0, "--points", "8,16", "--dry-run").Output,
            Does.Contain("(points 32)").And.Contain("runs that are compared"));
        Assert.That(scratch["out"], Does.Not.Exist);
    }

    [TestCase("exactly one of")]
    [TestCase("exactly one of", "--steps", "4,8", "--points", "4,8")]
    [TestCase("--steps: Give 2 to", "--steps", "4")]
    [TestCase("'8.5' is not a whole number", "--steps", "4,8.5")]
    [TestCase("'0' is not a whole number", "--points", "0,8")]
    [TestCase("Neither of 8 and 8", "--steps", "4,8,8")]
    [TestCase("has 2 axes, and the case has 1", "--points", "4x4,8x8")]
    [TestCase("between 0 and 1", "--tolerances", "2,1e-3")]
    [
        TestCase(
            "--tolerances 1e-2: eifg1 has no error estimate",
            "--tolerances",
            "1e-2,1e-3",
            "--set",
            "time.scheme=eifg1"),
    ]
    [TestCase("must be finer than every other", "--steps", "4,8", "--reference", "8")]
    [TestCase("another problem on each grid", "--points", "4,8", "--set", "fields.u.initial=uniform(0,1)")]
    [TestCase("only fields without `count`", "--steps", "4,8", "--set", "fields.u.count=2")]
    public void BadInputIsRefusedWithItsFix(string message, params string[] options)
    {
        using var scratch = new RunScratch(Logistic);
        Assert.That(Converge(scratch, 2, options).Errors, Does.Contain(message));
        Assert.That(scratch["out"], Does.Not.Exist);
    }

    [Test]
    public void AStudyThatDoesNotFitIsRefusedBeforeItsFirstRun()
    {
        using var scratch = new RunScratch(Logistic);
        ToolResult result = Converge(
            scratch, 4, "--points", "8x8x8,256x256x1048576", "--set", "domain.points=8,8,8", "domain.upper=1,1,1");
        Assert.That(result.Errors, Does.Contain("The job needs"));
        Assert.That(scratch["out"], Does.Not.Exist);
    }

    [Test]
    public void ARunWhoseStepCollapsesExitsWithThreeAndTheReason()
    {
        using var scratch = new RunScratch(Logistic);
        ToolResult result = Cli.Expect(3, scratch.Command("out", "time.tolerance=1e-3", "fields.u.nonlinear=10*u^2"));
        Assert.That(result.Errors, Does.Match(@"step size collapsed to .* at t = 0\.14.*blows up"));
        Assert.That(scratch.Summary("out")["status"]!.ToString(), Is.EqualTo("failed"));
    }

    private static ToolResult Converge(RunScratch scratch, int exitCode, params string[] options) =>
        Cli.Expect(exitCode, ["converge", scratch.CasePath, "--out", scratch["out"], "--backend", "cpu", .. options]);

    private static string[] Column(RunScratch scratch, string name)
    {
        string[][] rows = [.. File.ReadLines(scratch["out/convergence.csv"]).Select(line => line.Split(','))];
        return [.. rows.Skip(1).Select(row => row[Array.IndexOf(rows[0], name)])];
    }

    private static double[] Numbers(RunScratch scratch, string name) =>
        [.. Column(scratch, name).Select(cell => double.Parse(cell, CultureInfo.InvariantCulture))];
}
