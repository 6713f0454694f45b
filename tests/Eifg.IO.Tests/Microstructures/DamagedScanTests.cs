using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.Testing;

namespace Eifg.IO.Tests.Microstructures;

/// <summary>Each fault is made by one replacement in a sound scan or tessellation.</summary>
public sealed class DamagedScanTests
{
    private static readonly Dictionary<string, string> Sound = new()
    {
        ["ang"] = """
            # Symmetry 43
            # NCOLS_ODD: 3
            # NROWS: 2
            0.1 0.2 0.3 0 0 50 0.5 0
            0.1 0.2 0.3 1 0 50 0.5 0
            0.1 0.9 0.3 2 0 50 0.5 0
            0.1 0.2 0.3 0 1 50 0.5 0
            0.1 0.2 0.3 1 1 50 0.5 0
            0.1 0.2 0.3 2 1 50 0.5 0
            """,
        ["ctf"] = """
            Channel Text File
            XCells|2
            YCells|2
            Phases|1
            3;3;3|90;90;90|Iron|11|229
            Phase|X|Y|Euler1|Euler2|Euler3
            1|0|0|10|20|30
            1|1|0|10|50|30
            1|0|1|10|20|30
            1|1|1|10|20|30
            """.Replace('|', '\t'),
        ["tesr"] = """
            ***tesr
            **format 2.2
            **general 2 3 2 0.5 0.5
            **cell 2
            *id 7 8
            *ori quaternion 1 0 0 0  0.6 0.8 0 0
            **data ascii
            1 1 2 1 2 2
            ***end
            """,
    };

    [TestCase("ang", "0.9", "nan", "line 6 has angles that are not finite")]
    [TestCase("ang", "0.9", "90", "an angle over 4π in line 6")]
    [TestCase("ang", "0.9", "O.9", "line 6 has 'O.9' for a number")]
    [TestCase("ang", " 0.5 ", " -1 ", "has no indexed point")]
    [TestCase("ang", "2 1 50 0.5 0", "2 1 5", "line 9 has 6 of 8 columns")]
    [TestCase("ang", "0.1 0.2 0.3 2 1 50 0.5 0", "", "is cut short after line 8")]
    [TestCase("ang", "NROWS: 2", "NROWS: 3", "is cut short: it states 3 rows, and has 2")]
    [TestCase("ang", "Symmetry 43", "Symmetry 999", "whose symmetry is unknown")]
    [TestCase("ang", "2 1 50", "2 0 50", "line 9 has the coordinates of an earlier line")]
    [TestCase("ang", "2 1 50", "5000 1 50", "strewn over 5001 x 2 places")]
    [TestCase("ang", "2 1 50", "inf 1 50", "line 9 has 'inf' for a number")]
    [TestCase("ang", "2 1 50", "2.5 1 50", "the point in line 6 lies between the steps")]
    [TestCase("ang", "# Symmetry 43", "<html>", "is no .ang scan: line 1")]
    [TestCase("ctf", "Channel", "", "does not start with 'Channel Text File'")]
    [TestCase("ctf", "YCells\t2", "YCells\t3", "is cut short: it states 6 points, and has 4")]
    [TestCase("ctf", "Iron\t11", "Iron\t0", "whose symmetry is unknown")]
    [TestCase("ctf", "Euler2", "Euler", "line 6 names no column Euler2")]
    [TestCase("ctf", "1\t1\t0", "2\t1\t0", "line 8 has a phase that is not among the header's 1")]
    [TestCase("ctf", "50", "NaN", "line 8 has angles that are not finite")]
    [TestCase("ctf", "\n1\t", "\n0\t", "has no indexed point")]
    [TestCase("tesr", "***tesr", "***tess", "does not start with ***tesr")]
    [TestCase("tesr", "2.2", "3.0", "has the format version '3.0'")]
    [TestCase("tesr", "2 3 2", "2 30000000 30000000", "states a grid of 30000000 x 30000000 x 1")]
    [TestCase("tesr", "2 3 2", "2 30000 30000", "states 900000000 values")]
    [TestCase("tesr", "2 3 2", "2 2 2", "does not end after the 4 numbers")]
    [TestCase("tesr", "2 3 2", "2 4 2", "line 9 has '***end' where a finite number belongs")]
    [TestCase("tesr", "**cell 2", "**cell 2000000000", "line 6 has '*ori' where a whole number")]
    [TestCase("tesr", "7 8", "7 7", "two of its cells have the same id")]
    [TestCase("tesr", "quaternion", "miller", "line 6 has 'miller' where a descriptor")]
    [TestCase("tesr", "0.6", "nan", "line 6 has 'nan' where a finite number belongs")]
    [TestCase("tesr", "0.6 0.8", "0 0", "is no rotation")]
    [TestCase("tesr", "1 1 2 1", "1 1 3 1", "a voxel is in cell 3")]
    [TestCase("tesr", "1 1 2 1 2 2", "*file lost.raw", "lost.raw does not exist")]
    [TestCase("tesr", "***end", "", "is cut short")]
    public void AFaultIsNamed(string ending, string sound, string damaged, string words)
    {
        using var folder = new ScratchFolder();
        FileValues Read(string text) =>
            MicrostructureFormats.Open(folder.Write($"a.{ending}", text), new()).Arrays.Single().Read();

        Assert.That(Read(Sound[ending]).Values.Distinct().Count(), Is.EqualTo(2));
        Assert.That(
            () => Read(Sound[ending].Replace(sound, damaged, StringComparison.Ordinal)),
            Throws.TypeOf<InputException>().With.Message.StartsWith(folder.Root).And.Message.Contains(words));
    }

    [TestCase("ang", "# Symmetry 43\n# NCOLS_ODD: 3\n# NROWS: 2\n", "", null)]
    [TestCase("ang", "ODD: 3\n# NROWS: 2", "ODD: 300\n# NROWS: 200", CrystalSymmetry.Cubic)]
    [TestCase("ctf", "XCells\t2\nYCells\t2\nPhases\t1\n", "", CrystalSymmetry.Cubic)]
    [TestCase("ctf", "Phases\t1\n3;3;3\t90;90;90\tIron\t11\t229\n", "", null)]
    [TestCase("ctf", "\t", " ", CrystalSymmetry.Cubic)]
    [TestCase("tesr", "**cell 2\n*id 7 8\n*ori quaternion 1 0 0 0  0.6 0.8 0 0\n", "", null)]
    public void AShortOrStaleHeaderWillDo(string ending, string sound, string other, CrystalSymmetry? symmetry)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write($"a.{ending}", Sound[ending].Replace(sound, other, StringComparison.Ordinal));
        double[] labels = ending switch { "ang" => [1, 1, 2, 1, 1, 1], "ctf" => [1, 2, 1, 1], _ => [1, 1, 2, 1, 2, 2] };

        FileValues values = MicrostructureFormats.Open(path, new()).Arrays.Single().Read();

        Assert.That(values.Values, Is.EqualTo(labels));
        Assert.That(values.Symmetry, Is.EqualTo(symmetry));
    }

    [Test]
    public void AFileOfZerosOrOfNothingIsRefused(
        [Values("ang", "ctf", "tesr", "h5", "dream3d")] string ending, [Values(0, 100_000)] int bytes)
    {
        using var folder = new ScratchFolder();
        string path = folder.Write($"a.{ending}", new string('\0', bytes));

        Assert.That(
            () => MicrostructureFormats.Open(path, new()),
            Throws.TypeOf<InputException>().With.Message.StartsWith(path));
    }

    [Test]
    public void AScanWithOnlySmallGrainsIsRefused()
    {
        using var folder = new ScratchFolder();
        MicrostructureFile file = MicrostructureFormats.Open(folder.Write("a.ang", Sound["ang"]), new(LeastPoints: 6));

        Assert.That(
            () => file.Arrays[0].Read(), Throws.TypeOf<InputException>().With.Message.Contains("no grain of 6"));
    }

    [Test]
    public void AGrainOfOneOrientationKeepsItsAnglesExactly()
    {
        using var folder = new ScratchFolder();
        FileValues values = MicrostructureFormats.Open(folder.Write("a.ctf", Sound["ctf"]), new()).Arrays[0].Read();

        Assert.That(values.Orientations![1], Is.EqualTo(new Crystals.BungeAngles(10, 20, 30)));
    }
}
