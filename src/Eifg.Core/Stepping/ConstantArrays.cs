using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Planning;

namespace Eifg.Stepping;

/// <summary>Puts the problem's arrays on the backend. A checkpoint holds only their checksums.</summary>
internal static class ConstantArrays
{
    public static string[]? Checksums(SolverPlan plan) =>
        plan.Surveys.Length == 0 ? null : [.. plan.Surveys.Select(survey => survey.Checksum)];

    /// <summary>Refuses to go on from a state with other arrays than it had.</summary>
    public static void RequireUnchanged(SolverPlan plan, SolverState saved)
    {
        foreach ((int array, (string before, ArraySurvey now)) in (saved.Arrays ?? []).Zip(plan.Surveys).Index())
        {
            if (before != now.Checksum)
            {
                throw new InputException(
                    plan.Model.Arrays[array].Key,
                    "Its values have changed since the run began. Put the original file back, or start a new run.");
            }
        }
    }

    public static void Load(SolverPlan plan, LocalBlock block, RoutineRunner runner)
    {
        List<GivenNodes> opened = [];
        NodeSource SourceOf(int array)
        {
            (GivenNodes nodes, double unit) = (ArraySurvey.Open(plan.Model, array, block), plan.Units.OfArray(array));
            opened.Add(nodes);
            return (first, values) =>
            {
                nodes.Read(first, values);
                foreach (ref double value in values)
                    value /= unit;
            };
        }

        try
        {
            runner.Run(plan.LoadArrays, new Uniforms(plan.Model.Start), SourceOf);
        }
        finally
        {
            opened.ForEach(nodes => nodes.Dispose());
        }
    }
}
