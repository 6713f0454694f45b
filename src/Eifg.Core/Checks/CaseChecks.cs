using Eifg.Formulas;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>Warns of cases that run, but probably do not say what the user meant.</summary>
internal static class CaseChecks
{
    // An order parameter is about ±1 in its grains.
    private const double LeastOrderParameter = 0.5;

    /// <summary>Checks what shows in the formulas alone.</summary>
    public static void Run(Model model, Findings findings)
    {
        IEnumerable<IGrouping<Expr, string>> usersOfNoise =
            from field in model.Fields
            from node in field.Initial.BottomUp()
            where node.Op == Op.Supplied && model.Inputs[node.Index].Kind is InputKind.Uniform or InputKind.Normal
            group field.Name by node;
        foreach (string[] names in usersOfNoise.Select(users => users.ToArray()).Where(names => names.Length > 1))
        {
            findings.Add(
                "shared-noise",
                names[1],
                $"Fields '{names[0]}' and '{names[1]}' start from one definition with random numbers,",
                $"but each draws its own.",
                $"To share them, use '{names[0]}' in fields.{names[1]}.initial, as in \"1 - {names[0]}\".",
                $"For separate numbers, call the random function in each field's own formula.");
        }

        foreach ((string name, string key) in model.HiddenWavenumbers)
        {
            findings.Add(
                "hidden-name",
                name,
                $"In the symbol of fourier(...), '{name}' is your own {key}, and not the wave number.",
                $"If you meant the wave number, rename {key}.");
        }

        foreach (ModelField family in model.Fields.Where(field => field.StartsFromLabels))
        {
            bool usesIndex =
                model.Equations.Select(each => each.Formula).BottomUp().Contains(Expr.Member(family.Index));
            if (usesIndex && model.Problem.Fields[family.Name].Reassign)
            {
                findings.Add(
                    "moving-index",
                    family.Name,
                    $"A formula uses the 'index' of '{family.Name}', but a grain that is moved to another member",
                    $"takes that member's index. Set fields.{family.Name}.reassign = false.");
            }
        }
    }

    public static void WarnOfVoids(Solver solver, Findings findings)
    {
        foreach (ModelField family in solver.Model.Fields)
        {
            if (family.Void is FamilyVoid given && solver.Routines.Surveys[given.Array].Largest == 0)
            {
                findings.Add(
                    "empty-void",
                    family.Name,
                    $"No node is in {given.Key}, so the grains may go anywhere. Check its labels or its formula.");
            }
        }
    }

    /// <summary>The families that start from a formula, and have no member near ±1 in the present state.</summary>
    public static IEnumerable<ModelField> FamiliesWithoutGrains(Solver solver)
    {
        ModelField[] families = [.. solver.Model.Fields.Where(field => field.HasGrains && !field.StartsFromLabels)];
        if (families.Length == 0)
            return [];
        IReadOnlyDictionary<string, FieldSummary> ranges = solver.Measurements.Diagnostics().Fields;
        return families.Where(
            family => Math.Max(ranges[family.Name].Max, -ranges[family.Name].Min) < LeastOrderParameter);
    }

    public static void WarnOfFamilies(IEnumerable<ModelField> families, double time, Findings findings)
    {
        foreach (ModelField family in families)
        {
            findings.Add(
                "no-grains",
                family.Name,
                $"Field '{family.Name}' has `count`, so its files hold grain numbers and not its members' values.",
                $"But no member is near 1 or -1, at the start or at t = {time:G6}.",
                $"If the members are species, set fields.{family.Name}.grains = false.");
        }
    }

    public static void WarnOfIntegrals(Model model, Diagnostics diagnostics, Findings findings)
    {
        foreach (
            (string name, Expr integrand) in model.Integrals.Where(
                each => double.IsNaN(diagnostics.Integrals[each.Name])))
        {
            string ranges = string.Join(", ", diagnostics.Fields.Select(field => FormattableString.Invariant(
                $"'{field.Key}' runs from {field.Value.Min:G8} to {field.Value.Max:G8}")));
            string advice = Failures.DomainOf(integrand) switch
            {
                null => "A value is too large. Check the formula.",
                "a log" => "A value has probably left the domain of a log. For c*log(c), write xlogx(c).",
                string limit => $"A value has probably left the domain of {limit}. Keep it inside with max(...).",
            };
            findings.Add(
                "integral-not-finite",
                name,
                $"The integral '{name}' is not finite at t = {diagnostics.Time:G10}, where {ranges}.",
                $"It is given as nan. {advice}");
        }
    }
}
