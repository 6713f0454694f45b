using Eifg.IO;

namespace Eifg.Testing.Validation;

/// <summary>
/// A problem from the literature, with values from a separate solver, and a relative tolerance for them.
/// </summary>
internal sealed record StandardProblem(
    string Name, double Tolerance, (string What, double Reference)[] Values, Func<Backend, double[]> Solve)
{
    /// <summary>An example whose energy is known at some whole times.</summary>
    public static StandardProblem OfEnergies(
        string name, string example, double tolerance, (int Time, double Energy)[] known, params string[] settings) =>
        new(name, tolerance, [.. known.Select(at => ($"F({at.Time})", at.Energy))], backend =>
        {
            using var simulation = new Simulation(
                new Experiments(backend).Example(example, [.. settings, "output.diagnostics_every=1"]), backend);
            List<double> energies = [];
            simulation.Run(row => energies.Add(row.Integrals["energy"]));
            return [.. known.Select(at => energies[at.Time])];
        });
}

internal static class StandardProblems
{
    public static IReadOnlyList<StandardProblem> All { get; } =
    [
        new("KdV, 250 steps", 1e-4, [("u at node 171", 27.130307), ("max u", 1874.331945)], Kdv),
        new(
            "Kuramoto-Sivashinsky, t = 30",
            1e-6,
            [("u(0)", 0.31119860), ("u(4π)", 0.54004033), ("∫u²", 24.945727)],
            KuramotoSivashinsky),
        StandardProblem.OfEnergies(
            "PFHub 2a",
            "ostwald-ripening",
            1e-4,
            [(0, 9152.677), (1, 3494.925), (5, 2713.583), (10, 1997.064)],
            "time.end=10"),
        new("PFHub 4a", 1e-4, [("elastic energy", 3.1839)], Precipitate),
    ];

    private static double[] Kdv(Backend backend)
    {
        double[] u = CaseFile.Load(Repository.PathOf("tests/cases/kdv.toml")).Final(backend);
        return [u[171], u.Max()];
    }

    private static double[] KuramotoSivashinsky(Backend backend)
    {
        using var simulation =
            new Simulation(new Experiments(backend).Example("kuramoto-sivashinsky", "time.end=30"), backend);
        simulation.Run();
        return [simulation.ReadField("u")[0], simulation.ReadField("u")[32], simulation.Measure().Integrals["square"]];
    }

    // The reference value is that of 256² nodes. On finer grids the energy tends to 3.18426.
    private static double[] Precipitate(Backend backend)
    {
        using var simulation = new Simulation(
            new Experiments(backend).Example(
                "elastic-precipitate",
                "domain.lower=-200,-200",
                "domain.upper=200,200",
                "domain.points=256,256",
                "parameters.e0=0.005",
                "fields.eta.initial=0.0065 + 0.9935*(1 - tanh((sqrt(x^2 + y^2) - 20)/1.7))/2"),
            backend);
        return [simulation.Measure().Integrals["elastic"]];
    }
}
