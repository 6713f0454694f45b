using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>Reads and spells the keys of a field that describe its grains: their voids and their crystals.</summary>
internal static class GrainKeys
{
    /// <summary>The one value of `orientations`.</summary>
    public const string Random = "random";

    public static Field ReadInto(Setting table, Field field)
    {
        Setting? orientations = ProblemReader.Optional(table, "orientations");
        if (orientations?.AsText().Trim().Equals(Random, StringComparison.OrdinalIgnoreCase) == false)
        {
            throw orientations.Refuse(
                $"The only choice is \"{Random}\". Measured angles come from `initial_file` or `properties`.");
        }

        (int[]? labels, Formula? where) = ReadVoid(table);
        return field with
        {
            Void = labels,
            VoidWhere = where,
            RandomOrientations = orientations is not null,
            Symmetry = ProblemReader.Optional(table, "symmetry")?.AsChoice<CrystalSymmetry>() ?? default,
        };
    }

    /// <summary>The labels and the formula in `void`. Each is null if the key does not give it.</summary>
    public static (int[]? Labels, Formula? Where) ReadVoid(Setting table)
    {
        if (ProblemReader.Optional(table, "void") is not Setting key)
            return default;
        ILookup<bool, Setting> isFormula = key.Items.ToLookup(item => item.Value is string text && !IsNumber(text));
        if (isFormula[true].ElementAtOrDefault(1) is Setting second)
            throw second.Refuse("Only one formula is allowed. Join two with max(a, b).");
        int[] labels = [.. isFormula[false].Select(item => item.AsInt())];
        Formula? where = isFormula[true].FirstOrDefault()?.AsFormula();
        return (labels.Length == 0 && where is not null ? null : labels, where);
    }

    /// <summary>The value of `void` that reads back as the field's.</summary>
    public static object? VoidOf(Field field)
    {
        // Bare, a constant formula would be read as a label.
        string? where = field.VoidWhere?.Text is string text && IsNumber(text) ? $"({text})" : field.VoidWhere?.Text;
        return field.Void is null ? where : where is null ? field.Void : field.Void.Cast<object>().Append(where);
    }

    private static bool IsNumber(string text) => TomlReader.ReadScalar(text.Trim()) is long or double;
}
