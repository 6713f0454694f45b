using System.Text.Json.Nodes;
using Eifg.Runs;
using Eifg.Testing;

namespace Eifg.IO.Tests.Runs;

/// <summary>A simulation's warnings reach the user everywhere, and the examples give none.</summary>
public sealed class RunWarningTests
{
    private static string Fault(string name) => File.ReadAllText(Repository.PathOf($"tests/cases/faults/{name}.toml"));

    [Test]
    public void AWarningIsOnTheConsoleInTheSummaryAndInTheReportOnceThroughAResume()
    {
        using var scratch = new RunScratch(Fault("pure-phase-energy"));
        const string Words = "is not finite at t = 0,";
        Assert.That(scratch.Run("out").Errors.Split(Words), Has.Length.EqualTo(2));
        Assert.That(Cli.Succeed("resume", scratch["out"], "--end", "2").Errors, Is.Empty);

        JsonNode warning = scratch.Summary("out")["warnings"]!.AsArray().Single()!;
        Assert.That((string?)warning["kind"], Is.EqualTo("integral-not-finite"));
        Assert.That(RunResults.Open(scratch["out"]).Warnings.Single().Message, Is.EqualTo((string?)warning["message"]));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain(Words));
        Assert.That(scratch.Column("out", "energy"), Is.Not.Empty.And.All.NaN);
    }

    [Test]
    public void AWarningOfTheLastStepIsKept()
    {
        using var scratch = new RunScratch(Fault("unstable-but-finished"));
        Assert.That(scratch.Run("out").Errors, Does.Contain("is unstable"));
        Assert.That(RunResults.Open(scratch["out"]).Warnings.Single().Kind, Is.EqualTo("unstable-step"));
    }

    [TestCase("burgers")]
    [TestCase("gray-scott")]
    [TestCase("shrinking-circle")]
    [TestCase("swift-hohenberg")]
    [TestCase("polycrystal-2d")]
    [TestCase("spinodal")]
    [TestCase("wavy-interface")]
    [TestCase("electrochemistry")]
    [TestCase("kuramoto-sivashinsky")]
    [TestCase("elastic-precipitate")]
    [TestCase("ohta-kawasaki")]
    [TestCase("phase-field-crystal")]
    public void AnExampleDoesNotWarn(string name)
    {
        using var simulation =
            new Simulation(CaseFile.Load(Repository.PathOf($"examples/{name}.toml")), new Cpu.CpuBackend());
        simulation.Run();
        Assert.That(simulation.Warnings, Is.Empty);
    }

    [Test]
    public void ANameTooLongForItsFilesIsRefusedBeforeAnythingIsWritten()
    {
        static string Named(int letters) =>
            $"[domain]\nupper = [1]\npoints = [4]\n[fields.{new string('u', letters)}]\ninitial = 1\n" +
            "[time]\nend = 1\nsteps = 1\n";

        using RunScratch tooLong = new(Named(260)), longest = new(Named(247));
        Assert.That(Cli.Expect(2, tooLong.Command("out")).Errors, Does.Contain("Shorten it by 13 letters"));
        Assert.That(tooLong["out"], Does.Not.Exist);
        longest.Run("out");
    }
}
