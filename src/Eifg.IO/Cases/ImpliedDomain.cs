using System.Globalization;
using Eifg.Grids;
using Eifg.IO.Imports;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;
using Eifg.Problems;

namespace Eifg.IO.Cases;

/// <summary>Fills in the keys of [domain] that a case leaves to its files, and compares the others with them.</summary>
internal static class ImpliedDomain
{
    public const string WarningKind = "other-box";

    public static void Fill(Setting top, IReadOnlyCollection<InitialFile> files)
    {
        Setting? Key(string name) => ProblemReader.Optional(ProblemReader.Optional(top, "domain"), name);
        if (files.Count == 0)
            return;
        if (Key("points") is null)
        {
            int[] implied = Agreed(files, file => file.Points(), (a, b) => a.SequenceEqual(b), Times, "points");
            Overrides.Imply(top, ["domain", "points"], implied.Select(count => (long)count), files.First().GivenName);
        }

        int[] points = [.. Key("points")!.Items.Select(item => item.AsInt())];
        InitialFile[] placed = [.. files.Where(file => file.Import is { Grid.IsBareShape: false })];
        foreach (InitialFile file in placed)
            RequireAxes(file, points, Key("points")!, Key("upper"), Key("lower"));
        if (Key("upper") is not null)
            return;
        if (placed.Length == 0)
        {
            throw top.Place(new InputException(
                "domain.upper",
                $"This is missing, and {files.First().GivenName} has only a shape. " +
                $"Add upper = [{string.Join(", ", points)}] to [domain] for a spacing of 1."));
        }

        DomainReader.CheckPoints(points);
        Boundary[]? boundary = ProblemReader.ReadBoundary(top.AsTable()["domain"]);
        int walls = Boundaries.WallsOf(new Domain { Points = points, Upper = [], Boundary = boundary });
        // An image with no spacing takes the box of a file that has one.
        placed = [.. placed.GroupBy(file => file.Import!.Grid.Spacing is null).MinBy(group => group.Key)!];
        FileBox box = Agreed(
            placed, file => FileBox.Of(file.Import!.Grid, points.Length, walls), (a, b) => a.Matches(b, points),
            each => $"the box {each}", "upper");
        Setting? lower = Key("lower");
        if (lower is null && box.Lower.Any(corner => corner != 0))
            Overrides.Imply(top, ["domain", "lower"], box.Lower, placed[0].GivenName);
        IEnumerable<object> upper = lower?.Items.Zip(box.Lengths, Beyond) ?? box.Upper.Cast<object>();
        Overrides.Imply(top, ["domain", "upper"], upper, placed[0].GivenName);
    }

    /// <summary>A warning for each file that states another box than the case's.</summary>
    public static IEnumerable<Warning> Compare(Grid grid, IEnumerable<InitialFile> files)
    {
        var own = new FileBox([.. grid.Lower], [.. grid.Lower.Zip(grid.Lengths, (low, length) => low + length)]);
        foreach (InitialFile file in files)
        {
            if (file.Import?.Grid is FileGrid { Spacing: not null } stated
                && FileBox.Of(stated, grid.Dimensions, grid.Walls) is var box && !box.Matches(own, stated.Counts))
            {
                yield return new Warning(
                    WarningKind,
                    $"{file.GivenName} states the box {box}{(stated.Unit is null ? "" : $" {stated.Unit}")}, but " +
                    $"the case has {own}, so its values are spread over that. For the file's own box, remove " +
                    "domain.lower and domain.upper.");
            }
        }
    }

    private static string Times(int[] points) => $"{string.Join(" x ", points)} points";

    private static object Beyond(Setting lower, double length) => lower.Value switch
    {
        long whole => whole + length,
        double real => real + length,
        _ => string.Create(CultureInfo.InvariantCulture, $"({lower.AsFormula().Text}) + {length}"),
    };

    private static T Agreed<T>(
        IEnumerable<InitialFile> files, Func<InitialFile, T> of, Func<T, T, bool> agree,
        Func<T, string> say, string key)
    {
        InitialFile first = files.First();
        T value = of(first);
        return files.Skip(1).FirstOrDefault(file => !agree(value, of(file))) is InitialFile other
            ? throw other.Setting.Refuse(
                $"{other.GivenName} has {say(of(other))}, but {first.GivenName} has {say(value)}. " +
                $"Make the files agree, or choose with domain.{key}.")
            : value;
    }

    // The case's points may keep the file's trailing axes of one cell.
    private static void RequireAxes(InitialFile file, int[] points, Setting pointsKey, params Setting?[] corners)
    {
        int[] own = file.Points();
        Setting? misfit = points.Length < own.Length || points.Skip(own.Length).Any(count => count != 1)
            ? pointsKey
            : corners.FirstOrDefault(corner => corner is not null && corner.Items.Count != points.Length);
        if (misfit is not null && (misfit == pointsKey || misfit.Items.Count != own.Length))
        {
            throw misfit.Refuse(
                $"This is {TomlWriter.Spell(misfit.Value)}, which is {misfit.Items.Count}D, but {file.GivenName} is " +
                $"{own.Length}D, with {Times(own)}. Give one entry for each of its axes, or remove this key.");
        }
    }
}
