using Eifg.Problems;
using Eifg.Stepping;
using static System.FormattableString;

namespace Eifg.Checks;

/// <summary>
/// Warns if a part of the box is still in a <see cref="RestingState"/> when its rounding becomes visible.
/// </summary>
internal static class RoundingCheck
{
    public static void Run(Solver solver, RestingState resting, Findings findings)
    {
        ModelField[] varied = [.. solver.Model.Fields.Where(field => resting.Ranges[field.Index] > 0)];
        if (!varied.All(field => ShareAtRest(solver, resting, field.Index) >= RestingState.LeastShare))
            return;
        double ValueOf(ModelField field) => Math.Abs(resting.Values[field.Index]) < 1e-6 * resting.Ranges[field.Index]
            ? 0
            : resting.Values[field.Index];

        string state = string.Join(", ", varied.Select(field => Invariant($"{field.Name} = {ValueOf(field):G6}")));
        (string name, double value) = (varied[0].Name, ValueOf(varied[0]));
        string distance = value == 0 ? name : Invariant($"{name} {(value < 0 ? '+' : '-')} {Math.Abs(value):G6}");
        double cutoff = (solver.Model.Precision == Precision.Single ? 1e-5 : 1e-10) * resting.Ranges[varied[0].Index];
        string orDouble = solver.Model.Precision == Precision.Single ? "use double precision, " : "";
        findings.Add(
            "rounding-grows",
            "",
            $"At t = {solver.Clock.Time:G6}, a part of the box still rests in the unstable state {state}.",
            $"Rounding errors grow there as exp({resting.Rate:G3} t),",
            $"and from now on they make a pattern that the true solution lacks.",
            $"End sooner, {orDouble}shrink the box,",
            $"or cut off the growth of tiny values with a factor such as step(abs({distance}) - {cutoff:0e0}).");
    }

    private static double ShareAtRest(Solver solver, RestingState resting, int field)
    {
        long nodes = 0;
        solver.Deliver(solver.Model.Outputs[field].Grids.Single(), (_, values) =>
        {
            int near = 0;
            foreach (double value in values)
                near +=
                    Math.Abs(value - resting.Values[field]) < 3 * RestingState.Visible * resting.Ranges[field] ? 1 : 0;
            Interlocked.Add(ref nodes, near);
        });
        return (double)nodes / solver.Model.Grid.Nodes;
    }
}
