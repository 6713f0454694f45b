using Eifg.IO.Arrays;
using Eifg.Runs;
using Eifg.Testing;
using static Eifg.IO.Tests.Importing.ImportScratch;

namespace Eifg.IO.Tests.Importing;

/// <summary>What a file says of its grains, and how a run's folder keeps it.</summary>
public sealed class ImportedGrainTests
{
    [TestCase("title=t", 2, false)]
    [TestCase("parameters.a=4;fields.u.grain_threshold=a/2", 3, false)]
    [TestCase("fields.u.grain_threshold=2;fields.u.min_grain_points=120;fields.u.unindexed=void", 2, true)]
    public void TheKeysOfAScanDecideItsGrains(string settings, int grains, bool hasVoid)
    {
        using RunScratch scratch = Scan();

        Case loaded = scratch.Load(settings.Split(';'));

        Field field = loaded.Problem.Fields["u"];
        Assert.That(field.Properties!["number"], Has.Count.EqualTo(grains));
        Assert.That(
            loaded.Start().Count(label => field.Void?.Contains((int)label) == true), Is.EqualTo(hasVoid ? 128 : 0));
    }

    [Test]
    public void AUsersTableGainsTheAnglesThatItLacksAndNoRow()
    {
        using RunScratch scratch = Scan(symmetry: 62);
        double[] labels = scratch.Load("fields.u.grain_threshold=2").Start();
        (double middle, double last) = (labels[12 * 16], labels[^1]);
        string[] settings = ["fields.u.grain_threshold=2", "fields.u.properties=t.csv"];

        File.WriteAllText(scratch["t.csv"], $"number,E\n{last},5\n{middle},6");
        Field gained = scratch.Load(settings).Problem.Fields["u"];
        string refusal = scratch.Refusal(settings);
        File.WriteAllText(scratch["t.csv"], $"number,phi1,Phi,phi2\n{last},1,2,3\n{middle},,,");
        Field own = scratch.Load(settings).Problem.Fields["u"];

        Assert.That(gained.Properties!["phi1"], Is.EqualTo([40, 13]).Within(1e-4));
        Assert.That(gained.Symmetry, Is.EqualTo(CrystalSymmetry.Hexagonal));
        Assert.That(refusal, Does.Contain("fields.u.properties").And.Contain("no row"));
        Assert.That(own.Properties!["phi1"], Is.EqualTo([1, 13]).Within(1e-4));
        Assert.That(scratch.Refusal("fields.u.symmetry=cubic"), Does.Contain("is cubic").And.Contain("are hexagonal"));
    }

    [Test]
    public void OrientationsOfMixedSymmetryAreLeftOutUnlessTheCaseChoosesOne()
    {
        using RunScratch scratch = Scan();
        scratch.WriteScan("a.ang", symmetry: 43, last: 62);

        Case without = scratch.Load(), chosen = scratch.Load("fields.u.symmetry=cubic");

        Assert.That(without.Problem.Fields["u"].Properties, Is.Null);
        Assert.That(without.Warnings.Single().Message, Does.Contain("cubic and hexagonal").And.Contain("u.symmetry"));
        Assert.That(
            scratch.Refusal("integrals.m=pair_mean(misorientation, 0)"), Does.Contain("orientations are left out"));
        Assert.That(chosen.Problem.Fields["u"].Properties!["phi1"][^1], Is.EqualTo(40).Within(1e-4));
    }

    [Test]
    public void TheFilesVoidIsAddedToTheCasesUnlessItIsNamedAsNoGrain()
    {
        using RunScratch scratch = Still($"{SlowGrains}\ninitial_file = 'a.tesr'");
        File.WriteAllText(scratch["a.tesr"], """
            ***tesr
             **format 2.1
             **general 2 3 2 1.0 1.0
             **cell 2
              *ori euler-bunge:active 10 20 30 40 50 60
             **data ascii 0 1 2 0 1 2
            ***end

            """);

        Field both = scratch.Load("fields.u.void=[2, \"x - 9\"]").Problem.Fields["u"];

        Assert.That(both.Properties!["number"], Is.EqualTo([1]));
        Assert.That(both.Void, Is.EqualTo([0, 2]));
        Assert.That(both.VoidWhere?.Text, Is.EqualTo("x - 9"));
        Assert.That(scratch.Load("fields.u.no_grain=0").Problem.Fields["u"].Void, Is.Null);
    }

    [Test]
    public void ARunNeedsNoneOfItsOriginalFiles()
    {
        using RunScratch scratch = Scan(symmetry: 62);
        double[] numbers = [.. scratch.Load().Problem.Fields["u"].Properties!["number"]];
        File.WriteAllText(scratch["t.csv"], $"number;E\n{numbers[0]};0,1\n{numbers[1]};0,3");
        string[] settings =
        [
            "fields.u.properties=t.csv", "fields.u.unindexed=void", "domain.points=30,20", "fields.u.linear=lap(u)/10",
            "fields.u.nonlinear=u*(1 - E - u^2 - 3*(sum(u^2) - u^2))", "domain.boundary=no-flux",
        ];
        scratch.Run("whole", settings);
        scratch.RunUntil("resumed", state => state.Steps == 2, settings);
        File.Delete(scratch["a.ang"]);
        File.Delete(scratch["t.csv"]);

        string copy = scratch["resumed/initial/u.csv"], table = File.ReadAllText(copy);
        File.WriteAllText(copy, table.Replace(",0.3,", ",0.4,", StringComparison.Ordinal));
        Assert.That(Cli.Expect(2, "resume", scratch["resumed"]).Errors, Does.Contain("have changed since"));
        File.Delete(copy);
        Assert.That(
            Cli.Expect(2, "resume", scratch["resumed"]).Errors,
            Does.Contain("u.csv does not exist").And.Not.Contain("damaged"));
        File.WriteAllText(copy, table);
        Cli.Succeed("resume", scratch["resumed"]);
        scratch.AssertSameResults("resumed", "whole");
        Cli.Succeed("report", scratch["resumed"]);
        Cli.Succeed(
            "run", scratch["resumed/case.toml"], "--out", scratch["resumed"], "--overwrite", "--backend", "cpu");

        scratch.AssertSameResults("resumed", "whole");
        Assert.That(NpyReader.HeaderOf(scratch["whole/initial/u.npy"]), Has.Property("Kind").EqualTo('i'));
        Assert.That(
            File.ReadAllText(scratch["whole/case.toml"]), Does.Not.Contain("unindexed").And.Contain("hexagonal"));
    }

    [Test]
    public void ACaseBuiltInCodeKeepsItsTableAndItsVoids()
    {
        using var scratch = new ScratchFolder();
        double[] energies = [1.0 / 3, double.NaN];
        var family = new Field
        {
            AutoCount = true,
            Nonlinear = "u - u^3",
            InitialValues = () => Table(16, 16, (i, _) => i / 6),
            Properties = new() { ["number"] = [1, 2], ["E"] = energies },
            Void = [0],
            VoidWhere = -1,
            RandomOrientations = true,
            Symmetry = CrystalSymmetry.Hexagonal,
        };
        var built = new Case(Testing.Cases.Of([16, 16], family));
        energies[0] = 0;

        Run.Start(built, scratch.PathOf("out"), new() { Backend = BackendKind.Cpu });

        Field kept = CaseFile.Load(scratch.PathOf("out/case.toml")).Fields["u"];
        Assert.That(kept.Properties!["E"], Is.EqualTo([1.0 / 3, double.NaN]));
        Assert.That(kept.Void, Is.EqualTo([0]));
        Assert.That(
            (kept.VoidWhere?.Text, kept.RandomOrientations, kept.Symmetry),
            Is.EqualTo(("(-1)", true, CrystalSymmetry.Hexagonal)));
    }

    // With -1 a void and not a grain, the first run has -1 free for no grain.
    [TestCase("vti")]
    [TestCase("h5")]
    public void TheLabelsOfOurSnapshotsKeepNoGrain(string ending)
    {
        using RunScratch scratch = Still($"{SlowGrains}\ninitial_file = 'a.vtk'");
        scratch.WriteVtk("a.vtk", (24, 8), isCells: true, ("c", (i, _) => i / 8 - 1));
        scratch.Run("first", "fields.u.void=-1", "output.snapshot_every=1", "output.formats=vti,hdf5");

        scratch.Run("second", $"fields.u.initial_file=first/snapshots/snapshot_0001.{ending}");

        Assert.That(scratch.Column("second", "grains"), Is.All.EqualTo(2));
        Assert.That(scratch.Final("second", "u", 24, 8), Is.EqualTo(Table(24, 8, (i, _) => i / 8 - 1)));
    }

    [Test]
    public void ARunsTableOfGrainsCanBeGivenBack()
    {
        using RunScratch scratch = Scan();
        scratch.Run("first");

        scratch.Run("second", "fields.u.properties=first/final/grains.csv", "integrals.s=sum(volume*u^2)");

        // The grains are 8 x 8 and 4 x 8.
        Assert.That(scratch.Column("second", "s")[0], Is.EqualTo(64 * 64 + 32 * 32).Within(1e-3));
    }

    [Test]
    public void ARunsOrientationsGoWithItsSnapshotsButNotWithAnotherScan()
    {
        using RunScratch scratch = Scan();
        scratch.WriteScan("b.ang");
        scratch.Run("first", "output.snapshot_every=1", "output.formats=vti");
        Case From(string file) => Case.Load(scratch["first/case.toml"], $"fields.u.initial_file={file}");

        Assert.That(
            From("snapshots/snapshot_0001.vti").Problem.Fields["u"].Properties!["phi1"][^1],
            Is.EqualTo(40).Within(1e-4));
        Assert.That(
            () => From("../b.ang"),
            Throws.InstanceOf<InputException>().With.Message.Contains("took from a.ang").And.Message.Contains("b.ang"));
    }

    private static RunScratch Scan(int symmetry = 43)
    {
        RunScratch scratch = Still($"{SlowGrains}\ninitial_file = 'a.ang'");
        scratch.WriteScan("a.ang", symmetry);
        return scratch;
    }
}
