using System.CommandLine;

namespace Eifg.Cli.Options;

/// <summary>--out and --overwrite.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> folder =
        new("--out") { Description = "The folder to write; by default a new one under runs/", HelpName = "DIR" };
    private readonly Option<bool> overwrite =
        new("--overwrite") { Description = "First remove what an earlier run wrote there, and nothing else" };

    public OutputOptions(Command command)
    {
        command.Add(folder);
        command.Add(overwrite);
    }

    /// <summary>--quiet, which silences the terminal.</summary>
    public static Option<bool> Quiet() => new("--quiet") { Description = "Print only warnings and errors" };

    public bool Overwrites(ParseResult parsed) => parsed.GetValue(overwrite);

    public string? ReadFolder(ParseResult parsed) => parsed.ReadFolder(folder);
}
