using Eifg.IO.Imports;
using Eifg.IO.Microstructures.Common;
using static Eifg.IO.Tests.Importing.ImportScratch;

namespace Eifg.IO.Tests.Importing;

/// <summary>Which array of a file a case gets, and the keys that choose it.</summary>
public sealed class ArrayChoiceTests
{
    [TestCase("", "fields.u.count=auto", 2)]
    [TestCase("initial_array = 'phase'", "fields.u.count=auto", 1)]
    [TestCase("initial_array = 'phase'", "fields.u.initial_file=own.vtk;fields.u.initial_array=u", 4)]
    [TestCase("", "fields.u.count=auto;fields.u.initial_file=own.vtk", 4)]
    [TestCase("initial_array = 'phase'", "fields.u.initial_file=a.npy;domain.upper=1,1", 5)]
    public void TheNamedArrayComesFirstThenTheFieldsOwnThenTheUsual(string keys, string settings, int value)
    {
        using RunScratch scratch = WithFiles(keys);
        Assert.That(scratch.Load(settings.Split(';')).Start(), Is.All.EqualTo(value));
    }

    [Test]
    public void AnArrayIsFoundByItsOwnNameOrByAnother()
    {
        using RunScratch scratch = Still(
            "initial = 'D + 10*E + 100*F'",
            "arrays = { D = 'a.vtk', E = { file = 'a.vtk', array = 'other' }, F = 'a.vtk' }");
        scratch.WriteVtk("a.vtk", (4, 2), isCells: true, ("D", (i, _) => i), ("other", (_, j) => j));

        scratch.Run("out", "arrays.F.array=D");
        File.Delete(scratch["a.vtk"]);
        Cli.Succeed("run", scratch["out/case.toml"], "--out", scratch["again"], "--backend", "cpu");

        Assert.That(
            scratch.Final("again", "u", 4, 2), Is.EqualTo(Table(4, 2, (i, j) => 101 * i + 10 * j)).Within(1e-12));
    }

    [TestCase("title=t", "initial_array:\n  phase (float64, 4 x 2 cells)\n  material (float64, 4 x 2 cells)")]
    [TestCase("fields.u.initial_array=phse", "Did you mean 'phase'?")]
    [TestCase("fields.u.initial_array=phase;fields.u.grain_threshold=3", "is not an EBSD scan")]
    [TestCase("fields.u.initial_file=a.npy;fields.u.initial_array=a", "is read as a .npy file")]
    [TestCase("fields.u.initial=1;fields.u.unindexed=void", "has no initial_file")]
    [TestCase("fields.u.initial=1;arrays.D.file=a.npy;arrays.D.array=a", "is read as a .npy file")]
    [TestCase("fields.u.initial=1;arrays.D.array=a", "arrays.D.file: This is missing")]
    [TestCase("fields.u.initial=1;arrays.D.name=a", "The keys here are file and array")]
    [TestCase("fields.u.initial_file=case.toml", ".vti, ")]
    [TestCase("fields.u.initial_file=nan.vtk", "has NaN or infinity in 'c', at [3, 1]")]
    public void WhatIsUnclearOrMeansNothingIsRefused(string settings, string words)
    {
        using RunScratch scratch = WithFiles("");
        scratch.WriteVtk("nan.vtk", (4, 2), isCells: true, ("c", (i, j) => i + j == 4 ? double.NaN : 0));
        Assert.That(scratch.Refusal(settings.Split(';')), Does.Contain(words));
    }

    [Test]
    public void TheEndOfAPathWillDoIfOnlyOneArrayHasIt()
    {
        string[] names = ["a/cells/Ids", "b/cells/Ids", "b/cells/Phases", "b/cells/OldPhases"];
        var choice = new ArrayChoice(
            "f.h5", [.. names.Select(name => new FileArray(name, new([2, 1, 1]), "int32", () => new([])))], "--array");

        Assert.That(choice.One("Phases", "u", isGrains: false).Name, Is.EqualTo(names[2]));
        Assert.That(choice.One("/a/cells/Ids", "u", isGrains: false).Name, Is.EqualTo(names[0]));
        Assert.That(
            Assert.Throws<InputException>(() => choice.One("Ids", "u", isGrains: false))!.Message,
            Does.Contain(names[0]).And.Contain(names[1]).And.Not.Contain("Phases"));
    }

    private static RunScratch WithFiles(string keys)
    {
        RunScratch scratch = Still($"initial_file = 'a.vtk'\n{keys}");
        scratch.WriteVtk("a.vtk", (4, 2), isCells: true, ("phase", (_, _) => 1), ("material", (_, _) => 2));
        scratch.WriteVtk("own.vtk", (4, 2), isCells: true, ("material", (_, _) => 3), ("u", (_, _) => 4));
        scratch.WriteNpy("a.npy", [4, 2], Table(4, 2, (_, _) => 5));
        return scratch;
    }
}
