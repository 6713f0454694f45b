using Eifg.Runs;
using Eifg.Testing;

namespace Eifg.IO.Tests.Grains;

/// <summary>The properties and orientations in tables of grains.</summary>
public sealed class GrainPropertyTests
{
    private const string Own = "number,volume,radius,x,neighbours,neighbour_numbers";

    [Test]
    public void AFamilyWithoutPropertiesHasTheTablesOwnColumnsAlone()
    {
        using var scratch = new ScratchFolder();

        Assert.That(Table(scratch, null), Is.EqualTo((string[])[Own, "3,8,4,3.5,1,7", "7,24,12,19.5,1,3"]));
    }

    [Test]
    public void EachGrainHasTheValuesOfItsOwnRow()
    {
        using var scratch = new ScratchFolder();

        string[] table = Table(scratch, new()
        {
            ["stored"] = [0.1, 5, double.NaN],
            ["number"] = [7, 99, 3],
            ["phi1"] = [10, 0, 40],
            ["Phi"] = [20, 0, 50],
            ["phi2"] = [30, 0, 60],
        });

        string[] expected =
            [$"{Own},stored,phi1,Phi,phi2", "3,8,4,3.5,1,7,nan,40,50,60", "7,24,12,19.5,1,3,0.1,10,20,30"];
        Assert.That(table, Is.EqualTo(expected));
        Assert.That(File.ReadAllLines(scratch.PathOf("out/snapshots/grains_0000.csv")), Is.EqualTo(expected));
    }

    [Test]
    public void TheMeasuredColumnsKeepTheirNames()
    {
        using var scratch = new ScratchFolder();

        string[] table = Table(scratch, new()
        {
            ["number"] = [3, 7],
            ["radius"] = [100, 100],
            ["radius-given"] = [200, 200],
            ["y"] = [1, 2],
            ["=a,\"b\""] = [3, 4],
        });

        Assert.That(
            table[0],
            Is.EqualTo(
                "number,volume,radius,x,neighbours,neighbour_numbers," +
                "radius-given-given,radius-given,y,\"'=a,\"\"b\"\"\""));
        Assert.That(table[1], Is.EqualTo("3,8,4,3.5,1,7,100,200,1,3"));
        Assert.That(File.ReadAllText(scratch.PathOf("out/report.html")), Does.Contain("mean equivalent radius 8."));
    }

    // Two grains, 8 and 24 long, that do not move.
    private static string[] Table(ScratchFolder scratch, OrderedDictionary<string, IReadOnlyList<double>>? properties)
    {
        double[] labels = [.. Enumerable.Range(0, 32).Select(node => node < 8 ? 3.0 : 7)];
        var family = new Field { AutoCount = true, InitialValues = () => labels, Properties = properties };
        var problem = new Problem
        {
            Domain = new() { Points = [32], Upper = [32] },
            Fields = new() { ["eta"] = family },
            Time = new() { End = 1, Steps = 1 },
            Output = new() { SnapshotEvery = 1 },
        };
        Run.Start(new Case(problem), scratch.PathOf("out"), new() { Backend = BackendKind.Cpu });
        return File.ReadAllLines(scratch.PathOf("out/final/grains.csv"));
    }
}
