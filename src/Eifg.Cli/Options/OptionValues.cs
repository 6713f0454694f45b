using System.CommandLine;
using System.Globalization;
using Eifg.Text;

namespace Eifg.Cli.Options;

/// <summary>Options that are read as text, so that a bad value gets a message of our own.</summary>
internal static class OptionValues
{
    public static Option<string> Choice<T>(string name, string description)
        where T : struct, Enum => new(name) { Description = description, HelpName = string.Join('|', Words.All<T>()) };

    public static T? ReadChoice<T>(this ParseResult parsed, Option<string> option)
        where T : struct, Enum => parsed.GetValue(option) is string typed
            ? Words.Parse<T>(typed) ?? throw new InputException(option.Name, Words.Refusal<T>(typed))
            : null;

    public static int? ReadWhole(this ParseResult parsed, Option<string> option, int least, int most)
    {
        if (parsed.GetValue(option) is not string typed)
            return null;
        string range = most == int.MaxValue ? $"from {least}" : $"from {least} to {most}";
        bool isWhole = int.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out int whole);
        return isWhole && whole >= least && whole <= most
            ? whole
            : throw new InputException(option.Name, $"Give a whole number {range}, not '{typed}'.");
    }

    // If a folder's name is left out, the parser takes the next option for it, so that is refused.
    public static string? ReadFolder(this ParseResult parsed, Option<string> option) => parsed.GetValue(option) switch
    {
        ['-', '-', ..] => throw new InputException(option.Name, "Give the name of a folder."),
        var path => path,
    };
}
