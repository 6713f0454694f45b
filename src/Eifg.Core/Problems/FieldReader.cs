using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Checks the fields of a problem and parses their formulas.</summary>
internal sealed class FieldReader(Problem problem, Scope scope, FormulaReader reader)
{
    public List<ModelField> ReadAll()
    {
        List<ModelField> fields = [.. Enumerable.Range(0, problem.Fields.Count).Select(Read)];
        _ = InitialOrder.Of(fields);
        return fields;
    }

    private ModelField Read(int index)
    {
        (string name, Field field) = problem.Fields.GetAt(index);
        string key = $"fields.{name}";

        CheckFamily(field, key);

        var leaf = Expr.Field(index, field.IsFamily);
        var equations = new EquationReader(scope, reader, field, leaf, key);
        Equation equation = equations.Read(rightSide => Forcing(leaf, rightSide, $"{key}.manufactured"));
        Expr noise = equations.ReadNoise();
        if (!noise.Is(0) && problem.Time.Tolerance is not null)
        {
            throw new InputException(
                "time.tolerance",
                $"Field '{name}' has noise, which cannot go with error control: rejecting the steps with large " +
                "draws would bias it. Give `dt` or `steps`.");
        }

        Expr? exact = Exact(index);
        Expr initial = Initial(field, leaf, exact, key);
        int members = field.AutoCount ? 0 : field.Count ?? 1;
        return new ModelField(name, leaf, members, equation, initial, exact, field.InitialValues)
        {
            IsManufactured = field.Manufactured,
            LinearKey = $"{key}.{field.LinearName}",
            NonlinearKey = $"{key}.{field.NonlinearName}",
            Noise = noise,
            NoiseKey = $"{key}.{(field.Noise is null ? "conserved_noise" : "noise")}",
            HasGrains = field.IsFamily && field.Grains,
            StartsFromLabels = field.IsFamily && field.Grains && initial.Op == Op.Supplied
                && scope.Inputs[initial.Index].Kind is InputKind.Given or InputKind.Voronoi,
        };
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

    private Expr Initial(Field field, Expr leaf, Expr? exact, string key)
    {
        if (field.InitialValues is not null)
        {
            return field.Initial is null
                ? scope.Supply(new SuppliedInput(InputKind.Given))
                : throw new InputException(
                    $"{key}.initial", "There are two initial states. Keep `initial` or `initial_file`.");
        }
        if (field.Initial is null)
        {
            return exact
                ?? throw new InputException(
                    key, "The field has no initial state. Add `initial`, `initial_file` or `exact`.");
        }

        Expr initial = reader.Read(field.Initial, $"{key}.initial", Usage.Initial, leaf.Family);
        bool hasGrains = initial.BottomUp()
            .Any(node => node.Op == Op.Supplied && scope.Inputs[node.Index].Kind == InputKind.Voronoi);
        if (hasGrains && !field.Grains)
            throw new InputException(
                $"{key}.grains", "voronoi(n) makes grains. Remove this key, or start from a formula.");
        return hasGrains && (!field.IsFamily || initial.Op != Op.Supplied)
            ? throw new InputException(
                $"{key}.initial", "voronoi(n) must be the whole formula, in a field that has `count`.")
            : initial;
    }

    private Expr? Exact(int index)
    {
        (string name, Field field) = problem.Fields.GetAt(index);
        return field.Exact is null ? null : reader.Read(field.Exact, $"fields.{name}.exact", Usage.Exact);
    }

    // f = u_t - L u - N, at the exact solution.
    private Expr Forcing(Expr field, Expr rightSide, string key)
    {
        Expr AtExact(Expr formula) => Calculus.ApplyOperators(
            formula.Replace(
                node => node.Op == Op.Field,
                node => Exact(node.Index) ?? throw new InputException(
                    key,
                    $"The forcing needs the exact solution of '{problem.Fields.GetAt(node.Index).Key}'. " +
                    "Add `exact` to that field.")),
            slope => Limits.Bounded(slope, key));

        return Limits.Bounded(Calculus.Differentiate(AtExact(field), Expr.Time) - AtExact(rightSide), key);
    }
}
