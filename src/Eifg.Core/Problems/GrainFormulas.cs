using Eifg.Crystals;
using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>
/// Gives the properties and the pair functions in a formula their family. They are parsed without one, since a
/// definition may serve several.
/// </summary>
internal sealed class GrainFormulas
{
    public const string NeedsBoxes = "needs a field with count = \"auto\", in which each grain has its own member.";

    private readonly (string Name, Expr Leaf, GrainProperties Properties)[] families;
    private readonly List<string> names;

    /// <param name="families">Those in boxes.</param>
    public GrainFormulas(IEnumerable<(string Name, Expr Leaf, GrainProperties Properties)> families)
    {
        this.families = [.. families];
        names = [.. this.families.SelectMany(family => NamesOf(family.Properties)).Distinct()];
    }

    public bool HasFamilies => families.Length > 0;

    public IReadOnlyList<string> Names => names;

    /// <summary>Whether every family may have a property of this name, so that a user's own name hides it.</summary>
    public static bool IsBuiltIn(string name) => name == GrainProperties.Number || BungeAngles.Names.Contains(name);

    /// <summary>A leaf with no family yet; null if no family has such a property.</summary>
    public Expr? Property(string name) => names.IndexOf(name) is >= 0 and int index ? Expr.Property(index) : null;

    /// <summary>The setting that gives a property.</summary>
    public string KeyOf(string name) =>
        families.First(family => NamesOf(family.Properties).Contains(name)).Properties.Key;

    /// <summary>Binds the properties to a family, and writes the pair functions as sums.</summary>
    /// <param name="formula">As it was parsed.</param>
    /// <param name="family">The one for whose members it is evaluated, if any.</param>
    /// <param name="key">The setting to name in an error.</param>
    public Expr Bind(Expr formula, int family, string key)
    {
        if (formula.Has(Varies.Pair))
        {
            throw new InputException(
                key,
                "misorientation, first(...) and second(...) belong to a pair of grains. " +
                "Put them in the f of pair_mean(f, alone) or pair_sum(f).");
        }

        int own = Array.FindIndex(families, each => each.Leaf.Family == family);
        if (own < 0 && formula.Has(Varies.Grain))
        {
            throw new InputException(
                key,
                "A property, like pair_sum, has a value for each grain. Use it in the field that has " +
                "count = \"auto\", or in a sum over that field, as in sum(E*eta^2)/sum(eta^2).");
        }

        int Owner() => own >= 0 ? own : families.Length == 1 ? 0 : throw new InputException(
            key, "Several fields have count = \"auto\", so pair_mean can be used only in their own formulas and sums.");
        return formula.Rewrite(node => node switch
        {
            { Op: Op.Property or Op.Misorientation, Family: Expr.NoFamily } => Bound(node, Owner(), key),
            { Op: Op.PairSum } => PairsOf(Owner()).Sum(node.Args[0]),
            { Op: Op.PairMean } => PairsOf(Owner()).Mean(node.Args[0], node.Args[1]),
            _ => node,
        });
    }

    private static List<string> NamesOf(GrainProperties properties) =>
        [.. properties.Names.Select(Tokenizer.Canonical)];

    private PairFunctions PairsOf(int owner) => new(families[owner].Leaf, families[owner].Properties);

    private Expr Bound(Expr leaf, int owner, string key)
    {
        (string name, Expr field, GrainProperties properties) = families[owner];
        if (leaf.Op == Op.Misorientation)
        {
            return properties.HasOrientations ? Expr.Misorientation(field.Family) : throw new InputException(
                key,
                $"misorientation needs the orientations of the grains of '{name}'. Add the columns phi1, Phi and " +
                "phi2 to its `properties`, or set orientations = \"random\".");
        }

        return NamesOf(properties).IndexOf(names[leaf.Index]) is >= 0 and int column
            ? Expr.Property(column, field.Family).OfGrain(leaf.Grain)
            : throw new InputException(
                key, $"The grains of '{name}' have no '{names[leaf.Index]}'. Add that column to {properties.Key}.");
    }
}
