using System.Text.Json;
using System.Text.Json.Serialization;
using Eifg.Crystals;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.Testing;

namespace Eifg.IO.Tests.Microstructures;

/// <summary>HDF5 files, tessellations and scans that Python wrote, against what it says that they hold.</summary>
public sealed class OrientedFileTests
{
    private static readonly JsonSerializerOptions Json = new() { Converters = { new JsonStringEnumConverter() } };

    private ScratchFolder folder = null!;
    private Dictionary<string, Sample> samples = null!;

    [OneTimeSetUp]
    public void WriteSamples()
    {
        folder = new ScratchFolder();
        string script = Repository.PathOf("tests/Eifg.IO.Tests/Microstructures/OrientedSamples/write_samples.py");
        samples = JsonSerializer.Deserialize<Dictionary<string, Sample>>(
            Python.Run("numpy, scipy, h5py", script, folder.Root), Json)!;
    }

    [OneTimeTearDown]
    public void RemoveSamples() => folder.Dispose();

    [TestCase("six.dream3d")]
    [TestCase("nx.h5")]
    [TestCase("masked.dream3d")]
    [TestCase("zero.dream3d")]
    [TestCase("section.dream3d")]
    [TestCase("listed.dream3d")]
    [TestCase("block.hdf5")]
    [TestCase("flat.h5")]
    [TestCase("line.h5")]
    [TestCase("mask.h5")]
    [TestCase("unwritten.h5")]
    [TestCase("zyx.h5")]
    [TestCase("binary8.tesr")]
    [TestCase("binary16.tesr")]
    [TestCase("binary16_big.tesr")]
    [TestCase("binary32.tesr")]
    [TestCase("binary32_big.tesr")]
    [TestCase("beside.tesr")]
    [TestCase("flat.tesr")]
    [TestCase("voxels-ascii.tesr")]
    [TestCase("voxels-binary16.tesr")]
    [TestCase("scan.tesr")]
    public void AFileGivesItsGridLabelsAndOrientations(string name)
    {
        FileValues values = ReadChecked(name);

        Assert.That(values.Values, Is.EqualTo(samples[name].Values));
        Assert.That(
            values.Orientations?.Keys, samples[name].Orientations is { } all ? Is.EquivalentTo(all.Keys) : Is.Null);
        foreach ((int label, BungeAngles angles) in values.Orientations ?? new Dictionary<int, BungeAngles>())
            Assert.That(samples[name].DegreesFrom(label, angles), Is.LessThan(1e-3), $"{name}, grain {label}");
    }

    [Test]
    public void NepersDescriptorsAreReadInEachConventionAndVersion(
        [Values("rodrigues", "euler-bunge", "euler-roe", "euler-kocks", "rotmat", "axis-angle", "quaternion")]
        string descriptor)
    {
        foreach (string variant in (string[])["2.2-", "2.2-active", "2.2-passive", "2.1-", "2.1-active", "2.1-passive"])
            AFileGivesItsGridLabelsAndOrientations($"{descriptor}-{variant}.tesr");
    }

    [TestCase("square.ang")]
    [TestCase("wrong-header.ang")]
    [TestCase("no-header.ang")]
    [TestCase("four-pi.ang")]
    [TestCase("mtex.ang")]
    [TestCase("astar.ang")]
    [TestCase("fit-first.ang")]
    [TestCase("cropped.ang")]
    [TestCase("coarse.ang")]
    [TestCase("void.ang")]
    [TestCase("tidy.ang")]
    [TestCase("hex-0.ang")]
    [TestCase("hex-1.ang")]
    [TestCase("phases.ang")]
    [TestCase("latin-1.ctf")]
    [TestCase("utf-8-sig.ctf")]
    [TestCase("utf-16.ctf")]
    [TestCase("tetragonal.ctf")]
    [TestCase("slices.ctf")]
    [TestCase("radians.ctf")]
    public void AScanHasTheGrainsThatSciPyFinds(string name)
    {
        (Sample sample, FileValues values) = (samples[name], ReadChecked(name));
        int[] labels = [.. values.Values.Select(label => (int)label)], grains = [.. labels.Except([0])];
        Assert.That(grains, Is.EqualTo(Enumerable.Range(1, grains.Length)).And.Length.GreaterThan(5));
        Assert.That(values.Orientations!.Keys, Is.EquivalentTo(grains));

        // A cell may take any of the grains that are equally near. Each of ours is the one of theirs that all its
        // cells allow, and that has its orientation.
        int[] theirs =
        [
            .. labels.Zip(sample.Choices!).GroupBy(cell => cell.First, cell => cell.Second).Select(grain =>
                grain.Aggregate((a, b) => [.. a.Intersect(b)]).FirstOrDefault(
                    their => their == 0 || grain.Key == 0
                        ? their == grain.Key
                        : sample.DegreesFrom(their, values.Orientations[grain.Key]) < 1e-3,
                    -1)),
        ];
        Assert.That(theirs, Is.Unique.And.No.Member(-1));
    }

    [Test]
    public void DreamListsTheCellArraysOfEachVolume()
    {
        IReadOnlyList<FileArray> six = Open("six.dream3d").Arrays, two = Open("two.dream3d").Arrays;

        Assert.That(
            six.Select(array => $"{array.Name["DataContainers/Volume 1/Cells/".Length..]} {array.Type}"),
            Is.EqualTo(["FeatureIds int32", "Fit float32", "Phases int32"]));
        Assert.That(six[1].Read().Values, Is.EqualTo(samples["six.dream3d"].Values.Select(label => label / 4)));
        Assert.That(two.Select(array => array.Grid.Counts), Is.EqualTo((int[][])[[5, 4, 3], [3, 4, 5]]));
        Assert.That(two.Select(array => array.IsUsual), Is.All.True);
    }

    [Test]
    public void LinksAndWhatIsNoArrayAreSkipped([Values("old", "compact", "dense")] string kind)
    {
        Assert.That(Open($"links-{kind}.h5").Arrays.Select(array => array.Name), Is.EqualTo(["a/labels"]));
        AFileGivesItsGridLabelsAndOrientations($"links-{kind}.h5");
    }

    [Test]
    public void OurSnapshotIsReadBack()
    {
        using var scratch = new RunScratch("""
            domain = { points = [4, 3, 2], lower = [-1, 2, 0.5], upper = [1, 2.75, 4.5] }
            fields."φ".initial = "(x + 1)/0.5 + 4*(y - 2)/0.25 + 12*(z - 0.5)/2"
            fields."φ".nonlinear = "0"
            time = { end = 1, dt = 1 }
            output = { snapshot_every = 1, formats = ["hdf5"] }
            """);
        scratch.Run("out");

        string path = Directory.GetFiles(scratch["out/snapshots"], "*.h5")[0];
        FileArray array = MicrostructureFormats.Open(path, new()).Arrays.Single();

        Assert.That((array.Name, array.Grid.IsPointData, array.Grid.IsBareShape), Is.EqualTo(("φ", true, false)));
        Assert.That(array.Grid.Counts, Is.EqualTo([4, 3, 2]));
        Assert.That(array.Grid.Spacing, Is.EqualTo([0.5, 0.25, 2]));
        Assert.That(array.Grid.Origin, Is.EqualTo([-1, 2, 0.5]));
        Assert.That(array.Read().Values, Is.EqualTo(Enumerable.Range(0, 24)).Within(1e-12));
    }

    [TestCase("nan.dream3d", "is no rotation")]
    [TestCase("huge.dream3d", "states a grid of 100000 x 100000 x 100000")]
    [TestCase("other-size.dream3d", "has no image geometry whose cells have an array")]
    [TestCase("huge.h5", "states a grid of 100000 x 100000 x 100000")]
    [TestCase("hollow.h5", "states 1000000000 values")]
    [TestCase("lzf.h5", "the HDF5 filter 32000, which cannot be read. Save it with gzip")]
    [TestCase("outside.h5", "in other files")]
    [TestCase("cycle.h5", "its links or addresses form a cycle")]
    [TestCase("growing.h5", "Save it with no maxshape")]
    [TestCase("newer.h5", "format version 2")]
    [TestCase("nothing.h5", "has no dataset of numbers")]
    [TestCase("tetragonal.ctf", "whose symmetry is tetragonal. To find its grains, set symmetry")]
    public void WhatCannotBeReadIsRefused(string name, string words) =>
        Assert.That(
            () => Open(name).Arrays[0].Read(),
            Throws.TypeOf<InputException>().With.Message.StartsWith(folder.PathOf(name)).And.Message.Contains(words));

    [TestCase("six.dream3d")]
    [TestCase("nx.h5")]
    [TestCase("links-dense.h5")]
    [TestCase("flat.tesr")]
    [TestCase("voxels-ascii.tesr")]
    [TestCase("hex-0.ang")]
    [TestCase("latin-1.ctf")]
    public void ADamagedFileIsReadOrRefused(string name)
    {
        string[] words = ["9999999999", "-1", "nan", "1e308", "\n", " ", "#", "*ori", "**data", "*file x", "Phase"];
        (byte[] original, var random, int refused) = (File.ReadAllBytes(folder.PathOf(name)), new Random(1), 0);
        for (int trial = 0; trial < 100; trial++)
        {
            // HDF5 has addresses, so moving its bytes is found out at once, and changing them is not.
            byte[] bytes = trial % 2 == 0 ? Mutation.Of(original, random, words) : [.. original];
            for (int changes = trial % 2 * (1 + original.Length / 2000); changes > 0; changes--)
                bytes[random.Next(bytes.Length)] = (byte)random.Next(256);
            File.WriteAllBytes(folder.PathOf($"damaged-{name}"), bytes);
            try
            {
                foreach (FileArray array in Open($"damaged-{name}").Arrays)
                    Assert.That(array.Read().Values, Has.Length.EqualTo(array.Grid.Count));
            }
            catch (InputException)
            {
                refused++;
            }
        }
        Assert.That(refused, Is.InRange(1, 99));
    }

    private MicrostructureFile Open(string name, ScanOptions? options = null) =>
        MicrostructureFormats.Open(folder.PathOf(name), options ?? new());

    // Checks all but the labels and orientations.
    private FileValues ReadChecked(string name)
    {
        Sample sample = samples[name];
        FileArray array = Open(name, (sample.Options ?? new()) with { Symmetry = sample.Assumed }).Arrays
            .Single(each => each.IsUsual);
        (FileGrid grid, FileValues values) = (array.Grid, array.Read());
        Assert.That(grid.Counts, Is.EqualTo(sample.Counts));
        Assert.That(grid.Spacing, Is.EqualTo(sample.Spacing).Within(1e-12));
        Assert.That(grid.Origin, Is.EqualTo(sample.Origin ?? [0, 0, 0]).Within(1e-12));
        Assert.That(
            (grid.Unit, grid.IsBareShape, grid.IsPointData, array.IsScan),
            Is.EqualTo((sample.Unit, sample.IsBareShape, false, sample.IsScan)));
        Assert.That(
            (values.Void, values.Symmetry, values.OtherSymmetry),
            Is.EqualTo((sample.Void, sample.Symmetry, sample.OtherSymmetry)));
        return values;
    }

    // Orientations are SciPy's quaternions, and means are known only up to a symmetry: Cubic, Hexagonal or Either.
    private sealed record Sample(
        int[] Counts, double[]? Spacing, double[]? Origin, string? Unit, bool IsBareShape, bool IsScan,
        double[] Values, int[][]? Choices, int? Void, CrystalSymmetry? Symmetry, string? OtherSymmetry,
        Dictionary<int, double[]>? Orientations, string? UpTo, ScanOptions? Options, CrystalSymmetry? Assumed)
    {
        public double DegreesFrom(int label, BungeAngles angles)
        {
            double[] q = Orientations![label];
            (Orientation ours, Orientation theirs) = (Orientation.Of(angles), new(q[3], q[0], q[1], q[2]));
            return Enum.GetValues<CrystalSymmetry>().Where(symmetry => UpTo == "Either" || UpTo == $"{symmetry}")
                .Select(symmetry => symmetry.Misorientation(ours, theirs))
                .Append((ours.Inverse * theirs).Degrees).Min();
        }
    }
}
