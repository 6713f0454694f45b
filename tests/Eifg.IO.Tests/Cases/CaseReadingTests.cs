using System.Text;
using Eifg.Testing;

namespace Eifg.IO.Tests.Cases;

public sealed class CaseReadingTests
{
    private const string Greek = """
        title = "Θερμότητα"
        [domain]
        points = [8]
        upper = ["2·π"]
        [parameters]
        ε = 0.25
        [fields.φ]
        linear = "ε·lap(φ)"
        initial = "sin(x)"
        [time]
        end = "8*ε"
        steps = 4
        """;

    [Test]
    public void EveryKeyReachesTheProblem()
    {
        Case read = CaseFile.Parse(
            """
            title = "All"
            domain = { points = [4, 6], lower = [-1, "-b"], upper = [1.5, 2] }
            parameters = { b = 3, a = "2*b" }
            definitions.s = "sin(x)"
            [fields.w]
            linear = "a*lap(w)"
            nonlinear = "s"
            exact = "t*s"
            manufactured = true
            [fields.eta]
            count = 3
            initial = 0.5
            [time]
            start = 1
            end = 2
            dt = "1/8"
            scheme = "eifg2"
            c2 = 1
            [solver]
            precision = "single"
            dealias = "two-thirds"
            seed = 9007199254740993
            [integrals]
            mass = "w"
            [output]
            diagnostics_every = 0.25
            snapshot_every = "1/2"
            formats = ["png", "hdf5"]
            checkpoint_minutes = "b/2"
            final = false
            """,
            "all");

        Problem problem = read.Problem;
        Assert.That(problem.Title, Is.EqualTo("All"));
        Assert.That(read.Model.Grid.Points, Is.EqualTo([4, 6]));
        Assert.That(read.Model.Grid.Lower, Is.EqualTo([-1.0, -3]));
        Assert.That(read.Model.Grid.Lengths, Is.EqualTo([2.5, 5]));
        Assert.That(problem.Fields.Keys, Is.EqualTo(["w", "eta"]));
        Assert.That(
            problem.Fields["w"],
            Is.EqualTo(new Field { Linear = "a*lap(w)", Nonlinear = "s", Exact = "t*s", Manufactured = true }));
        Assert.That(problem.Fields["eta"], Is.EqualTo(new Field { Count = 3, Initial = 0.5 }));
        Assert.That(problem.Time, Is.EqualTo(new TimeSettings { Start = 1, End = 2, Dt = "1/8", C2 = 1 }));
        Assert.That(
            problem.Solver,
            Is.EqualTo(
                new SolverSettings
                {
                    Precision = Precision.Single,
                    Dealias = Dealias.TwoThirds,
                    Seed = 9007199254740993,
                }));
        Assert.That(problem.Integrals["mass"].Text, Is.EqualTo("w"));
        Assert.That(problem.Output, Is.EqualTo(new SolverOutput(0.25, "1/2")));
        Assert.That(read.Output.Formats, Is.EqualTo([SnapshotFormat.Png, SnapshotFormat.Hdf5]));
        Assert.That((read.Output.CheckpointMinutes, read.Output.Final), Is.EqualTo((1.5, false)));
    }

    [Test]
    public void AnyEncodingAndLineEndGivesTheSameCase(
        [Values("utf-8", "utf-16", "utf-16BE", "utf-32", "windows-1253")] string name,
        [Values] bool hasMark,
        [Values("\n", "\r\n", "\r")] string lineEnd)
    {
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);

        Case read =
            Read([.. hasMark ? encoding.GetPreamble() : [], .. encoding.GetBytes(Greek.ReplaceLineEndings(lineEnd))]);

        Assert.That(read.Problem.Title, Is.EqualTo("Θερμότητα"));
        Assert.That(read.Problem.Fields["φ"].Linear.Text, Is.EqualTo("ε·lap(φ)"));
        Assert.That((read.Model.Grid.Lengths[0], read.Model.End), Is.EqualTo((2 * Math.PI, 2.0)));
        Assert.That(read.Warning, name == "windows-1253" ? Does.Contain("1253") : Is.Null);
    }

    [TestCase(1252, "Größe à 20 °C", "2×pi")]
    [TestCase(1252, "à", "2×pi")]
    [TestCase(932, "熱伝導", "2×π")]
    public void ACodePageIsFoundByWhatMakesSense(int codePage, string title, string upper)
    {
        string text = SmallCases.Heat.Replace("Heat", title, StringComparison.Ordinal)
            .Replace("2*pi", upper, StringComparison.Ordinal);

        Case read = Read(CodePagesEncodingProvider.Instance.GetEncoding(codePage)!.GetBytes(text));

        Assert.That((read.Problem.Title, read.Model.Grid.Lengths[0]), Is.EqualTo((title, 2 * Math.PI)));
    }

    [TestCase(
        "points = [128.0]\nlower = [−.5]\nupper = [2.]",
        "steps = 1e3\nscheme = \"EIFG3\"",
        "dealias = \"Two_Thirds\"",
        "final = False")]
    [TestCase(
        "points = 1.28E2\nlower = \"−0.5\"\nupper\u00A0= 2",
        "steps = \"1000\"\nscheme = “Eifg3”",
        "dealias = ' two thirds '",
        "final = \"FALSE\"")]
    [SetCulture("tr-TR")]
    public void NumbersAndWordsMayBeSpelledAsPeopleSpellThem(string domain, string time, string solver, string output)
    {
        Case read = CaseFile.Parse(
            $"[domain]\n{domain}\n[fields.u]\ninitial = 1\n" +
            $"[time]\nend = 0.5\n{time}\n[solver]\n{solver}\n[output]\n{output}",
            "typed");

        Assert.That(
            (read.Model.Grid.Points[0], read.Model.Grid.Lower[0], read.Model.Grid.Lengths[0]),
            Is.EqualTo((128, -0.5, 2.5)));
        Assert.That(
            (read.Problem.Time.Steps, read.Problem.Time.Scheme, read.Model.End),
            Is.EqualTo((1000, Scheme.Eifg3, 0.5)));
        Assert.That((read.Problem.Solver.Dealias, read.Output.Final), Is.EqualTo((Dealias.TwoThirds, false)));
    }

    [Test]
    public void ACommentThatAnEditorGarbledDoesNoHarm() =>
        Assert.That(
            Read(Encoding.UTF8.GetBytes($"# Gr\uFFFD\uFFFDe\n{SmallCases.Heat}")).Problem.Title, Is.EqualTo("Heat"));

    [Test]
    public void TheCaseAsRunIsStrictToml()
    {
        using var scratch = new ScratchFolder();
        string path = scratch.Write(
            "case.toml", CaseFile.Parse(Greek, "greek", "", "parameters.ε=0.5", "title=a \"b\" \\ c").Text);
        const string Script = """
            import sys, tomllib
            case = tomllib.load(open(sys.argv[1], 'rb'))
            print(case['parameters']['\u03b5'], case['fields']['\u03c6']['initial'], case['title'])
            """;

        Assert.That(Python.Run("tomllib", "-c", Script, path).Trim(), Is.EqualTo("0.5 sin(x) a \"b\" \\ c"));
    }

    private static Case Read(byte[] bytes)
    {
        using var scratch = new ScratchFolder();
        File.WriteAllBytes(scratch.PathOf("case.toml"), bytes);
        return CaseFile.Read(scratch.PathOf("case.toml"));
    }
}
