using Eifg.Backends;
using Eifg.Grains.Assignment;
using Eifg.Grains.Maps;
using Eifg.Planning;
using Eifg.Problems;
using static System.FormattableString;

namespace Eifg.Grains.Tracking;

/// <summary>Makes a family's initial grains, from a Voronoi tessellation or the user's labels.</summary>
internal static class FirstGrains
{
    public static GrainMap Of(Model model, Lattice lattice, InitialSource source)
    {
        string key = $"fields.{source.Field.Name}";
        return source.Input.Kind == InputKind.Voronoi
            ? Drawn(model, lattice, source, $"{key}.initial")
            : Given(lattice, source.Field, model.Problem.Fields[source.Field.Name].NoGrain, $"{key}.initial_file");
    }

    /// <summary>The same, with each grain assigned to one of the family's members.</summary>
    public static GrainMap OnMembers(Model model, Lattice lattice, InitialSource source)
    {
        GrainMap map = Of(model, lattice, source);
        return map.On(InitialColouring.Spread(map, source.Field.Members, $"fields.{source.Field.Name}.count"));
    }

    private static GrainMap Drawn(Model model, Lattice lattice, InitialSource source, string key)
    {
        (int grains, long nodes) = (source.Input.Grains, model.Grid.Nodes);
        return grains <= nodes
            ? Voronoi.Make(lattice, grains, new RandomNodes(model.Problem.Solver.Seed, source.Field.Name, 0, 0))
            : throw new InputException(
                key, $"{grains} grains do not fit on {nodes} nodes. Use fewer grains, or more domain.points.");
    }

    private static GrainMap Given(Lattice lattice, ModelField family, int? noGrain, string key)
    {
        using var labels = GivenNodes.Open(
            family.InitialValues!,
            lattice.Grid,
            lattice.Shape.Whole,
            count => new(key, $"There are {count} labels for {lattice.Shape.Nodes} nodes. Give one a node."));
        double[] values = new double[lattice.Counts[1] * lattice.Counts[2]];
        var numbered = RunLengthMap.Of(lattice, (plane, nodes) =>
        {
            labels.Read((long)plane * values.Length, values);
            for (int i = 0; i < values.Length; i++)
                nodes[i] = (int)values[i] == values[i] ? (int)values[i] : throw NotALabel(values[i], key);
        });
        return GrainMap.OfNumbers(numbered, noGrain) is { Count: > 0 } map
            ? map
            : throw new InputException(
                key, Invariant($"Every node has the label {noGrain}, which is no grain. Use a map that has grains."));
    }

    private static InputException NotALabel(double value, string key) => new(key, double.IsInteger(value)
        ? Invariant($"The grain label {value} does not fit in 32 bits. Renumber the grains.")
        : Invariant(
            $"A family starts from grain labels, and {value} is not a whole number. Save the map as integers."));
}
