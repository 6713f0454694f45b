using Eifg.Grains;
using Eifg.Grains.Maps;
using Eifg.Grids;

namespace Eifg.Testing;

/// <summary>
/// The Fan-Chen model on a grid of unit spacing, with boundary energy times mobility, Lκ, equal to 1.
/// </summary>
internal static class FanChen
{
    public const double Width = 4;

    private const string Nonlinear = "-L*mu*eta*(eta^2 - 1 + 3*(sum(eta^2) - eta^2))";

    public static Problem Voronoi(int[] points, int grains, int members, double end) =>
        Of(points, end, new Field { Count = members, Initial = $"voronoi({grains})" });

    /// <summary>From the label at each node, which is given by its indices.</summary>
    public static Problem Labelled(int[] points, int members, double end, Func<int[], int> label)
    {
        double[] labels = [.. Nodes(points).Select(node => (double)label(node))];
        return Of(points, end, new Field { Count = members, InitialValues = () => labels });
    }

    public static Problem Of(int[] points, double end, Field start) => new()
    {
        Domain = new Domain { Points = points, Upper = [.. points.Select(count => (Formula)count)] },
        Parameters = { ["width"] = Width, ["L"] = "4/(3*width)", ["mu"] = "6/width", ["kappa"] = "3*width/4" },
        Fields = { ["eta"] = start with { Linear = "L*kappa*lap(eta)", Nonlinear = Nonlinear } },
        Time = new TimeSettings { End = end, Dt = "0.25/(L*mu)" },
        Solver = new SolverSettings { Precision = Precision.Single },
    };

    /// <summary>The same problem with each grain in a box of its own.</summary>
    public static Problem InBoxes(this Problem problem) => problem with
    {
        Fields = new(problem.Fields) { ["eta"] = problem.Fields["eta"] with { Count = null, AutoCount = true } },
    };

    /// <summary>The same problem with the examples' scheme and step.</summary>
    public static Problem WithLongSteps(this Problem problem) =>
        problem with { Time = problem.Time with { Scheme = Scheme.Eifg3, Dt = "1.2/(L*mu)" } };

    /// <summary>The problem as the examples solve it.</summary>
    public static Problem AsInExamples(this Problem problem) => problem.InBoxes().WithLongSteps();

    /// <summary>The same problem with boundaries of another width, in nodes.</summary>
    public static Problem WithWidth(this Problem problem, double width) =>
        problem with { Parameters = new(problem.Parameters) { ["width"] = width } };

    public static Problem Between(this Problem problem, params Boundary[] boundary) =>
        problem with { Domain = problem.Domain with { Boundary = boundary } };

    public static Problem WithoutReassignment(this Problem problem) =>
        problem with { Fields = new() { ["eta"] = problem.Fields["eta"] with { Reassign = false } } };

    /// <summary>Each node's indices, in the order of a field's values.</summary>
    public static IEnumerable<int[]> Nodes(int[] points) => points.Aggregate(
        (IEnumerable<int[]>)[[]], (nodes, count) =>
            nodes.SelectMany(node => Enumerable.Range(0, count).Select(i => (int[])[.. node, i])));

    /// <summary>The square of the distance between two places, across the box's faces too.</summary>
    public static double SquaredDistance(int[] points, int[] node, params double[] place) =>
        points.Select((count, axis) => Math.Pow(Math.IEEERemainder(node[axis] - place[axis], count), 2)).Sum();

    public static GrainMap GrainsAt(this Simulation simulation, double time)
    {
        while (simulation.Time < time - 1e-9)
            simulation.Step();
        return simulation.FindGrains(0);
    }

    public static Box[] Boxes(this Simulation simulation, int field = 0) =>
        [.. simulation.BoxesOf(field)!.Boxes.Select(placed => placed.Box)];

    public static GrainState Tracking(this Simulation simulation) => simulation.Tracker(0).State;
}
