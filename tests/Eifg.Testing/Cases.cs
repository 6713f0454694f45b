using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Testing;

/// <summary>Short ways to state small problems and to run them.</summary>
internal static class Cases
{
    /// <summary>One field u on the unit box, for ten steps up to t = 1.</summary>
    public static Problem Of(int[] points, string initial, string linear = "0", string nonlinear = "0") =>
        Of(points, new Field { Initial = initial, Linear = linear, Nonlinear = nonlinear });

    public static Problem Of(int[] points, Field u) => new()
    {
        Domain = new Domain { Points = points, Upper = [.. points.Select(_ => (Formula)1)] },
        Fields = { ["u"] = u },
        Time = new TimeSettings { End = 1, Steps = 10 },
    };

    /// <summary>Allen-Cahn with a Flory-Huggins potential, from noise.</summary>
    public static Problem Coarsening(params int[] points) =>
        Of(points, "uniform(-0.9, 0.9)", "0.01*lap(u)", "0.4*log((1 - u)/(1 + u)) + 1.6*u") with
        {
            Time = new TimeSettings { End = 1, Steps = 20 },
            Integrals =
                new() { ["energy"] = "0.4*((1 + u)*log(1 + u) + (1 - u)*log(1 - u)) - 0.8*u^2 - 0.005*u*lap(u)" },
        };

    public static Problem In(this Problem problem, Precision precision) =>
        problem with { Solver = problem.Solver with { Precision = precision } };

    /// <summary>The same problem with derived fields f0, f1 and so on.</summary>
    public static Problem Deriving(this Problem problem, params string[] formulas) => problem with
    {
        Output = problem.Output with
        {
            Fields = new(formulas.Select((formula, i) => KeyValuePair.Create($"f{i}", (Formula)formula))),
        },
    };

    /// <summary>The largest difference between a field of one or two axes and a function of x and y.</summary>
    public static double GapTo(this Simulation simulation, string field, Func<double, double, double> exact)
    {
        Grid grid = simulation.Model.Grid;
        double At(int[] node, int axis) => axis < node.Length ? grid.Axes[axis].Position(node[axis]) : 0;
        return LargestGap(
            simulation.ReadField(field),
            [.. FanChen.Nodes([.. grid.Points]).Select(node => exact(At(node, 0), At(node, 1)))]);
    }

    /// <summary>A simulation that has run to its end.</summary>
    public static Simulation Finished(this Problem problem, Backend backend)
    {
        var simulation = new Simulation(problem, backend);
        simulation.Run();
        return simulation;
    }

    public static double[] Final(this Problem problem, Backend backend, string field = "u")
    {
        using Simulation simulation = problem.Finished(backend);
        return simulation.ReadField(field).ToArray();
    }

    /// <summary>A new simulation from another's state, as a checkpoint carries it.</summary>
    public static Simulation ContinuedOn(this Simulation simulation, Backend backend, Model? model = null)
    {
        SimulationState saved = simulation.Save();
        return new(new SimulationPlan(model ?? simulation.Model, saved: saved), backend, saved, simulation.ReadModes);
    }

    /// <summary>Steps to the end, and counts what the steps allocate that no check of the run follows.</summary>
    public static long BytesAllocatedBetweenChecks(this Simulation simulation)
    {
        long allocated = 0;
        while (!simulation.IsFinished)
        {
            long before = GC.GetAllocatedBytesForCurrentThread();
            simulation.Step();
            if (!simulation.IsFinished && !Checks.RunChecks.IsLookDue(simulation.Steps))
                allocated += GC.GetAllocatedBytesForCurrentThread() - before;
        }
        return allocated;
    }

    public static Grid UnitBox(params int[] points) =>
        Grid.Periodic(points, new double[points.Length], [.. points.Select(_ => 1.0)]);

    /// <summary>How a grid of so many points is stored.</summary>
    public static GlobalShape Shape(params int[] points) => UnitBox(points).Shape;

    public static double[] Modes(this Simulation simulation, int field = 0, int member = 0)
    {
        GlobalShape shape = simulation.Model.Grid.Shape;
        double[] modes = new double[2 * shape.Modes];
        simulation.ReadModes(field, member, 0, modes);
        return modes;
    }

    /// <summary>NaN if any difference is.</summary>
    public static double LargestGap(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Assert.That(a.Length, Is.EqualTo(b.Length));
        double largest = 0;
        for (int i = 0; i < a.Length; i++)
            largest = Math.Max(largest, Math.Abs(a[i] - b[i]));
        return largest;
    }
}
