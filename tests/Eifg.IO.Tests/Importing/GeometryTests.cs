using Eifg.Cpu;
using Eifg.Outputs.Folders;
using Eifg.Runs;
using Eifg.Testing;
using static Eifg.IO.Tests.Importing.ImportScratch;

namespace Eifg.IO.Tests.Importing;

/// <summary>The domain that a file gives a case, and its values on other grids.</summary>
public sealed class GeometryTests
{
    private const string FromFile = "initial_file = 'a.vtk'";

    [TestCase(true, "domain.boundary=periodic", 1, 2, 3, 1)]
    [TestCase(true, "domain.boundary=no-flux", 1, 2, 3, 1)]
    [TestCase(false, "domain.boundary=periodic", 1, 2, 3, 1)]
    [TestCase(false, "domain.boundary=no-flux,periodic", 0.75, 2, 3, 1)]
    [TestCase(true, "domain.lower=-1,1/2", -1, 0.5, 3, 1)]
    [TestCase(true, "domain.upper=6,5", 0, 0, 6, 5)]
    public void TheFileGivesWhatTheCaseLeavesOut(bool isCells, string setting, double x, double y, double lx, double ly)
    {
        using RunScratch scratch = Still(FromFile);
        scratch.WriteVtk("a.vtk", (6, 4), isCells, ("c", (i, j) => 10 * i + j));

        Case loaded = scratch.Load(setting);

        Assert.That(loaded.Model.Grid.Points, Is.EqualTo([6, 4]));
        Assert.That(loaded.Model.Grid.Lower.Concat(loaded.Model.Grid.Lengths), Is.EqualTo([x, y, lx, ly]));
        Assert.That(loaded.Start(), Is.EqualTo(Table(6, 4, (i, j) => 10 * i + j)));
        Assert.That(loaded.Warnings, Has.Count.EqualTo(setting.Contains("boundary", StringComparison.Ordinal) ? 0 : 1));
    }

    [Test]
    public void AProgramGetsTheFilesDomainAndItsValuesEachTime()
    {
        using RunScratch scratch = Still($"{FromFile}\ncount = 'auto'");
        scratch.WriteVtk("a.vtk", (24, 8), isCells: true, ("c", (i, _) => i / 8));
        Problem problem = CaseFile.Load(scratch.CasePath);

        using var simulation = new Simulation(problem, new CpuBackend());
        RunResults run = Run.Start(new Case(problem), scratch["out"], new() { Backend = BackendKind.Cpu });

        Assert.That(simulation.ReadField("u").ToArray(), Is.EqualTo(Table(24, 8, (i, _) => i / 8)));
        Assert.That(run.ReadField("u"), Is.EqualTo(Table(24, 8, (i, _) => i / 8)));
    }

    [Test]
    public void AnotherBoxIsWarnedOfInADryRunAndInTheSummary()
    {
        using RunScratch scratch = Still(FromFile, "domain.upper = [6, 5]");
        scratch.WriteVtk("a.vtk", (6, 4), isCells: true, ("c", (_, _) => 1));

        string dry = Cli.Succeed([.. scratch.Command("out"), "--dry-run"]).Errors;
        scratch.RunUntil("out", state => state.Steps == 2);
        Cli.Succeed("resume", scratch["out"]);

        Assert.That(dry, Does.Contain("[1, 2] to [4, 3]").And.Contain("[0, 0] to [6, 5]"));
        Assert.That(
            scratch.Summary("out")["warnings"]!.AsArray()
                .Select(each => $"{each!["kind"]} warning: {each["message"]}\n"),
            Is.EqualTo([$"other-box {dry}"]));
    }

    [TestCase(true, "periodic")]
    [TestCase(true, "no-flux")]
    [TestCase(false, "periodic")]
    [TestCase(false, "no-flux")]
    public void TwiceThePointsHaveEachLabelTwice(bool isCells, string boundary)
    {
        using RunScratch scratch = Still($"{FromFile}\ncount = 'auto'", $"domain.boundary = '{boundary}'");
        scratch.WriteVtk("a.vtk", (6, 4), isCells, ("c", (i, j) => 10 * i + j));

        Assert.That(scratch.Load("domain.points=12,8").Start(), Is.EqualTo(Table(12, 8, (i, j) => i / 2 * 10 + j / 2)));
    }

    // Linear interpolation keeps a product of ramps. Beyond the last value, a periodic ramp falls back to the first.
    [TestCase(true, "no-flux")]
    [TestCase(true, "periodic")]
    [TestCase(false, "periodic")]
    public void OtherValuesAreInterpolatedAtTheNodes(bool isCells, string boundary)
    {
        using RunScratch scratch = Still(FromFile, $"domain = {{ points = [15, 7], boundary = '{boundary}' }}");
        scratch.WriteVtk("a.vtk", (6, 4), isCells, ("c", (i, j) => i * j));
        double Ramp(int node, int nodes, int cells) =>
            ((node + (boundary == "periodic" ? 0 : 0.5)) * cells / nodes - (isCells ? 0.5 : 0)) switch
            {
                var s when boundary != "periodic" => Math.Clamp(s, 0, cells - 1),
                < 0 and var s => -s * (cells - 1),
                var s => Math.Min(s, (cells - s) * (cells - 1)),
            };

        Assert.That(
            scratch.Load().Start(), Is.EqualTo(Table(15, 7, (i, j) => Ramp(i, 15, 6) * Ramp(j, 7, 4))).Within(1e-13));
    }

    // On 8 points, linear interpolation halfway between the cells gives a cosine the amplitude cos(π/8). The limit has
    // sinc²(π/8), and its harmonics die away.
    [Test]
    public void AStudySamplesOneFunctionOnEveryGrid()
    {
        using RunScratch scratch = Still($"{FromFile}\nlinear = 'lap(u)'");
        scratch.WriteVtk("a.vtk", (8, 1), isCells: true, ("c", (i, _) => Math.Cos(Math.Tau * (i + 0.5) / 8)));

        Cli.Succeed(
            "converge", scratch.CasePath, "--points", "8,16", "--reference", "1024", "--out", scratch["out"],
            "--backend", "cpu");

        double amplitude = Math.Pow(Math.Sin(Math.PI / 8) / (Math.PI / 8), 2) - Math.Cos(Math.PI / 8);
        Assert.That(
            RunFolder.OpenToRead(scratch["out"]).ReadTable("convergence.csv").Column("max")![0],
            Is.EqualTo(amplitude * Math.Exp(-Math.Pow(Math.Tau / 4, 2))).Within(0.1).Percent);
    }

    [Test]
    public void GrainsThatACoarserGridLosesAreCounted()
    {
        using RunScratch scratch = Still($"{FromFile}\ncount = 'auto'\nno_grain = 1");
        scratch.WriteVtk("a.vtk", (6, 4), isCells: true, ("c", (i, _) => i));

        Assert.That(
            scratch.Load("domain.points=3,4").Warnings.Single().Message, Does.Contain("loses 2 of its 5 grains"));
    }

    [TestCase("domain.points=6,4,2", "3D", "2D, with 6 x 4 points")]
    [TestCase("domain.points=6", "1D", "2D, with 6 x 4 points")]
    [TestCase("domain.upper=1,1,1", "3D", "2D, with 6 x 4 points")]
    [TestCase("arrays.D=b.vtk", "b.vtk has 3 x 4 points", "a.vtk has 6 x 4 points")]
    [TestCase("arrays.D=b.vtk;domain.points=8,8", "[1, 2] to [2.5, 3]", "[1, 2] to [4, 3]")]
    public void WhatCannotAgreeIsRefusedWithBothSides(string settings, string one, string other)
    {
        using RunScratch scratch = Still(FromFile);
        scratch.WriteVtk("a.vtk", (6, 4), isCells: true, ("c", (_, _) => 1));
        scratch.WriteVtk("b.vtk", (3, 4), isCells: true, ("c", (_, _) => 1));

        Assert.That(scratch.Refusal(settings.Split(';')), Does.Contain(one).And.Contain(other));
    }

    [Test]
    public void ABareShapeGivesOnlyThePointsAndIsNeverResampled()
    {
        using RunScratch scratch = Still("initial_file = 'a.npz'");
        Python.Run("numpy", "-c", """
            import sys, numpy as np
            a = np.arange(24).reshape(3, 2, 4)
            np.savez(sys.argv[1] + '.npz', u=a, other=a[0])
            np.save(open(sys.argv[1] + '.vti', 'wb'), a)
            """, scratch["a"]);

        foreach (string file in (string[])["fields.u.initial_file=a.npz", "fields.u.initial_file=a.vti"])
        {
            Case family = scratch.Load(file, "domain.upper=1,1", "fields.u.count=3", "fields.u.grains=false");
            Assert.That(family.Model.Grid.Points, Is.EqualTo([2, 4]));
            Assert.That(family.Start(), Is.EqualTo(Enumerable.Range(0, 24)));
            Assert.That(scratch.Load(file, "domain.upper=1,1,1").Start(), Is.EqualTo(Enumerable.Range(0, 24)));
            Assert.That(scratch.Refusal(file), Does.Contain("Add upper = [3, 2, 4]"));
            Assert.That(
                scratch.Refusal(file, "domain.upper=1,1,1", "domain.points=6,4,8"),
                Does.Contain("has shape (3, 2, 4), but domain.points is (6, 4, 8)"));
        }
    }

    // 49 times the spacing is not the length.
    [TestCase("vti", "periodic")]
    [TestCase("h5", "no-flux")]
    public void OurSnapshotsComeBackExactlyOnTheSameBox(string ending, string boundary)
    {
        using var first = new RunScratch($$"""
            domain = { points = [49, 6], lower = [0, -0.3], upper = [1, "2*pi"], boundary = "{{boundary}}" }
            time = { end = 1, steps = 1 }
            fields.u = { count = 2, grains = false, initial = "uniform(0, index)" }
            fields.v.initial = "x"
            output = { snapshot_every = 1, formats = ["vti", "hdf5"] }
            """);
        first.Run("out");
        using RunScratch second = Still(
            $"count = 2\ngrains = false\ninitial_file = '{first[$"out/snapshots/snapshot_0001.{ending}"]}'",
            $"domain.boundary = '{boundary}'");

        Case again = second.Load();

        Assert.That(again.Start(), Is.EqualTo(first.Final("out", "u", 2, 49, 6)));
        Assert.That(again.Model.Grid.Lower, Is.EqualTo([0, -0.3]));
        Assert.That(again.Model.Grid.Lengths, Is.EqualTo([1, 2 * Math.PI + 0.3]));
        Assert.That(second.Refusal("fields.u.count=3"), Does.Contain("u.1 to u.3").And.Contain("u.2 (float64"));
    }
}
