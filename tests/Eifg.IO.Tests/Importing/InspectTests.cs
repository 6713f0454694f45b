using Eifg.Testing;
using static Eifg.IO.Tests.Importing.ImportScratch;

namespace Eifg.IO.Tests.Importing;

/// <summary>`eifg inspect`, and the cases that it prints.</summary>
public sealed class InspectTests
{
    [Test]
    public void AScanWithAnOddNameBecomesARunInTwoCommands()
    {
        using var scratch = new RunScratch("");
        string name = OperatingSystem.IsWindows() ? "it's #1 é.ANG" : "it's \"#1\"\n\\é.ANG";
        scratch.WriteScan(name);

        string printed = Inspect(scratch, scratch[name], "--grain-threshold", "2", "--unindexed", "void");

        Assert.That(printed, Does.Contain("24 x 16").And.Contain("3, of 112 to 128 cells").And.Contain("4.17%"));
        Assert.That(printed, Does.Contain("boundary = \"no-flux\"").And.Contain("cubic"));
        Assert.That(scratch.Run("out").Errors, Is.Empty);
        Assert.That(scratch.Column("out", "grains")[0], Is.EqualTo(3));
    }

    // A disc of a sixth of the box's area, in cells that are twice as long as they are wide.
    [TestCase("0.5 0.25")]
    [TestCase("5e-8 2.5e-8")]
    public void TheGridResolvesTheGrainsAndTheyGrowInAnyUnit(string spacing)
    {
        using var scratch = new RunScratch("");
        scratch.WriteVtk(
            "a.vtk", (11, 22), isCells: true, ("c", (i, j) => double.Hypot(i - 5, j / 2.0 - 5) < 2.5 ? 1 : 0));
        File.WriteAllText(
            scratch["a.vtk"],
            File.ReadAllText(scratch["a.vtk"]).Replace("0.5 0.25", spacing, StringComparison.Ordinal)
                .Replace("ORIGIN 1 2", "ORIGIN 0 0", StringComparison.Ordinal));

        Inspect(scratch, scratch["a.vtk"]);

        // Two grains on n² nodes have a radius of n/√(2π), which is 10 at n = 25.07.
        Assert.That(scratch.Load().Model.Grid.Points, Is.EqualTo([30, 30]));
        Assert.That(scratch.Run("out").Errors, Is.Empty);
        Assert.That(scratch.Column("out", "grains"), Has.ItemAt(0).EqualTo(2).And.Some.EqualTo(1));
    }

    [Test]
    public void ValuesThatAreNoLabelsDiffuse()
    {
        using var scratch = new RunScratch("");
        scratch.WriteNpy("a.npy", [32, 4], Table(32, 4, (i, _) => Math.Cos(Math.Tau * i / 32)));

        Inspect(scratch, scratch["a.npy"]);

        Assert.That(scratch.Run("out").Errors, Is.Empty);
        Assert.That(
            scratch.Column("out", "u_max")[^1], Is.EqualTo(Math.Exp(-8 * Math.Pow(Math.Tau / 32, 2))).Within(1e-12));
    }

    [TestCase("", "--array:\n  a (float64, 4 x 2 cells)\n  b (")]
    [TestCase("--array a --grain-threshold 3", "is not an EBSD scan")]
    [TestCase("--array a --grain-threshold 0,5", "Give an angle")]
    [TestCase("--array b --as grains", "whole numbers")]
    [TestCase("--array b --symmetry cubic", "holds no grains")]
    public void WhatIsUnclearOrMeansNothingIsRefused(string options, string words)
    {
        using var scratch = new RunScratch("");
        scratch.WriteVtk("a.vtk", (4, 2), isCells: true, ("a", (i, _) => i / 2), ("b", (_, _) => 0.5));

        ToolResult refused =
            Cli.Expect(2, ["inspect", scratch["a.vtk"], .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]);

        Assert.That(refused.Errors, Does.Contain(words));
        Assert.That(refused.Output, Is.Empty);
    }

    private static string Inspect(RunScratch scratch, params string[] arguments)
    {
        string printed = Cli.Succeed(["inspect", .. arguments]).Output;
        File.WriteAllText(scratch.CasePath, printed);
        return printed;
    }
}
