namespace Eifg.Testing.Validation;

/// <summary>PFHub's benchmarks with walls, and problems that show how fast the error falls between walls.</summary>
internal static class WallProblems
{
    public static IReadOnlyList<StandardProblem> Standard { get; } =
    [
        StandardProblem.OfEnergies(
            "PFHub 1b",
            "spinodal-walls",
            1e-3,
            [
                (0, 319.0431), (1, 318.8378), (5, 317.0186), (10, 304.1215), (20, 209.427), (50, 166.686),
                (100, 129.883),
            ]),
        new(
            "PFHub 3 on 64²",
            1e-3,
            [("area(30)", 331.12), ("tip(30)", 21.296), ("area(60)", 538.37), ("tip(60)", 28.219)],
            backend => [.. Dendrite(backend, side: 64, points: 86, every: 30, end: 60).SelectMany(at => at)]),
        StandardProblem.OfEnergies(
            "PFHub 6a",
            "electrochemistry",
            3e-3,
            [(0, 183.069), (2, 180.526), (10, 154.966), (20, 145.921), (100, 130.386)]),
        new("PFHub 7a", 1e-2, [("L2 error", 1.04e-6)], backend => [InterfaceError(backend, points: 256)]),
    ];

    /// <summary>Exact solutions on [0, 1], with the order that their mirror images' smoothness predicts.</summary>
    public static IReadOnlyList<(string What, Field Field, double Order)> Orders { get; } =
    [
        ("No flux, and u‴ is not 0 at the walls", Diffusion(Boundary.NoFlux, "x^2*(1 - x)^2*(1 + x)"), 2),
        ("Fixed, and u″ is not 0 at the walls", Diffusion(Boundary.Fixed, "exp(x)"), 2),
        ("Fixed, and u″ is 0 there but u⁗ is not", Diffusion(Boundary.Fixed, "x^3*(1 - x)^3"), 4),
        ("No flux, and the mirror image is smooth", Diffusion(Boundary.NoFlux, "1/(1.2 + cos(pi*x))"), double.NaN),
    ];

    /// <summary>The L2 error of one of those, after it has had time to settle.</summary>
    public static double ErrorOf(Field field, int points, Backend backend)
    {
        using Simulation simulation = Cases.Of([points], field).Between([.. field.Boundary!]).Finished(backend);
        return simulation.MeasureErrors()["u"].L2;
    }

    public static double InterfaceError(Backend backend, int points)
    {
        using var simulation = new Simulation(
            new Experiments(backend).Example("wavy-interface", $"domain.points={points},{points / 2}"), backend);
        simulation.Run();
        return simulation.MeasureErrors()["eta"].L2;
    }

    /// <summary>The solid's area and the place of its tip, at each multiple of a time.</summary>
    public static List<double[]> Dendrite(
        Backend backend, int side, int points, int every, int end, double step = 0.25)
    {
        Problem problem = new Experiments(backend).Example(
            "dendrite",
            $"domain.upper={side},{side}",
            $"domain.points={points},{points}",
            $"time.end={end}",
            FormattableString.Invariant($"time.dt={step}"),
            $"output.diagnostics_every={every}");
        using var simulation = new Simulation(problem, backend);
        List<double[]> rows = [];
        simulation.Run(
            row => rows.Add([row.Integrals["area"], side * Tip(simulation.ReadField("phi").ToArray(), points)]));
        return rows[1..];
    }

    // Where the cosine series of φ is 0 on the wall y = 0, as a fraction of the side.
    private static double Tip(double[] phi, int n)
    {
        double Weight(int node, double place) => Enumerable.Range(0, n).Sum(
            m => (m == 0 ? 1.0 : 2.0) / n * Math.Cos(Math.PI * m * (node + 0.5) / n) * Math.Cos(Math.PI * m * place));
        double[] Weights(double place) => [.. Enumerable.Range(0, n).Select(node => Weight(node, place))];
        static double Dot(double[] a, double[] b) => a.Zip(b, (first, second) => first * second).Sum();
        double[] atWall = Weights(0), line = [.. phi.Chunk(n).Select(column => Dot(column, atWall))];
        int liquid = Array.FindIndex(line, value => value < 0);
        (double low, double high) = ((liquid - 0.5) / n, (liquid + 0.5) / n);
        for (int halving = 0; halving < 16; halving++)
        {
            double middle = (low + high) / 2;
            (low, high) = Dot(line, Weights(middle)) > 0 ? (middle, high) : (low, middle);
        }
        return low;
    }

    // The solution is steady, so the steps add no error of their own.
    private static Field Diffusion(Boundary boundary, string exact) => new()
    {
        Rhs = "lap(u) - u",
        Boundary = [boundary],
        WallValue = boundary == Boundary.Fixed ? new Formula(exact) : null,
        Exact = exact,
        Manufactured = true,
    };
}
