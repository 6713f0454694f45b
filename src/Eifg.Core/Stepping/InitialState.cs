using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Stepping;

/// <summary>Sets the problem's initial state.</summary>
internal static class InitialState
{
    public static void Set(
        SolverPlan plan, LocalBlock block, RoutineRunner runner, Func<ModelField, NodeSource> membersOf)
    {
        Dictionary<int, GivenNodes> given = [];
        Dictionary<int, ReadOnlyMemory<double>> ofMembers = [];
        NodeSource SourceOf(InitialSource source, int member)
        {
            ModelField field = source.Field;
            if (field.StartsFromLabels)
                return membersOf(field);
            if (source.Input.Kind != InputKind.Given)
                return Random(plan.Model, block, source, member);
            if (field.IsFamily)
            {
                if (!ofMembers.TryGetValue(field.Index, out ReadOnlyMemory<double> all))
                    ofMembers[field.Index] = all = ReadMembers(plan.Model, field);
                long first = member * plan.Model.Grid.Nodes;
                return new NodeOrder(plan.Model.Grid).Source(block, node => all.Span[(int)(first + node)]);
            }

            if (!given.TryGetValue(field.Index, out GivenNodes? nodes))
                given[field.Index] = nodes = OpenGiven(plan.Model, block, field);
            return nodes.Read;
        }

        try
        {
            foreach ((Routine routine, int runs) in plan.Initial.Routines)
            {
                for (int member = 0; member < runs; member++)
                {
                    runner.Run(
                        routine,
                        new Uniforms(plan.Model.Start, Selector: member),
                        source => SourceOf(plan.Initial.Sources[source], member));
                }
            }
            runner.ThrowIfFaulted(wait: true);
        }
        finally
        {
            foreach (GivenNodes nodes in given.Values)
                nodes.Dispose();
        }
    }

    public static GivenNodes OpenGiven(Model model, LocalBlock block, ModelField field) => GivenNodes.Open(
        field.InitialValues!,
        model.Grid,
        block,
        count => new InputException(
            $"fields.{field.Name}.initial",
            $"There are {count} values for {model.Grid.Nodes} nodes. Give one a node."));

    /// <summary>The given values of a plain family, one member after another.</summary>
    public static ReadOnlyMemory<double> ReadMembers(Model model, ModelField family) =>
        family.InitialValues!() is var values && values.Length == family.Members * model.Grid.Nodes
            ? values
            : throw new InputException(
                $"fields.{family.Name}.initial",
                $"There are {values.Length} values for {family.Members} members of {model.Grid.Nodes} nodes. " +
                "Give one a node for each member.");

    private static NodeSource Random(Model model, LocalBlock block, InitialSource source, int member)
    {
        // A family may start from a lone field, whose numbers are the same for every member.
        var random = new RandomNodes(
            model.Problem.Solver.Seed, source.Field.Name, source.Field.IsFamily ? member : 0, source.Ordinal);
        return new NodeOrder(model.Grid)
            .Source(block, source.Input.Kind == InputKind.Uniform ? random.Uniform : random.Normal);
    }
}
