using Eifg.Formulas;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>
/// Warns of a grid that is too coarse, from the tail of a field's spectrum: the share of ∫|∇u|² that is in the top
/// third of the wave numbers.
/// </summary>
internal static class ResolutionCheck
{
    public const string Kind = "under-resolved";

    // A tanh boundary has the first share when it is about 2.2 nodes wide, and the grid pins it below about 2.
    private const double LargestShare = 0.015, SoundShare = 0.001;

    // A rough start is no fault while its tail halves within this part of the time span.
    private const double Patience = 0.25;

    // A trial of fewer steps gives a rough start no time to smooth out.
    private const int FewestSteps = 16;

    public static bool IsTooCoarse(Solver solver, ModelField field, ref FieldHistory history)
    {
        (Model model, RoutineRunner runner, double time) = (solver.Model, solver.Runner, solver.Clock.Time);

        // White noise is as strong in the shortest waves as in the longest, on any grid.
        if (model.HasNoise)
            return false;
        SpectrumPlan spectrum = solver.Measurements.Spectrum(field.Index);
        double tail = 0, gradient = runner[spectrum.Gradient];
        foreach (Result ofAxis in spectrum.Tails.Values)
            tail += runner[ofAxis];
        double noise = Math.Max(100 * PrecisionCheck.Epsilon(model), Math.Max(1e-9, 10 * model.Timing.Tolerance ?? 0));
        double floor = noise * noise * (runner[spectrum.MeanSquare] + field.LiftingSize * field.LiftingSize);
        if (!(tail > LargestShare * gradient && tail > floor && double.IsFinite(tail)))
        {
            history = history with { WasResolved = history.WasResolved || LargestShare * gradient > floor, Tail = 0 };
            return false;
        }

        if (history.Tail == 0 || tail < history.Tail / 2)
            history = history with { Tail = tail, TailTime = time };
        bool persists = solver.Clock.Steps >= FewestSteps && time - history.TailTime >= Patience * model.Timing.Span;

        // Without derivatives, each node is on its own. A linear equation with constant coefficients is solved exactly.
        return (history.WasResolved || persists) && !field.Nonlinear.Is(0) && Derivatives.AxesOf(model, field).Any();
    }

    /// <summary>Words the warning, from the results that <see cref="IsTooCoarse"/> has left.</summary>
    public static void Warn(Solver solver, ModelField field, Findings findings)
    {
        (SpectrumPlan spectrum, RoutineRunner runner) = (solver.Routines.Spectra[field.Index], solver.Runner);
        double tail = spectrum.Tails.Values.Sum(ofAxis => runner[ofAxis]), share = tail / runner[spectrum.Gradient];

        // The spectrum of a smooth field falls exponentially.
        double factor = Math.Clamp(Math.Log(SoundShare) / Math.Log(Math.Min(share, 0.5)), 1.5, 4);
        bool IsCoarse(int axis) => spectrum.Tails.TryGetValue(axis, out Result ofAxis) && runner[ofAxis] > tail / 10;
        IEnumerable<long> points =
            solver.Model.Grid.Points.Select((now, axis) => IsCoarse(axis) ? RoundUp(factor * now) : now);
        string sawtooth = HasTwoFirstDerivatives(field.Nonlinear)
            ? " If it is a sawtooth from node to node, more points will not help: dx(D*dx(u)) does not damp one. " +
                "Write div(D*grad(u)), which does."
            : "";
        findings.Add(
            Kind,
            field.Name,
            $"The grid is too coarse for field '{field.Name}' at t = {solver.Clock.Time:G6}:",
            $"{100 * share:0.#}% of its squared gradient is in the top third of the wave numbers.",
            $"Try domain.points = [{string.Join(", ", points)}], or widen its features.{sawtooth}");
    }

    // To 2, 2.5, 3 or 3.5 times a power of two, which transform fast.
    private static long RoundUp(double points)
    {
        double unit = Math.Max(1, Math.ScaleB(1, Math.ILogB(points) - 2));
        return (long)(Math.Ceiling(points / unit) * unit);
    }

    private static bool HasTwoFirstDerivatives(Expr formula)
    {
        static bool IsFirst(Expr node) =>
            node.Op == Op.Fourier && node.Operator!.PowerOfI == 1 && node.Has(Varies.Field);
        List<Expr> nodes = formula.BottomUp();
        return nodes.Any(node => IsFirst(node) && node.Args[0].BottomUp().Any(IsFirst))
            && !nodes.Any(node => FourierMultiplier.Nyquist.Equals(node.Operator));
    }
}
