using Eifg.Grids;
using Eifg.Outputs.Pictures;
using Eifg.Testing;

namespace Eifg.IO.Tests.Runs;

/// <summary>Walls in case files and in run folders.</summary>
public sealed class WallRunTests
{
    private const string Slab = """
        [domain]
        points = [8, 4]
        lower = [1, 2]
        upper = [5, 3]
        boundary = ["no-flux", "periodic"]
        [fields.u]
        initial = "x"
        [time]
        end = 1
        steps = 8
        """;

    private const string Fixed = "fields.u.boundary=fixed,periodic;";
    private const string Steady = "fields.p.steady=true;";

    [TestCase("domain.boundary=neumann", "domain.boundary", "no-flux")]
    [TestCase("domain.boundary=fixed,fixed,fixed", "domain.boundary", "one for each axis")]
    [TestCase("fields.u.boundary=fixed", "fields.u.boundary", "Along y the domain is periodic")]
    [TestCase("fields.u.wall_value=1", "fields.u.wall_value", "no fixed wall")]
    [TestCase(Fixed + "fields.u.wall_value=u", "fields.u.wall_value", "t, x, y and z alone")]
    [TestCase(Fixed + "fields.u.wall_value=log(x - 1)", "fields.u.wall_value", "not finite on a wall")]
    [TestCase(Fixed + "fields.u.wall_value=1;fields.u.rhs=-fraclap(u, 0.5)", "fields.u.wall_value", "only if it is 0")]
    [TestCase(Fixed + "fields.u.rhs=u*invlap(u + u^2)", "fields.u.rhs", "neither level nor 0")]
    [TestCase(Fixed + "fields.u.wall_value=1;fields.u.rhs=-fraclap(u^3, 0.5)", "fields.u.rhs", "neither level nor 0")]
    [TestCase(Fixed + "fields.u.wall_value=1;fields.u.rhs=lap(max(u, 2))", "fields.u.rhs", "Write it as a flux")]
    [TestCase(Fixed + "fields.u.wall_value=t;solver.dealias=half", "solver.dealias", "changes with time")]
    [TestCase("fields.u.linear=dx(u)", "fields.u.linear", "turns cosines into sines")]
    [TestCase("fields.u.rhs=fourier(kx*ky, u)", "fields.u.rhs", "even in kx")]
    [TestCase("fields.u.rhs=dx(invlap(u + dx(u)))", "fields.u.rhs", "neither level nor 0")]
    [TestCase(Steady + "fields.p.rhs=lap(p) - p^3 + u", "fields.p.rhs", "only in its linear part")]
    [TestCase(Steady + "fields.p.rhs=u", "fields.p.rhs", "needs one")]
    [TestCase(Steady + "fields.p.rhs=dyy(p) + u", "fields.p.rhs", "no single solution")]
    [TestCase(Steady + "fields.p.rhs=lap(p);fields.p.noise=1", "fields.p.noise", "takes no steps")]
    [TestCase(Steady + "fields.p.rhs=lap(p) + u;fields.u.steady=true;fields.u.rhs=p - u", ".steady", "through itself")]
    public void ACaseIsRefusedWithItsKeyAndTheReason(string settings, string key, string reason)
    {
        using var scratch = new RunScratch(Slab);
        Assert.That(
            Cli.Expect(2, scratch.Command("out", settings.Split(';'))).Errors, Does.Contain(key).And.Contain(reason));
    }

    [Test]
    public void OutputsHaveTheCentresOfTheCells()
    {
        using var scratch = new RunScratch(Slab);
        Assert.That(
            scratch.Run("out", "output.snapshot_every=1", "output.formats=vti,hdf5").Output,
            Does.Contain("8 x 4 (no-flux in x, periodic in y)"));

        Assert.That(
            scratch.Final("out", "u", 8, 4),
            Is.EqualTo(Enumerable.Range(0, 32).Select(node => 1.25 + node / 4 * 0.5)).Within(1e-14));
        string TextOf(string ending) => File.ReadAllText(Directory.GetFiles(scratch["out/snapshots"], ending)[0]);
        Assert.That(TextOf("*.vti"), Does.Contain("Origin=\"1.25 2 0\""));
        Assert.That(TextOf("*.xdmf"), Does.Contain("2 1.25<"));
        Assert.That(File.ReadAllText(scratch["out/report.html"]), Does.Contain("no-flux in x, periodic in y"));
    }

    [Test]
    public void APictureEndsAtAWallAndWrapsRoundElsewhere()
    {
        Grid grid = Testing.Cases.UnitBox(3, 2).WithWalls(0b01);
        Assert.That(new View(grid, detail: 8).Nodes(), Is.EqualTo((long[])[0, 2, 4, 1, 3, 5, 0, 2, 4]));
    }

    [Test]
    public void AControlledRunResumesToTheBit()
    {
        using var scratch = new RunScratch(File.ReadAllText(Repository.PathOf("examples/electrochemistry.toml")));
        string[] settings = ["domain.points=30,21", "time.end=1", "output.snapshot_every=0.5"];
        scratch.Run("whole", settings);
        Assert.That(scratch.RunUntil("out", state => state.Steps == 5, settings).Time, Is.LessThan(1));
        Cli.Succeed("resume", scratch["out"]);
        scratch.AssertSameResults("out", "whole");
    }
}
