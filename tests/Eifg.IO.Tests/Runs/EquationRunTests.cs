using System.Text.Json.Nodes;
using Eifg.IO.Arrays;
using Eifg.Runs;
using Eifg.Testing;

namespace Eifg.IO.Tests.Runs;

/// <summary>Arrays, plain families, derived fields, listed times and stop_when, in a run's folder.</summary>
public sealed class EquationRunTests
{
    // Member i is exp(-t) i A.
    private const string Species = """
        [domain]
        points = [6, 4]
        upper = [6, 4]
        [arrays]
        A = "a.npy"
        [fields.e]
        count = 2
        grains = false
        rhs = "-e"
        initial = "index*A"
        [fields.u]
        rhs = "lap(u) - A*u/50"
        noise = 0.1
        initial = 0
        [time]
        end = 1
        dt = 0.1
        [integrals]
        total = "sum(e)"
        [output]
        times = [0.75, "1/3", 7]
        formats = ["npy", "vti", "hdf5", "png"]
        [output.fields]
        total = "sum(e)"
        logarithm = "log(A)"
        """;

    private static readonly double[] A = [.. Enumerable.Range(0, 24).Select(node => (double)node)];

    [Test]
    public void ListedTimesHaveARowAndASnapshotOfEveryFieldInEveryFormat()
    {
        using RunScratch scratch = WithArray();
        Assert.That(scratch.Run("out").Output, Does.Match(@"u +linear    = lap\(u\)\n +nonlinear = -A\*u/50\n"));

        Assert.That(scratch.Column("out", "time"), Is.SupersetOf((double[])[1.0 / 3, 0.75]));
        Assert.That(File.ReadAllLines(scratch["out/snapshots/times.csv"]), Has.Length.EqualTo(3));
        double decay = Math.Exp(-0.75);
        Assert.That(
            NpyReader.Read(scratch["out/snapshots/e_0001.npy"], [2, 6, 4]),
            Is.EqualTo(A.Concat(A.Select(a => 2 * a)).Select(a => decay * a)).Within(1e-12));
        Assert.That(scratch.Final("out", "total", 6, 4), Is.EqualTo(A.Select(a => 3 * a / Math.E)).Within(1e-12));
        Assert.That(
            scratch.Files("out/snapshots").Keys, Is.SupersetOf((string[])["e.2_0001.png", "logarithm_0000.png"]));
        Assert.That(
            File.ReadAllText(scratch["out/report.html"]), Does.Contain("e.1, e.2, u, total, logarithm over time"));

        JsonNode summary = scratch.Summary("out");
        Assert.That((double)summary["integrals"]!["total"]!, Is.EqualTo(3 * A.Sum() / Math.E).Within(1e-10));
        Assert.That((int)summary["ranks"]!, Is.EqualTo(1));
        Assert.That(summary["warnings"]!.AsArray(), Is.Empty);
    }

    [Test]
    public void VtkAndH5pyFindEachMemberInItsPlace()
    {
        using RunScratch scratch = WithArray();
        scratch.Run("out", "output.formats=vti,hdf5", "output.fields.logarithm=0");
        JsonNode[] found =
        [
            .. JsonNode.Parse(
                Python.Run(
                    "numpy, h5py, vtkmodules.vtkIOXML", Repository.PathOf(
                        "tests/Eifg.IO.Tests/Snapshots/read_snapshots.py"), scratch["out/snapshots"]))!
                .AsArray().OfType<JsonNode>().Where(each => (string?)each["Field"] is "e.1" or "e.2"),
        ];
        Assert.That(found, Has.Length.EqualTo(2 * 2 * 2));
        foreach (JsonNode member in found)
        {
            double factor = ((string?)member["Field"] == "e.1" ? 1 : 2) * Math.Exp(-(double)member["Time"]!);
            Assert.That(
                member["Values"]!.AsArray().Select(value => (double)value!),
                Is.EqualTo(
                    member["Places"]!.AsArray().Select(
                        at => factor * (4 * (double)at![0]! + (double)at[1]!))).Within(1e-12));
        }
    }

    [Test]
    public void AResumeNeedsOnlyTheFolderAndRefusesAnArrayThatHasChanged()
    {
        using RunScratch scratch = WithArray();
        scratch.Run("whole");
        scratch.RunUntil("out", state => state.Steps == 5);
        File.Delete(scratch["a.npy"]);

        scratch.WriteNpy("out/arrays/A.npy", [6, 4], A.Reverse());
        Assert.That(Cli.Expect(2, "resume", scratch["out"]).Errors, Does.Contain("arrays.A: Its values have changed"));
        scratch.WriteNpy("out/arrays/A.npy", [6, 4], A);
        Cli.Succeed("resume", scratch["out"]);
        scratch.AssertSameResults("out", "whole");
    }

    [Test]
    public void APlainFamilyStartsFromItsOwnOutput()
    {
        using RunScratch scratch = WithArray();
        scratch.Run("first");
        scratch.Run("second", $"fields.e.initial_file={scratch["first/final/e.npy"]}");
        Assert.That(
            RunResults.Open(scratch["second"]).ReadField("e"),
            Is.EqualTo(A.Concat(A.Select(a => 2 * a)).Select(a => a * Math.Exp(-2))).Within(1e-12));
        Assert.That(
            Cli.Expect(2, scratch.Command("third", "fields.e.initial_file=a.npy")).Errors,
            Does.Contain("but (count, *points) is (2, 6, 4)"));
    }

    [Test]
    public void AProblemFromCodeKeepsItsArraysAndKeysInItsFolder()
    {
        using RunScratch scratch = WithArray();
        scratch.Run("file");
        Problem problem = CaseFile.Load(scratch.CasePath);
        problem.Arrays["A"] = () => A;
        using var stop = new CancellationTokenSource();
        stop.Cancel();
        Run.Start(new Case(problem), scratch["code"], new RunOptions { Backend = BackendKind.Cpu }, stop.Token);
        RunResults results = Run.Resume(scratch["code"]);

        Assert.That(scratch.Files("code/final"), Is.EqualTo(scratch.Files("file/final")));
        Assert.That(results.Integrals["total"], Is.EqualTo(3 * A.Sum() / Math.E).Within(1e-10));
    }

    // u_max is exp(-t), which falls below 1/2 between the rows at 0.6 and 0.8.
    [Test]
    public void StopWhenFinishesTheRunAtTheFirstRowWhereItIsPositive([Values(0, 10)] int checkpointMinutes)
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        string[] settings =
        [
            "time.stop_when=half - u_max", "parameters.half=0.5", "output.diagnostics_every=0.2",
            "output.snapshot_every=0.5", "output.formats=npy", $"output.checkpoint_minutes={checkpointMinutes}",
        ];
        Assert.That(scratch.Run("whole", settings).Output, Does.Contain("time.stop_when is met"));
        Assert.That((string?)scratch.Summary("whole")["status"], Is.EqualTo("finished"));
        Assert.That(scratch.Column("whole", "time"), Is.EqualTo((double[])[0, 0.2, 0.4, 0.6, 0.8]).Within(1e-15));
        Assert.That(scratch.Final("whole", "u", 16).Max(), Is.EqualTo(Math.Exp(-0.8)).Within(1e-14));
        Assert.That(scratch.Files("whole/snapshots")["u_0002.npy"], Is.EqualTo(scratch.Files("whole/final")["u.npy"]));

        scratch.RunUntil("out", state => state.Steps == 7, settings);
        Cli.Succeed("resume", scratch["out"]);
        Assert.That(Cli.Succeed("resume", scratch["out"]).Output, Does.Contain("already finished, at t = 0.8, where"));
        Assert.That(Cli.Expect(2, "resume", scratch["out"], "--end", "2").Errors, Does.Contain("start a new run"));
        foreach (string folder in (string[])["final", "snapshots", "previews"])
            Assert.That(scratch.Files($"out/{folder}"), Is.EqualTo(scratch.Files($"whole/{folder}")));
        Assert.That(scratch.Column("out", "u_max"), Is.EqualTo(scratch.Column("whole", "u_max")));
    }

    [Test]
    public void ARunThatIsStoppedFromTheStartTakesNoStep()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        scratch.Run("out", "time.stop_when=u_max");
        Assert.That(scratch.Column("out", "step"), Is.EqualTo((double[])[0]));
        Assert.That(Run.Resume(scratch["out"]).Time, Is.Zero);
        Assert.That(scratch.Final("out", "u", 16).Max(), Is.EqualTo(1).Within(1e-14));
    }

    [Test]
    public void AStopThatIsMetAtTheEndStillHoldsAndTheFirstRowHasNoStepSize()
    {
        using var scratch = new RunScratch(SmallCases.Heat);
        scratch.Run("out", "time.stop_when=max(t - 0.99, 1e-6 - dt)");
        Assert.That(scratch.Column("out", "time")[^1], Is.EqualTo(1));
        Assert.That((bool?)scratch.Summary("out")["stopped_early"], Is.Not.True);
        Assert.That(Cli.Expect(2, "resume", scratch["out"], "--end", "2").Errors, Does.Contain("stop_when was met"));
    }

    [Test]
    public void StopWhenCanCountGrains()
    {
        using var scratch = new RunScratch(File.ReadAllText(Repository.PathOf("examples/polycrystal-2d.toml")));
        scratch.Run(
            "out",
            "domain.points=64,64",
            "domain.upper=64,64",
            "fields.eta.initial=voronoi(20)",
            "time.stop_when=15 - grains");
        double[] grains = scratch.Column("out", "grains");
        Assert.That(grains[^1], Is.LessThan(15));
        Assert.That(grains[..^1], Is.Not.Empty.And.All.GreaterThanOrEqualTo(15));
    }

    private static RunScratch WithArray()
    {
        var scratch = new RunScratch(Species);
        scratch.WriteNpy("a.npy", [6, 4], A);
        return scratch;
    }
}
