using System.Numerics;
using System.Runtime.InteropServices;
using Eifg.Problems;

namespace Eifg.Convergence;

/// <summary>The norms of the difference between two runs' values of a field, taken on the finer grid.</summary>
internal static class Difference
{
    // The difference is loaded into a simulation as a field whose exact solution is 0, so that the same code computes
    // its norms as for any other error.
    public static ErrorNorms Between(FourierSeries fine, FourierSeries coarse, Backend backend, Precision precision)
    {
        var model = Model.Compile(new Problem
        {
            Domain = new Domain
            {
                Points = fine.Grid.Points,
                Upper = [.. fine.Grid.Lengths.Select(length => (Formula)length)],
                Boundary =
                [
                    .. fine.Grid.Axes.Select((basis, axis) => !basis.HasWalls ? Boundary.Periodic
                        : fine.Basis.HasAxis(axis) ? Boundary.Fixed
                        : Boundary.NoFlux),
                ],
            },
            Fields = { ["difference"] = new Field { Exact = 0 } },
            Time = new TimeSettings { End = 1, Steps = 1, Scheme = Scheme.Eifg1 },
            Solver = new SolverSettings { Precision = precision },
        });
        using var holder = new Simulation(
            new SimulationPlan(model),
            backend,
            restore: null,
            (_, _, firstLine, modes) => fine.Subtract(coarse, firstLine, MemoryMarshal.Cast<double, Complex>(modes)));
        return holder.MeasureErrors().Values.Single();
    }
}
