using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>An initial state may use those of other fields, as in "1 - a".</summary>
internal static class InitialOrder
{
    /// <summary>The fields, each after those that its initial state uses.</summary>
    /// <exception cref="InputException">An initial state uses itself.</exception>
    public static IEnumerable<ModelField> Of(IReadOnlyList<ModelField> fields)
    {
        var named = fields.ToDictionary(field => field.Name);
        var keyOf = fields.ToDictionary(field => field.Name, field => $"fields.{field.Name}.initial");
        IEnumerable<string> Uses(string name) =>
            from node in named[name].Initial.BottomUp()
            where node.Op == Op.Field
            select fields[node.Index].Name;
        return NameOrder.UsedFirst([.. named.Keys], Uses, keyOf).Select(name => named[name]);
    }
}
