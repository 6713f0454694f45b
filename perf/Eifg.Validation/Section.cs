using System.Text;
using Eifg.Testing.Validation;

namespace Eifg.Validation;

/// <summary>One section of the page, in Markdown.</summary>
internal sealed class Section
{
    private readonly StringBuilder text = new();

    public bool HasMissed { get; private set; }

    public static string Error(double value) => double.IsNaN(value) ? "" : $"{value:0.0000e+00}";

    public static string Order(double value) => double.IsNaN(value) ? "" : $"{value:0.00}";

    public static string Name(Scheme scheme) => scheme.ToString().ToLowerInvariant();

    public void Begin(string title, string method) =>
        text.Append("## ").Append(title).Append("\n\n").Append(method).Append("\n\n");

    public void Table(string[] header, IEnumerable<string[]> rows)
    {
        foreach (string[] row in (string[][])[header, [.. header.Select(_ => "---")], .. rows])
            text.Append("| ").AppendJoin(" | ", row).Append(" |\n");
        text.Append('\n');
    }

    public void Note(string remark) => text.Append("- ").Append(remark).Append('\n');

    public void Target(string claim, bool isMet)
    {
        text.Append(isMet ? "- Met: " : "- **Missed**: ").Append(claim).Append(".\n");
        HasMissed |= !isMet;
    }

    /// <summary>Solves problems, and sets their values beside the reference ones.</summary>
    public void Compare(IEnumerable<StandardProblem> problems, Backend backend)
    {
        var solved = problems.ToDictionary(problem => problem, problem => problem.Solve(backend));
        static double Gap(double ours, double reference) => Math.Abs(ours / reference - 1);
        Table(
            ["problem", "value", "ours", "reference", "relative difference"],
            solved.SelectMany(each => each.Key.Values.Zip(each.Value, (known, ours) => (string[])
            [
                each.Key.Name,
                known.What,
                $"**{ours:G9}**",
                $"{known.Reference}",
                $"{Gap(ours, known.Reference):0.0e+00}",
            ])));
        foreach ((StandardProblem problem, double[] ours) in solved)
        {
            Target(
                $"{problem.Name}: within {problem.Tolerance:0e0}",
                problem.Values.Zip(ours).All(pair => Gap(pair.Second, pair.First.Reference) <= problem.Tolerance));
        }
    }

    public override string ToString() => text.ToString();
}
