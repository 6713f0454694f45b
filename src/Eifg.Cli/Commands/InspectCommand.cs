using System.CommandLine;
using System.Globalization;
using Eifg.Cli.Display;
using Eifg.Cli.Inspection;
using Eifg.Cli.Options;
using Eifg.IO.Cases;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.Text;

namespace Eifg.Cli.Commands;

/// <summary>eifg inspect FILE</summary>
internal static class InspectCommand
{
    public static Command Create(Terminal terminal)
    {
        var file = new Argument<string>("FILE")
        {
            Description = $"A file that ends in {string.Join(", ", MicrostructureFormats.Extensions)} or .npy",
        };
        var array = new Option<string>("--array") { Description = "The array to start from", HelpName = "NAME" };
        Option<string> content =
            OptionValues.Choice<Content>("--as", "What the array holds; by default that is judged from it");
        var threshold = new Option<string>("--grain-threshold")
        {
            Description = $"The misorientation that parts a scan's grains; {new ScanOptions().Threshold}",
            HelpName = "DEGREES",
        };
        Option<string> unindexed = OptionValues.Choice<Unindexed>(
            "--unindexed", "Whether a scan's unindexed points join the nearest grain, as by default, or are void");
        var least = new Option<string>("--min-grain-points")
        {
            Description = "A scan's smaller grains count as unindexed",
            HelpName = "N",
        };
        Option<string> symmetry = OptionValues.Choice<CrystalSymmetry>(
            "--symmetry", "That of the crystals, if the file has another or none");
        var command = new Command("inspect", "Print what a microstructure's file holds, and a case to start from")
        {
            file, array, content, threshold, unindexed, least, symmetry,
        };
        command.SetAction(parsed =>
        {
            var scan = new ScanOptions(
                parsed.GetValue(threshold) is string typed ? Degrees(typed, threshold) : new ScanOptions().Threshold,
                parsed.ReadChoice<Unindexed>(unindexed) != Unindexed.Void,
                parsed.ReadWhole(least, 1, int.MaxValue) ?? 1,
                parsed.ReadChoice<CrystalSymmetry>(symmetry));
            var found = Inspected.Read(
                parsed.GetRequiredValue(file), parsed.GetValue(array), scan, parsed.ReadChoice<Content>(content));
            void Refuse(string reason, params Option<string>[] options)
            {
                if (options.FirstOrDefault(option => parsed.GetValue(option) is not null) is Option given)
                    throw new InputException(given.Name, $"'{found.Array.Name}' {reason}. Remove this option.");
            }

            if (!found.Array.IsScan)
                Refuse("is not an EBSD scan", threshold, unindexed, least);
            if (found.Grains is null)
                Refuse("holds no grains", symmetry);
            if (found.Values.Symmetry is CrystalSymmetry own && own != scan.Symmetry)
                Refuse($"has {Words.Of(own)} crystals", symmetry);
            terminal.Output.Write($"{Contents.Describe(found)}\n{StartingCase.For(found)}");
        });
        return command;
    }

    private static double Degrees(string typed, Option option) => ReaderKeys.RequireThreshold(
        double.TryParse(typed, NumberStyles.Float, CultureInfo.InvariantCulture, out double degrees) ? degrees : 0,
        option.Name);
}
