using System.Text.RegularExpressions;
using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.IO.Cases;

/// <summary>Applies `--set key=value` to the settings of a case, and the keys that its files imply.</summary>
internal static class Overrides
{
    public static void Apply(Setting top, IEnumerable<string> assignments)
    {
        string[] known = [.. top.Descendants.Select(setting => setting.Key)];
        Setting[] applied = [.. assignments.Select(assignment => Apply(top, assignment))];
        foreach (Setting added in applied.Where(setting => !known.Contains(setting.Key)))
            RequireUse(top, added, known);
    }

    /// <summary>Sets a key on behalf of a file, which an error in the key then names.</summary>
    /// <param name="top">The case.</param>
    /// <param name="path">The parts of the key.</param>
    /// <param name="value">A string, long or double, or a list of them.</param>
    /// <param name="file">The file's name.</param>
    /// <param name="comment">See <see cref="Setting.Comment"/>.</param>
    public static void Imply(Setting top, string[] path, object value, string file, string? comment = null)
    {
        object[]? items = value is System.Collections.IEnumerable list and not string ? [.. list.Cast<object>()] : null;
        string text =
            items is null ? TomlWriter.Spell(value) : $"[{string.Join(", ", items.Select(TomlWriter.Spell))}]";
        var source = new Source(file, text, IsOption: true);
        Setting table = TableOf(top, path, source);
        var setting = new Setting(table.KeyOf(path[^1]), value, source, 0, ..text.Length) { Comment = comment };
        table.AsTable()[path[^1]] =
            setting with { Value = items?.Select(item => setting with { Value = item }).ToArray() ?? value };
    }

    private static Setting TableOf(Setting top, string[] path, Source source)
    {
        Setting table = top;
        foreach (string name in path[..^1])
        {
            var inner = Setting.NewTable(table.KeyOf(name), source, 0);
            // An array's plain file name is short for a table with `file`.
            if (table.Key == "arrays" && table.AsTable().GetValueOrDefault(name) is { Table: null } file)
                (table.AsTable()[name] = inner).AsTable()["file"] = file;
            table.AsTable().TryAdd(name, inner);
            table = table.AsTable()[name];
        }
        return table;
    }

    private static Setting Apply(Setting top, string assignment)
    {
        var source = new Source("--set", assignment, IsOption: true);
        int equals = assignment.IndexOf('=', StringComparison.Ordinal);
        string[] path = [.. assignment[..Math.Max(equals, 0)].Split('.').Select(part => part.Trim().Trim('"', '\''))];
        if (path.Length > 3 || path.Contains(""))
            throw new InputException($"--set {assignment}: Write key=value with no spaces, as in --set time.steps=64.");

        Setting table = TableOf(top, path, source);
        OrderedDictionary<string, Setting> entries = table.AsTable();
        foreach (string rival in CaseKeys.RivalsOf(path))
        {
            if (entries.GetValueOrDefault(rival) is { Source.IsOption: false })
                entries.Remove(rival);
        }

        Setting setting = Scalar(table.KeyOf(path[^1]), source, equals + 1, assignment.Length);
        return entries[path[^1]] = CaseKeys.IsList(setting.Key) ? setting with { Value = Items(setting) } : setting;
    }

    // Text that is not a valid TOML value is taken as a string, because shells strip the quotes.
    private static Setting Scalar(string key, Source source, int start, int end)
    {
        string typed = source.Text[start..end], trimmed = typed.Trim();
        start += typed.Length - typed.TrimStart().Length;
        return new Setting(key, TomlReader.ReadScalar(trimmed) ?? trimmed, source, 0, start..(start + trimmed.Length));
    }

    // The brackets may be left out, and a comma inside parentheses belongs to a formula.
    private static Setting[] Items(Setting list)
    {
        int brackets = list.TypedText is ['[', .., ']'] ? 1 : 0;
        int start = list.Typed.Start.Value + brackets, end = list.Typed.End.Value - brackets, depth = 0;
        List<Setting> items = [];
        for (int at = start; at < end; at++)
        {
            char c = list.Source.Text[at];
            depth += c == '(' ? 1 : c == ')' ? -1 : 0;
            if (c == ',' && depth == 0)
            {
                items.Add(Scalar(list.Key, list.Source, start, at));
                start = at + 1;
            }
        }
        if (!string.IsNullOrWhiteSpace(list.Source.Text[start..end]))
            items.Add(Scalar(list.Key, list.Source, start, end));
        return [.. items];
    }

    // A misspelt parameter would otherwise be added beside the real one, and the run would silently use the old value.
    private static void RequireUse(Setting top, Setting added, string[] known)
    {
        if (added.Key.Split('.') is not ["parameters" or "definitions", string name])
            return;
        var word = new Regex($@"(?<!\w){Regex.Escape(name)}(?!\w)");
        IEnumerable<Setting> values = top.Descendants.Where(setting => setting.Key != "title")
            .SelectMany(setting => setting.Items);
        if (!values.Any(setting => setting.Value is string formula && word.IsMatch(formula)))
            throw added.RefuseName($"The case neither has nor uses '{name}'.{Spelling.Hint(added.Key, known)}");
    }
}
