using Eifg.Backends;
using Eifg.Crystals;
using Eifg.Grains.Assignment;
using Eifg.Grains.Maps;
using Eifg.Planning;
using Eifg.Problems;
using static System.FormattableString;

namespace Eifg.Grains.Tracking;

/// <summary>Makes a family's initial grains, from a Voronoi tessellation or the user's labels.</summary>
internal static class FirstGrains
{
    /// <summary>The grains, without the nodes of a void.</summary>
    public static GrainMap Of(Model model, Lattice lattice, ModelField family)
    {
        (string key, int? noGrain) = ($"fields.{family.Name}", model.Problem.Fields[family.Name].NoGrain);
        var map = GrainMap.OfNumbers(Labels(model, lattice, family), noGrain);
        if (map.Count == 0)
        {
            throw new InputException(
                $"{key}.initial_file",
                Invariant($"Every node has the label {noGrain}, which is no grain. Use a map that has grains."));
        }

        map = family.Void is null ? map : WithoutVoid(map, model, family.Void);
        RequireRows(family.Properties!, map.Numbers);
        return map;
    }

    /// <summary>Each node's label, as it is given or drawn.</summary>
    public static RunLengthMap Labels(Model model, Lattice lattice, ModelField family) =>
        model.Inputs[family.Initial.Index] is { Kind: InputKind.Voronoi, Grains: int grains }
            ? Drawn(model, lattice, family.Name, grains)
            : Given(lattice, family, $"fields.{family.Name}.initial_file");

    /// <summary>The grains, each assigned to one of the family's members.</summary>
    public static GrainMap OnMembers(Model model, Lattice lattice, InitialSource source)
    {
        GrainMap map = Of(model, lattice, source.Field);
        return map.On(InitialColouring.Spread(map, source.Field.Members, $"fields.{source.Field.Name}.count"));
    }

    private static GrainMap WithoutVoid(GrainMap map, Model model, FamilyVoid empty)
    {
        using GivenNodes mask = ArraySurvey.Open(model, empty.Array, map.Lattice.Shape.Whole);
        int none = map.FreeLabel(), length = map.Lattice.Counts[1] * map.Lattice.Counts[2];
        (double[] labels, double[] marks) = (new double[length], new double[length]);
        var numbered = RunLengthMap.Of(map.Lattice, (plane, nodes) =>
        {
            map.Runs.Expand((long)plane * length, labels, grain => grain < 0 ? none : map.Numbers[grain]);
            mask.Read((long)plane * length, marks);
            for (int i = 0; i < length; i++)
                nodes[i] = marks[i] > 0 ? none : (int)labels[i];
        });
        return GrainMap.OfNumbers(numbered, none) is { Count: > 0 } rest
            ? rest
            : throw new InputException(empty.Key, "The void covers every grain. Make it smaller.");
    }

    private static void RequireRows(GrainProperties properties, int[] numbers)
    {
        const int MostNamed = 20;
        int[] missing = Array.FindAll(numbers, number => !properties.HasRow(number));
        if (missing.Length == 0)
            return;
        string named = string.Join(", ", missing.Take(MostNamed).Select(number => Invariant($"{number}")));
        string more = missing.Length > MostNamed ? Invariant($" and {missing.Length - MostNamed} more") : "";
        throw new InputException(
            properties.Key,
            $"There is no row for grain{(missing.Length > 1 ? "s" : "")} {named}{more}. " +
            "Add a row for each, or list in `void` the labels that are no grain.");
    }

    private static RunLengthMap Drawn(Model model, Lattice lattice, string name, int grains) =>
        grains <= model.Grid.Nodes
            ? Voronoi.Labels(lattice, grains, new RandomNodes(model.Problem.Solver.Seed, name, 0, 0))
            : throw new InputException(
                $"fields.{name}.initial",
                $"{grains} grains do not fit on {model.Grid.Nodes} nodes. Use fewer grains, or more domain.points.");

    private static RunLengthMap Given(Lattice lattice, ModelField family, string key)
    {
        using var labels = GivenNodes.Open(
            family.InitialValues!,
            lattice.Grid,
            lattice.Shape.Whole,
            count => new(key, $"There are {count} labels for {lattice.Shape.Nodes} nodes. Give one a node."));
        double[] values = new double[lattice.Counts[1] * lattice.Counts[2]];
        return RunLengthMap.Of(lattice, (plane, nodes) =>
        {
            labels.Read((long)plane * values.Length, values);
            for (int i = 0; i < values.Length; i++)
                nodes[i] = (int)values[i] == values[i] ? (int)values[i] : throw NotALabel(values[i], key);
        });
    }

    private static InputException NotALabel(double value, string key) => new(key, double.IsInteger(value)
        ? Invariant($"The grain label {value} does not fit in 32 bits. Renumber the grains.")
        : Invariant(
            $"A family starts from grain labels, and {value} is not a whole number. Save the map as integers."));
}
