using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>What outputs write under one name: a field, or a formula of [output.fields].</summary>
/// <param name="Name">The name as the user typed it.</param>
/// <param name="Key">The setting that declares it.</param>
/// <param name="Formula">Its values; for a field, its value.</param>
/// <param name="IsLabels">Whether it is a family whose grains' numbers are written in place of its members.</param>
/// <param name="Count">The members of a plain family, which are written one after another; else null.</param>
internal sealed record OutputField(string Name, string Key, Expr Formula, bool IsLabels = false, int? Count = null)
{
    public IEnumerable<OutputGrid> Grids =>
        Enumerable.Range(0, Count ?? 1).Select(member => new OutputGrid(this, member));

    public static OutputField Of(ModelField field) => new(
        field.Name,
        $"fields.{field.Name}",
        field.Value,
        field.HasGrains,
        field.IsFamily && !field.HasGrains ? field.Members : null);

    public int[] ShapeOn(IReadOnlyList<int> points) => Count is int count ? [count, .. points] : [.. points];
}

/// <summary>One grid of an output's values. The member counts from 0.</summary>
internal sealed record OutputGrid(OutputField Field, int Member)
{
    /// <summary>A member's name ends in a dot and its `index`. No name of the user's can have a dot.</summary>
    public string Name => Field.Count is null ? Field.Name : FormattableString.Invariant($"{Field.Name}.{Member + 1}");
}
