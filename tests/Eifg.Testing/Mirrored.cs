using Eifg.Cpu;

namespace Eifg.Testing;

/// <summary>Compares a run between walls with the periodic run on the box and its mirror images.</summary>
internal static class Mirrored
{
    /// <param name="shape">For each axis, its points and then N, F or P for its boundary, as in "12N 9P".</param>
    /// <param name="backend">Solves the problem with walls. The CPU solves the other, in double.</param>
    /// <param name="solver">The settings of the former.</param>
    /// <returns>The largest difference, in the field or relatively in its integrals.</returns>
    public static double Gap(string shape, Backend backend, SolverSettings solver)
    {
        (int[] points, Boundary[] boundaries) = Parse(shape);
        string initial = string.Join('*', boundaries.Select((boundary, axis) => Wave(boundary, axis)));
        Problem walled = new()
        {
            Domain =
                new Domain { Points = points, Upper = [.. points.Select(_ => (Formula)"pi")], Boundary = boundaries },
            Fields =
            {
                ["u"] = new Field
                {
                    Rhs =
                        "lap(u)/10 + u - u^3 + u*dot(grad(u), grad(u))/100 + div(u^2*grad(u))/1e3 - fraclap(u, 0.7)/10",
                    Initial = initial,
                },
            },
            Integrals = { ["energy"] = "dot(grad(u), grad(u)) + u^4" },
            Time = new TimeSettings { End = 0.1 / Math.Max(1, Math.Pow(points.Max() / 40.0, 2)), Steps = 4 },
            Solver = solver,
        };
        int[] copies = [.. boundaries.Select(boundary => boundary == Boundary.Periodic ? 1 : 2)];
        double[] lower = [.. points.Zip(copies, (count, times) => (times - 1) * Math.PI / (2 * count))];
        int[] doubled = [.. points.Zip(copies, (count, times) => count * times)];
        Problem periodic = walled.In(Precision.Double) with
        {
            Domain = new Domain
            {
                Points = doubled,
                Lower = [.. lower.Select(end => (Formula)end)],
                Upper = [.. lower.Zip(copies, (end, times) => (Formula)(end + times * Math.PI))],
            },
        };
        using Simulation ours = new(walled, backend), reference = new(periodic, new CpuBackend());
        ours.Run();
        reference.Run();

        double[] whole = reference.ReadField("u").ToArray();
        double[] corner =
        [
            .. FanChen.Nodes(points)
                .Select(node => whole[node.Zip(doubled).Aggregate(0, (index, at) => index * at.Second + at.First)]),
        ];
        double ratio = ours.Measure().Integrals["energy"] * copies.Aggregate((a, b) => a * b)
            / reference.Measure().Integrals["energy"];
        return Math.Max(Cases.LargestGap(ours.ReadField("u"), corner), Math.Abs(ratio - 1));
    }

    private static (int[] Points, Boundary[] Boundaries) Parse(string shape) => (
        [.. shape.Split(' ').Select(axis => int.Parse(axis[..^1], System.Globalization.CultureInfo.InvariantCulture))],
        [.. shape.Split(' ').Select(axis => (Boundary)"PNF".IndexOf(axis[^1], StringComparison.Ordinal))]);

    private static string Wave(Boundary boundary, int axis) => (boundary switch
    {
        Boundary.NoFlux => $"(cos({axis + 1}*#) + 0.3*cos(2*#) + 0.2)",
        Boundary.Fixed => $"(sin({axis + 1}*#) + 0.3*sin(2*#))",
        _ => "(sin(2*# + 1) + 0.4)",
    }).Replace('#', "xyz"[axis]);
}
