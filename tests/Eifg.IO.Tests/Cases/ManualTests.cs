using System.Text.RegularExpressions;
using Eifg.IO.Cases;
using Eifg.Testing;

namespace Eifg.IO.Tests.Cases;

/// <summary>The manual's pages on cases, equations, walls and commands say what the program does.</summary>
public sealed class ManualTests
{
    private static readonly string CasePage = File.ReadAllText(Repository.PathOf("docs/case-files.md"));
    private static readonly string EquationPage = File.ReadAllText(Repository.PathOf("docs/equations.md"));
    private static readonly string WallPage = File.ReadAllText(Repository.PathOf("docs/walls.md"));

    [Test]
    public void EveryCaseOnThePageRuns()
    {
        Assert.That(Blocks("toml"), Has.Length.AtLeast(3));
        foreach (string text in Blocks("toml").Concat(Blocks("toml", EquationPage)).Concat(Blocks("toml", WallPage)))
        {
            using var scratch = new RunScratch(text);
            scratch.Run("out");
            Assert.That((double)scratch.Summary("out")["time"]!, Is.EqualTo(CaseFile.Parse(text, "page").Model.End));
        }
    }

    [Test]
    public void EveryCommandOnThePageRuns()
    {
        using var scratch = new RunScratch(Blocks("toml")[0]);
        foreach (string line in Blocks("sh").SelectMany(block => block.Trim().Split('\n')))
        {
            string[] words = line.Split(' ');
            Cli.Succeed(
                words.Skip(1).Select((word, before) => words[before] is "run" or "--out" ? scratch[word] : word));
        }

        Assert.That(
            scratch.Column("third", "energy")[0],
            Is.EqualTo(scratch.Column("first", "energy")[^1]).Within(1e-12));
    }

    [Test]
    public void TheErrorOnThePageIsTheRealOne()
    {
        string misspelt = Blocks("toml")[0].Replace("* lap(u)", "* lpa(u)", StringComparison.Ordinal);

        InputException error = Assert.Throws<InputException>(() => CaseFile.Parse(misspelt, "case.toml"))!;

        Assert.That(Blocks("text"), Does.Contain($"error: {error.Message}\n"));
    }

    [Test]
    public void EveryKeyIsOnThePage() =>
        Assert.That(
            CaseKeys.ByTable.Values.SelectMany(keys => keys)
                .Where(key => !Regex.IsMatch(CasePage, $@"`{key}`|`\[{key}[.\]]")),
            Is.Empty);

    [Test]
    public void EveryFunctionIsOnThePage() => Assert.That(
        Eifg.Problems.Vocabulary.Functions.Where(name => !Regex.IsMatch(CasePage, $@"[` ]{name}[ `(]")), Is.Empty);

    [Test]
    public void ThePrintedSplitIsThatOnThePage()
    {
        using var scratch = new RunScratch(Blocks("toml", EquationPage)[0]);
        Assert.That(scratch.Run("out").Output, Does.Contain(Blocks("text", EquationPage)[0]));
    }

    [TestCase("run", "--threads")]
    [TestCase("resume", "--threads")]
    [TestCase("inspect", "--array")]
    public void EveryOptionIsOnTheCommandsPage(string command, string known)
    {
        string page = File.ReadAllText(Repository.PathOf("docs/commands.md"));
        string[] options =
            [.. Regex.Matches(Cli.Succeed(command, "--help").Output, "--[a-z-]+").Select(match => match.Value)];

        Assert.That(options, Does.Contain(known));
        Assert.That(options.Where(option => !page.Contains($"`{option}", StringComparison.Ordinal)), Is.Empty);
    }

    private static string[] Blocks(string language, string? page = null) =>
        [.. Regex.Matches(
            page ?? CasePage, $"```{language}\n(.*?)```", RegexOptions.Singleline).Select(match =>
                match.Groups[1].Value)];
}
