using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.IO.Cases;

/// <summary>Lists the keys that a case may have, and refuses any other.</summary>
internal static class CaseKeys
{
    private const string Top = "", AnyField = "fields.NAME";

    private static readonly string[] OfAnArray = ["file", "array"];

    /// <summary>
    /// The allowed keys, by table. Tables such as [parameters], whose keys the user names, are left out.
    /// </summary>
    public static IReadOnlyDictionary<string, string[]> ByTable { get; } = new Dictionary<string, string[]>
    {
        [Top] =
        [
            "title", "domain", "parameters", "definitions", "arrays", "fields", "time", "solver", "integrals", "output",
        ],
        ["domain"] = ["points", "upper", "lower", "boundary"],
        [AnyField] =
        [
            "rhs", "linear", "nonlinear", "stabilizer", "noise", "conserved_noise", "initial", "initial_file", "exact",
            "manufactured", "boundary", "wall_value", "steady", "count", "grains", "reassign", "no_grain",
            "void", "properties", "orientations", "symmetry", .. ReaderKeys.All,
        ],
        ["time"] = ["start", "end", "steps", "dt", "tolerance", "scheme", "c2", "stop_when"],
        ["solver"] = ["precision", "dealias", "seed"],
        ["output"] =
        [
            "diagnostics_every",
            "snapshot_every",
            "times",
            "formats",
            "fields",
            "checkpoint_minutes",
            "final",
            "length",
        ],
    };

    public static bool IsList(string key) =>
        key is "domain.points" or "domain.upper" or "domain.lower" or "output.formats" or "output.times"
        || key.Split('.') is ["domain", "boundary"] or ["fields", _, "boundary" or "void"];

    /// <summary>The keys of the same table that cannot be set together with this one.</summary>
    public static IEnumerable<string> RivalsOf(string[] path) => path switch
    {
        ["time", "steps" or "dt" or "tolerance"] => ((string[])["steps", "dt", "tolerance"]).Except([path[1]]),
        ["fields", _, "rhs"] => ["linear", "nonlinear"],
        ["fields", _, "initial"] => ["initial_file", "no_grain"],
        ["fields", _, "initial_file"] => ["initial"],
        _ => [],
    };

    public static void Check(Setting top)
    {
        Check(top, Top, top);
        foreach ((string name, Setting table) in top.AsTable().Where(entry => ByTable.ContainsKey(entry.Key)))
            Check(table, name, top);
        foreach ((string name, Setting field) in top.AsTable().GetValueOrDefault("fields")?.AsTable() ?? [])
        {
            if (field.Table is null && ByTable[AnyField].Contains(name))
                throw field.RefuseName("A field needs a name: start its table with [fields.u].");
            Check(field, AnyField, top);
        }
        foreach (Setting array in (top.AsTable().GetValueOrDefault("arrays")?.AsTable() ?? []).Values)
        {
            if (array.Table?.Keys.Except(OfAnArray).FirstOrDefault() is string name)
                throw array.Table[name].RefuseName($"Unknown key '{name}'. The keys here are file and array.");
        }
    }

    private static void Check(Setting table, string kind, Setting top)
    {
        foreach ((string name, Setting setting) in table.AsTable())
        {
            if (!ByTable[kind].Contains(name))
                throw setting.RefuseName($"Unknown key '{name}'.{Advice(name, kind, setting, top)}");
        }
    }

    private static string Advice(string name, string kind, Setting setting, Setting top)
    {
        if (setting.Source.IsOption && top.Descendants.Any(other => other.Key == $"parameters.{name}"))
            return $" Did you mean 'parameters.{name}'?";
        if (ByTable.Keys.FirstOrDefault(table => ByTable[table].Contains(name)) is string home)
        {
            return home == Top ? " It belongs at the top, before the first table."
                : setting.Source.IsOption ? $" Did you mean '{home}.{name}'?"
                : $" It belongs in [{home}].";
        }
        return $"{Spelling.Hint(name, ByTable[kind])} The keys here are {string.Join(", ", ByTable[kind])}.";
    }
}
