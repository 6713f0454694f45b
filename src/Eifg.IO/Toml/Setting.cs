using System.Globalization;

namespace Eifg.IO.Toml;

/// <summary>One key of a case, with its value and the place where it was typed.</summary>
/// <param name="Key">The dotted path, such as fields.u.linear. An item of a list has the key of the list.</param>
/// <param name="Value">A string, long, double or bool, a list of settings, or a table of them by name.</param>
/// <param name="Source">Where it was typed.</param>
/// <param name="KeyOffset">Where its name starts in the source.</param>
/// <param name="Typed">Where its value stands in the source.</param>
internal sealed record Setting(string Key, object Value, Source Source, int KeyOffset, Range Typed)
{
    public OrderedDictionary<string, Setting>? Table => Value as OrderedDictionary<string, Setting>;

    /// <summary>The items of a list. A lone value is a list of one.</summary>
    public IReadOnlyList<Setting> Items => Value as IReadOnlyList<Setting> ?? [this];

    /// <summary>A comment to write after the value, in place of any that was typed there.</summary>
    public string? Comment { get; init; }

    public string TypedText => Source.Text[Typed];

    /// <summary>This setting and every setting in its tables, at any depth.</summary>
    public IEnumerable<Setting> Descendants => [this, .. Table?.Values.SelectMany(child => child.Descendants) ?? []];

    public static Setting NewTable(string key, Source source, int offset) =>
        new(key, new OrderedDictionary<string, Setting>(), source, offset, offset..offset);

    /// <summary>A copy with tables of its own, at any depth.</summary>
    public Setting Copy() => Table is null ? this : this with
    {
        Value = new OrderedDictionary<string, Setting>(
            Table.Select(entry => KeyValuePair.Create(entry.Key, entry.Value.Copy()))),
    };

    public string KeyOf(string child) => Key.Length == 0 ? child : $"{Key}.{child}";

    /// <summary>The setting that a key names, or else the nearest table around it.</summary>
    public Setting Nearest(string key)
    {
        Setting nearest = Descendants.Where(setting => IsWithin(key, setting.Key)).MaxBy(setting => setting.Key.Length)
            ?? this;
        bool namesItem = int.TryParse(
            key.AsSpan(nearest.Key.Length).Trim("[]"), NumberStyles.None, CultureInfo.InvariantCulture, out int item);
        return namesItem && item < nearest.Items.Count ? nearest.Items[item] : nearest;
    }

    /// <summary>An error that points at the value.</summary>
    public InputException Refuse(string reason) => Place(new InputException(Key, reason));

    /// <summary>An error that points at the name.</summary>
    public InputException RefuseName(string reason) =>
        new(new InputException(Key, reason), Source.Explain(KeyOffset, $"{Key}: {reason}"));

    /// <summary>The same error, with this setting's file and line, and a caret under its formula's column.</summary>
    public InputException Place(InputException error)
    {
        string message = $"{error.Key}: {error.Reason}";
        if (Key.Length == 0)
            return new InputException(error, $"{Source.Name}: {message}");
        int within = error.Position is int position && Value is string ? QuotedText.OffsetOf(TypedText, position) : 0;
        return new InputException(error, Source.Explain(Typed.Start.Value + within, message));
    }

    private static bool IsWithin(string key, string outer) =>
        key.StartsWith(outer, StringComparison.Ordinal)
            && (key.Length == outer.Length || key[outer.Length] is '.' or '[');
}
