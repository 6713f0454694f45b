using System.CommandLine;
using System.CommandLine.Help;
using System.Globalization;
using Eifg.Cli.Commands;
using Eifg.Cli.Display;
using Eifg.Cli.Options;
using Eifg.Text;

namespace Eifg.Cli;

internal static class Program
{
    public static int Run(IReadOnlyList<string> arguments, Terminal terminal)
    {
        CultureInfo.CurrentCulture = CultureInfo.InvariantCulture;
        var eifg = new Command("eifg", "Solves parabolic PDEs on boxes. Try: eifg run grain-coarsening")
        {
            new HelpOption(),
            new VersionOption(),
            RunCommand.Create(terminal),
            ResumeCommand.Create(terminal),
            ConvergeCommand.Create(terminal),
            ExamplesCommand.Create(terminal),
            InspectCommand.Create(terminal),
            DevicesCommand.Create(terminal),
            KernelsCommand.Create(terminal),
            ReportCommand.Create(terminal),
            BenchCommand.Create(terminal),
        };
        try
        {
            string[] words = arguments.Count == 0 ? ["--help"] : [.. CaseOptions.OneSetEach(arguments)];
            ParseResult parsed = eifg.Parse(words, new ParserConfiguration { ResponseFileTokenReplacer = null });
            RequireValid(parsed);
            return parsed.Invoke(
                new InvocationConfiguration { Output = terminal.Output, EnableDefaultExceptionHandler = false });
        }
        catch (Exception error) when (ExitCode.For(error) is int code)
        {
            terminal.Error(
                error is OutOfMemoryException
                    ? "Memory ran out. Close other programs, or use fewer domain.points."
                    : error.Message);
            return code;
        }
    }

    private static int Main(string[] arguments) => Run(arguments, Terminal.OfConsole());

    private static void RequireValid(ParseResult parsed)
    {
        // --help and --version have their own actions, and need no further checks.
        if (parsed.Errors.Count == 0 && parsed.Action != parsed.CommandResult.Command.Action)
            return;
        Command command = parsed.CommandResult.Command;
        string help = command.Parents.Any() ? $"See `eifg {command.Name} --help`." : "See `eifg --help`.";
        // A misspelt option that comes before the case would be taken for the case.
        IEnumerable<string> takenForArguments = command.Arguments
            .SelectMany(argument => parsed.GetResult(argument)?.Tokens ?? [])
            .Select(token => token.Value)
            .Where(word => word.StartsWith("--", StringComparison.Ordinal));
        if (takenForArguments.Concat(parsed.UnmatchedTokens).FirstOrDefault() is string stray)
        {
            IEnumerable<string> known = command.Options.Select(option => option.Name)
                .Concat(command.Subcommands.Select(inner => inner.Name));
            throw new InputException(
                $"'{stray}' is not understood here.{Spelling.Hint(stray.Split('=')[0], known)} {help}");
        }
        if (parsed.Errors.Count > 0)
            throw new InputException($"{parsed.Errors[0].Message} {help}");
    }
}
