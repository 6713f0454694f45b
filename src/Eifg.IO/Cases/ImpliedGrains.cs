using System.Text.RegularExpressions;
using Eifg.Crystals;
using Eifg.IO.Imports;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.IO.Cases;

/// <summary>Adds what an initial_file says of its grains to the keys and the table of their family.</summary>
/// <param name="top">The case.</param>
/// <param name="name">The family's.</param>
/// <param name="file">Its file of labels.</param>
/// <param name="warnings">Is added to.</param>
internal sealed partial class ImpliedGrains(Setting top, string name, InitialFile file, List<Warning> warnings)
{
    public const string LostKind = "lost-grains", SymmetryKind = "other-symmetry";

    private Setting Keys => top.AsTable()["fields"].AsTable()[name];

    // As the keys stand now, with those that have been filled in.
    private Field Field => ProblemReader.ReadWithoutFiles(Keys);

    private FileValues? Read => file.Import is null ? null : file.Placed(file.Import.Preview);

    /// <summary>Fills in `void` and `no_grain`.</summary>
    public void FillLabels()
    {
        // A case's own voids are added to the file's, since the cells outside a sample never make a grain.
        if (Read?.Void is int outside && IsGrain(Field, outside))
        {
            IEnumerable<object> listed = ProblemReader.Optional(Keys, "void")?.Items.Select(item => item.Value) ?? [];
            Imply("void", listed.Prepend((long)outside));
        }
        if (Field.NoGrain is null && (RunLabels.NoGrainIn(file) ?? Read?.NoGrain) is int none && IsGrain(Field, none))
            Imply("no_grain", (long)none);
    }

    /// <summary>
    /// Refuses a run's copy of one file's orientations beside a file that has its own. A table's angles win, so they
    /// would go to other grains with the same numbers.
    /// </summary>
    public void RefuseStale(NamedFile? table)
    {
        if (table is not null && MicrostructureFormats.Knows(table.GivenName) && Read?.Orientations is not null)
        {
            throw table.Setting.Refuse(
                $"This has the orientations that an earlier run took from {table.GivenName}, and they would replace " +
                $"those of {file.GivenName}. Remove this key, or start from that run's original case.");
        }
    }

    /// <summary>Fills in `symmetry`, and returns the user's table with the file's orientations.</summary>
    public PropertyTable? Orient(PropertyTable? table)
    {
        if (Read is not FileValues read)
            return table;
        Setting? stated = ProblemReader.Optional(Keys, "symmetry");
        if (stated is not null && read.Symmetry is CrystalSymmetry other && other != Field.Symmetry)
        {
            throw stated.Refuse(
                $"This is {Words.Of(Field.Symmetry)}, but the crystals of {file.GivenName} are {Words.Of(other)}. " +
                "Remove this key.");
        }

        bool HasAngles() => Field.RandomOrientations || BungeAngles.Names.Any((table?.Columns ?? []).ContainsKey);
        if (read.Orientations is not null && (stated is not null || read.OtherSymmetry is null))
            table = Merged(table?.Columns ?? RowsFor(read), read.Orientations);
        else if (read.Orientations is not null && !HasAngles())
            Withhold(read.OtherSymmetry!);
        if (stated is null && read.Symmetry is CrystalSymmetry symmetry && HasAngles())
            Imply("symmetry", Words.Of(symmetry));
        return table;
    }

    /// <summary>Warns of grains that hold no node of a coarser grid.</summary>
    public void CountLost(IReadOnlyList<int> points, int walls)
    {
        if (file.Import?.Grid is not { IsBareShape: false } grid
            || new Resampling(grid, points, walls) is not { Coarsens: true } resampling)
        {
            return;
        }
        int all = GrainsIn(Read!.Values).Count(), lost = all - GrainsIn(resampling.Picked(Read.Values)).Count();
        if (lost > 0)
        {
            warnings.Add(new Warning(
                LostKind,
                $"Resampling {file.GivenName} from {string.Join(" x ", file.Points())} to " +
                $"{string.Join(" x ", points)} loses {lost} of its {all} grains. " +
                "Use more domain.points to keep them."));
        }
    }

    private static bool IsGrain(Field field, int label) =>
        label != field.NoGrain && field.Void?.Contains(label) != true;

    // Only the rows that the table has, so that a grain that the user left out is still found to have none.
    private static PropertyTable Merged(
        OrderedDictionary<string, IReadOnlyList<double>> columns, IReadOnlyDictionary<int, BungeAngles> orientations)
    {
        IReadOnlyList<double>[] own = [.. BungeAngles.Names.Where(columns.ContainsKey).Select(angle => columns[angle])];
        OrderedDictionary<string, IReadOnlyList<double>> merged = new(columns);
        for (int angle = 0; angle < 3 && own.Length is 0 or 3; angle++)
        {
            merged[BungeAngles.Names[angle]] =
            [
                .. columns[GrainProperties.Number].Select((number, row) =>
                    own.Any(column => !double.IsNaN(column[row])) ? own[angle][row]
                    : orientations.TryGetValue((int)number, out BungeAngles angles) ? angles[angle]
                    : double.NaN),
            ];
        }
        return new PropertyTable(merged);
    }

    private OrderedDictionary<string, IReadOnlyList<double>> RowsFor(FileValues read) =>
        new() { [GrainProperties.Number] = [.. GrainsIn(read.Values).Order().Select(label => (double)label)] };

    private IEnumerable<int> GrainsIn(IEnumerable<double> labels)
    {
        Field field = Field;
        return ImportedArray.LabelsIn(labels).Where(label => IsGrain(field, label));
    }

    private void Withhold(string symmetry)
    {
        string reason =
            $"The crystals of {file.GivenName} are {symmetry}, and a family is all cubic or all hexagonal, so its " +
            $"orientations are left out. To use them as one of these, set fields.{name}.symmetry.";
        bool isNeeded = top.Descendants.Any(
            setting => setting is { Key: not "title", Value: string formula } && Misorientation().IsMatch(formula));
        warnings.Add(isNeeded ? throw file.Setting.Refuse(reason) : new Warning(SymmetryKind, reason));
    }

    private void Imply(string key, object value) => Overrides.Imply(top, ["fields", name, key], value, file.GivenName);

    [GeneratedRegex(@"\bmisorientation\b(?!\.)")]
    private static partial Regex Misorientation();
}
