using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>Checks the fields of a problem and parses their formulas.</summary>
internal sealed class FieldReader(Problem problem, Scope scope, FormulaReader reader)
{
    private readonly Dictionary<string, (Expr Leaf, Expr Lifting, EquationReader Equations)> parts = [];
    private readonly Dictionary<string, Equation> ofSteady = [];

    public List<ModelField> ReadAll()
    {
        foreach ((string name, Field field) in problem.Fields)
            Prepare(name, field);
        var keyOf = problem.Fields.Keys.ToDictionary(name => name, name => $"fields.{name}.steady");
        foreach (string name in NameOrder.UsedFirst(
            [.. problem.Fields.Keys.Where(name => problem.Fields[name].Steady)], SourcesOfSteady, keyOf))
        {
            (Expr leaf, Expr lifting, EquationReader equations) = parts[name];
            reader.Values[leaf] = equations.Solve(ofSteady[name] = ReadEquation(name)) + lifting;
        }

        List<ModelField> fields = [.. problem.Fields.Select(entry => Read(entry.Key, entry.Value))];
        _ = InitialOrder.Of(fields);
        return fields;
    }

    // Finds what the field's name stands for in formulas, unless it is steady.
    private void Prepare(string name, Field field)
    {
        (string key, Expr leaf) = ($"fields.{name}", scope.Values[Tokenizer.Canonical(name)]);
        FieldRules.Check(field, leaf, key);
        Expr lifting = field.WallValue is null
            ? 0
            : Lifting.Of(reader.Parse(field.WallValue, $"{key}.wall_value", Usage.WallValue), leaf.Basis, reader.Grid);
        if (!lifting.Is(0) && double.IsNaN(reader.Periodicity.Size(Lifting.Unwrapped(lifting))))
            throw new InputException($"{key}.wall_value", "This is not finite on a wall. Check it there.");
        parts[name] = (leaf, lifting, new EquationReader(scope, reader, field, leaf, key));
        if (Lifting.IsInState(lifting, field) && problem.Solver.Dealias != Dealias.None)
        {
            throw new InputException(
                "solver.dealias",
                $"{key}.wall_value changes with time, and needs every mode to follow it. Remove this key.");
        }

        // The sine series comes first, so that it is one operand.
        if (Lifting.IsInState(lifting, field))
            reader.Values[leaf] = leaf - Lifting.AsSines(lifting, leaf) + lifting;
        else if (!lifting.Is(0))
            reader.Values[leaf] = leaf + lifting;
    }

    private IEnumerable<string> SourcesOfSteady(string name) =>
        parts[name].Equations.Sources.Select(source => source.Equals(parts[name].Leaf)
            ? throw new InputException(
                $"fields.{name}.{problem.Fields[name].NonlinearName}",
                "A steady field may appear only in its linear part, with constant coefficients. To solve another " +
                $"equation for '{name}', remove `steady`, and let it relax quickly.")
            : problem.Fields.GetAt(source.Index).Key);

    private Equation ReadEquation(string name) => parts[name].Equations.Read(
        parts[name].Lifting, rightSide => Forcing(parts[name].Leaf, rightSide, $"fields.{name}.manufactured"));

    private ModelField Read(string name, Field field)
    {
        (string key, (Expr leaf, Expr lifting, EquationReader equations)) = ($"fields.{name}", parts[name]);
        Equation equation = field.Steady
            ? ofSteady[name] with { Linear = Symbol.Zero, Nonlinear = 0 }
            : ReadEquation(name);
        Expr noise = equations.ReadNoise();
        if (!noise.Is(0) && problem.Time.Tolerance is not null)
        {
            throw new InputException(
                "time.tolerance",
                $"Field '{name}' has noise, which cannot go with error control: rejecting the steps with large " +
                "draws would bias it. Give `dt` or `steps`.");
        }

        Expr? exact = Exact(leaf.Index);
        bool isInState = Lifting.IsInState(lifting, field);
        lifting = Lifting.Unwrapped(lifting);
        Expr initial = field.Steady ? 0 : Initial(field, leaf, exact, key) - (isInState ? 0 : lifting);
        Expr value = isInState ? leaf : Lifting.Unwrapped(reader.Values.GetValueOrDefault(leaf, leaf));
        bool startsFromLabels = field.HasGrains && initial.Op == Op.Supplied
            && scope.Inputs[initial.Index].Kind is InputKind.Given or InputKind.Voronoi;
        FamilyVoid? empty = field.HasVoid ? ReadVoid(field, leaf, startsFromLabels, $"{key}.void") : null;
        if (empty is not null)
            equation = equation with { Nonlinear = VoidEquation.Nonlinear(equation, leaf, empty.Mask, empty.Key) };
        int members = field.AutoCount ? 0 : field.Count ?? 1;
        return new ModelField(name, leaf, members, equation, initial, exact, field.InitialValues)
        {
            Value = Limits.Bounded(value, key),
            IsLiftingInState = isInState,
            Lifting = lifting,
            LiftingSize = lifting.Is(0) ? 0 : reader.Periodicity.Size(lifting),
            IsSteady = field.Steady,
            IsManufactured = field.Manufactured,
            LinearKey = $"{key}.{field.LinearName}",
            NonlinearKey = $"{key}.{field.NonlinearName}",
            Noise = noise,
            NoiseKey = $"{key}.{(field.Noise is null ? "conserved_noise" : "noise")}",
            HasGrains = field.HasGrains,
            Properties = scope.Properties[leaf.Index],
            StartsFromLabels = startsFromLabels,
            Void = empty,
        };
    }

    // The masks follow the problem's own arrays.
    private FamilyVoid ReadVoid(Field field, Expr leaf, bool startsFromLabels, string key) => startsFromLabels
        ? new FamilyVoid(
            problem.Arrays.Count + problem.Fields.Values.Take(leaf.Index).Count(each => each.HasVoid),
            new HashSet<int>(field.Void ?? []),
            field.VoidWhere is null ? 0 : reader.Parse(field.VoidWhere, key, Usage.Void),
            key)
        : throw new InputException(
            key, "A void is cut out of the first grains. Start from voronoi(n) or an initial_file of labels.");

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

    // f = u_t - L u - N, at the exact solution. A steady field has no u_t.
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

        Expr exact = AtExact(field);
        Expr rate = problem.Fields.GetAt(field.Index).Value.Steady ? 0 : Calculus.Differentiate(exact, Expr.Time);
        return Limits.Bounded(rate - AtExact(rightSide), key);
    }
}
