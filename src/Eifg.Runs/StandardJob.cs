using Eifg.IO;

namespace Eifg.Runs;

/// <summary>
/// The paper's grain coarsening problem, on which every speed figure is measured. It is not read from the examples,
/// because those may change and old figures must stay comparable.
/// </summary>
internal static class StandardJob
{
    public const double StepSize = 20.0 / 8192;

    public const string Text = """
        [domain]
        upper = [1, 1, 1]
        points = [128, 128, 128]

        [parameters]
        eps = 0.1
        theta = 0.8
        theta_c = 1.6

        [fields.u]
        linear = "eps^2 * lap(u)"
        nonlinear = "theta/2 * log((1 - u)/(1 + u)) + theta_c*u"
        initial = "uniform(-0.9, 0.9)"

        [time]
        end = 20
        steps = 8192

        [integrals]
        energy = "theta/2 * ((1 + u)*log(1 + u) + (1 - u)*log(1 - u)) - theta_c/2 * u^2 - eps^2/2 * u*lap(u)"
        """;

    public static Case Read(params IReadOnlyList<string> overrides) => CaseFile.Parse(Text, "bench", "", overrides);

    /// <summary>The same equation and step on any grid, with more steps than a benchmark can take.</summary>
    public static Problem Endless(
        IReadOnlyList<int> points, Precision precision = Precision.Double, Scheme scheme = Scheme.Eifg2)
    {
        const long Steps = 1L << 30;
        return Read().Problem with
        {
            Domain = new Domain { Points = points, Upper = [.. points.Select(_ => (Formula)1)] },
            Time = new TimeSettings { End = Steps * StepSize, Steps = Steps, Scheme = scheme },
            Solver = new SolverSettings { Precision = precision },
        };
    }
}
