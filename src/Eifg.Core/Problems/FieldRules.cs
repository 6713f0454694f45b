using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Refuses keys of a field that do not go together.</summary>
internal static class FieldRules
{
    public static void Check(Field field, Expr leaf, string key)
    {
        CheckFamily(field, key);
        CheckGrains(field, key);
        CheckWalls(field, leaf, key);
        if (field.Steady)
            CheckSteady(field, key);
    }

    private static void CheckFamily(Field field, string key)
    {
        if (field.AutoCount && field.Count is not null)
            throw new InputException($"{key}.count", "Both Count and AutoCount are set. Keep one of them.");
        if (field.Count is < 1 or > Limits.Members)
            throw new InputException($"{key}.count", $"A family has 1 to {Limits.Members} members, not {field.Count}.");
        if (field.IsFamily && field.Exact is not null)
        {
            throw new InputException(
                $"{key}.exact", "A family cannot have an exact solution. Remove `exact` or `count`.");
        }

        if (!field.Grains && field.Count is null)
            throw new InputException($"{key}.grains", "This makes a plain set of fields. Give `count` a number.");
        if (!field.Grains && field.NoGrain is not null)
            throw new InputException($"{key}.no_grain", "With grains = false there are no labels. Remove this key.");
    }

    private static void CheckGrains(Field field, string key)
    {
        (string Name, bool IsSet)[] keys =
        [
            ("void", field.HasVoid), ("properties", field.Properties is not null),
            ("orientations", field.RandomOrientations), ("symmetry", field.Symmetry != default),
        ];
        if (!field.HasGrains && keys.FirstOrDefault(each => each.IsSet).Name is string name)
            throw new InputException($"{key}.{name}", "This field has no grains. Give it a `count`, or remove this.");
        if (!Enum.IsDefined(field.Symmetry))
            throw new InputException($"{key}.symmetry", "Choose Cubic or Hexagonal.");
        if (!field.AutoCount && field.Properties?.Keys.All(GrainFormulas.IsBuiltIn) == false)
            throw new InputException($"{key}.properties", $"A property {GrainFormulas.NeedsBoxes}");
    }

    private static void CheckWalls(Field field, Expr leaf, string key)
    {
        if (field.WallValue is not null && leaf.Basis == 0)
        {
            throw new InputException(
                $"{key}.wall_value",
                "The field has no fixed wall. Set `boundary = \"fixed\"` for it or for the domain.");
        }

        if (field.WallValue is not null && field.HasGrains)
        {
            throw new InputException(
                $"{key}.wall_value",
                "Every grain would have this value on the walls. Remove it, or set grains = false.");
        }

        if (field.AutoCount && leaf.Basis != 0)
        {
            throw new InputException(
                $"{key}.count",
                "Grains in boxes meet only no-flux walls. Set `boundary` so, or give `count` a number.");
        }
    }

    private static void CheckSteady(Field field, string key)
    {
        (string Name, bool IsSet)[] keys =
        [
            ("count", field.IsFamily), ("stabilizer", field.Stabilizer is not null), ("noise", field.Noise is not null),
            ("conserved_noise", field.ConservedNoise is not null), ("initial_file", field.InitialValues is not null),
        ];
        if (keys.FirstOrDefault(each => each.IsSet).Name is string name)
            throw new InputException(
                $"{key}.{name}", "A steady field is one field that takes no steps. Remove this key.");
    }
}
