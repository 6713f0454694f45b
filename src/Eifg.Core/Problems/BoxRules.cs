using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>
/// Refuses what a family in boxes cannot do. A member is taken as 0 outside its box, so whatever is worked out in a box
/// must be 0 where the member is.
/// </summary>
internal static class BoxRules
{
    private const string OrDense = "or give `count` a number";

    public static void Check(IReadOnlyList<ModelField> fields, (string Key, Expr Formula)[] formulas)
    {
        foreach (ModelField family in fields.Where(field => field.IsInBoxes))
        {
            string name = family.Name, why = $"With count = \"auto\", '{name}' is kept only around each grain";
            if (!family.StartsFromLabels)
            {
                throw new InputException(
                    $"fields.{name}.initial",
                    $"{why}, so it must start from grains. Use voronoi(n) or an initial_file of labels, {OrDense}.");
            }
            if (!Vanishes(family.Nonlinear, family))
            {
                throw new InputException(
                    family.NonlinearKey,
                    $"{why}, so the equation must keep it 0 where it is 0. Give every term a factor of {name}, " +
                    $"{OrDense}.");
            }
            if (!Vanishes(family.Noise, family))
            {
                throw new InputException(
                    family.NoiseKey,
                    $"{why}, so its noise must be 0 where it is 0. Give it a factor of {name}, {OrDense}.");
            }

            if (!family.Linear.Rest.IsZero)
                throw NotLocal(family.LinearKey, why);
            foreach ((string key, Expr formula) in formulas)
                CheckOperands(formula, family, key, why);
        }
    }

    private static void CheckOperands(Expr formula, ModelField family, string key, string why)
    {
        if (formula.BottomUp().Exists(
            node => node.Op == Op.Fourier && node.Family == family.Family && node.Operator!.AsPartials() is null))
        {
            throw NotLocal(key, why);
        }

        Expr? faulty = formula.BottomUp().Find(
            node => node.Op is Op.Sum or Op.Fourier
                && node.Args[0].Family == family.Family
                && !Vanishes(node.Args[0], family));
        if (faulty is null)
            return;
        string what = faulty.Op == Op.Sum ? "sum(...) adds up" : "a derivative acts on";
        throw new InputException(
            key,
            $"{why}, so what {what} must be 0 where {family.Name} is 0. Move the other terms outside it, {OrDense}.");
    }

    private static InputException NotLocal(string key, string why) => new(
        key,
        $"{why}, but mean, invlap, fraclap and fourier reach over the whole grid. " +
        $"Apply them to a sum(...), {OrDense}.");

    // Sets one member to 0 and folds the constants. A sum has the other members in it, so it stays.
    private static bool Vanishes(Expr formula, ModelField family) => formula.Reduce<Expr>(
        (node, args) => node.Equals(family.Leaf) || Cancels(node, args) ? 0 : args.Length == 0 ? node : node.With(args),
        node => node.Op is Op.Sum or Op.Partners).Is(0);

    // Derivatives do not count, since one of the two might be taken in the box and the other on the whole grid. A
    // choice between 0 and -0 does not fold by itself.
    private static bool Cancels(Expr node, Expr[] args) => node.Op == Op.IfLess
        ? args[2].Is(0) && args[3].Is(0)
        : node.Op == Op.Subtract && args[0].Equals(args[1]) && !args[0].Has(Varies.Fourier);
}
