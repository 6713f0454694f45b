using System.Numerics;
using Eifg.Formulas;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>Warns of a stiff N: a fixed step that it makes unstable, or controlled steps that it keeps short.</summary>
internal static class StepCheck
{
    public const string Unstable = "unstable-step";

    // The controller seldom rejects a step that accuracy limits. At the edge of stability it keeps overstepping.
    private const double RejectedShare = 0.04;
    private const int ManySteps = 5000, EnoughSteps = 512;

    // The schemes are stable for real τλ down to -2.785, and to -2. A bounded oscillation settles at the limit itself,
    // so the second has a margin.
    private const double LimitOfFourStages = 2.785, LimitOfTwoStages = 1.8;

    // An instability that matters changes a field by more than this in a step, and rounding by far less.
    private const double LeastChange = 1e-3;

    // Waves grow a little in each step of eifg1 and eifg2, which the linear part usually damps.
    private const double LeastGrowth = 1.02;

    /// <param name="solver">What to check.</param>
    /// <param name="findings">Takes the warning.</param>
    /// <param name="isRough">Whether a spectrum shows that short waves are not damped.</param>
    public static void Run(Solver solver, Findings findings, bool isRough)
    {
        if (solver.Model.Timing.Tolerance is not null)
            CheckRejections(solver, findings);
        else if (solver.Routines.Stability is StabilityPlan plan && !findings.Has(Unstable))
            CheckStability(solver, plan, findings, isRough);
    }

    private static void CheckRejections(Solver solver, Findings findings)
    {
        (Model model, long steps, long rejected) = (solver.Model, solver.Clock.Steps, solver.Stepper.RejectedSteps);
        (double time, double next) = (solver.Clock.Time, solver.Stepper.NextSize);
        ModelField field =
            model.Fields.MaxBy(each => (Derivatives.Order(each.Nonlinear), each.Nonlinear.Has(Varies.Field)))!;

        // Steps are also rejected as they shrink towards a blow-up.
        bool isShrinking = next < 0.1 * (time - model.Start) / steps;
        bool isLong = steps >= EnoughSteps && steps + (model.End - time) / next >= ManySteps;
        if (isLong && !isShrinking && rejected >= RejectedShare * steps && field.Nonlinear.Has(Varies.Field))
        {
            findings.Add(
                "stiff",
                "",
                $"The nonlinear term is stiff: by t = {time:G6}, {rejected} steps were rejected and {steps} taken,",
                $"since stability limits them and not time.tolerance. {Advice(model, field)}");
        }
    }

    private static void CheckStability(Solver solver, StabilityPlan plan, Findings findings, bool isRough)
    {
        (Model model, RoutineRunner runner) = (solver.Model, solver.Runner);
        double step = model.Timing.LongestFixedStep;
        double[] sizes =
            [
            .. model.Fields.Select(field =>
                runner[solver.Measurements.Spectrum(field.Index).MeanSquare] + field.LiftingSize * field.LiftingSize),
        ];
        double[] RelativeChanges(double fraction)
        {
            runner.Run(plan.Routine, new Uniforms(solver.Clock.FormulaTime, step, fraction));
            return [.. sizes.Select((size, i) => runner[plan.Changes[i]] / Math.Max(size, 1e-6 * sizes.Max()))];
        }
        (double Before, double[] After) Try(double fraction)
        {
            solver.Stepper.SendState();
            return (RelativeChanges(fraction).Sum(), RelativeChanges(fraction));
        }

        runner.ThrowIfFaulted(wait: true);
        runner.Tabulate(step);
        ((double start, double[] half), (_, double[] whole)) = (Try(0.5), Try(1));

        // These values are not the run's own, so they may leave the domain of N.
        runner.Workspace.TakeFault(wait: true);

        // |1 + sτλ|² is a parabola in s, whose curvature gives τ|λ|. A mode that grows under L has more room.
        double stiffness = double.IsPositiveInfinity(whole.Sum()) ? 1e6 : Math.Sqrt(
            2 * (whole.Sum() - 2 * half.Sum() + start) / start);
        double limit = (model.Problem.Time.Scheme == Scheme.Eifg3 ? LimitOfFourStages : LimitOfTwoStages)
            * (1 + Math.Exp(step * solver.Routines.FastestGrowth)) / 2;
        bool areWavesGrowing = isRough && stiffness <= limit
            && Growth(
                model.Problem.Time.Scheme, stiffness, half.Sum() / start - 1 - stiffness * stiffness / 4) > LeastGrowth;
        if (!((stiffness > limit || areWavesGrowing) && start > LeastChange * LeastChange))
            return;
        double shorter = step / Math.Min(stiffness, 1e3) / (areWavesGrowing ? 4 : 1);
        ModelField field = model.Fields[Array.IndexOf(whole, whole.Max())];
        findings.Add(
            Unstable,
            field.Name,
            $"The step of {step:G4} is unstable for field '{field.Name}' at t = {solver.Clock.Time:G6},",
            $"so the result is wrong. Take steps of {shorter:G2} or less,",
            $"{(model.HasNoise ? "as noise rules out time.tolerance" : "or set time.tolerance")}.",
            $"{(areWavesGrowing ? "For waves, use eifg3." : Advice(model, field))}");
    }

    // The factor by which a step multiplies a mode, given the size of τλ and its real part. True growth is left out.
    private static double Growth(Scheme scheme, double size, double realPart)
    {
        var w = new Complex(Math.Min(realPart, 0), Math.Sqrt(Math.Max(0, size * size - realPart * realPart)));
        return scheme == Scheme.Eifg3 ? 1 : (1 + w + (scheme == Scheme.Eifg2 ? w * w / 2 : 0)).Magnitude;
    }

    private static string Advice(Model model, ModelField field)
    {
        Field typed = model.Problem.Fields[field.Name];
        string damping = Derivatives.Order(field.Nonlinear) switch
        {
            0 => $"-A*{field.Name}",
            <= 2 => $"A*lap({field.Name})",
            _ => $"-A*lap(lap({field.Name}))",
        };
        string move = typed.Rhs is null ? "move its linear part to `linear`, or " : "";
        string set = typed.Stabilizer is null ? "set" : "change";
        return $"The stiff term is probably \"{Derivatives.StiffestTerm(model, field)}\" in {field.NonlinearKey}. " +
            $"For longer steps, {move}{set} fields.{field.Name}.stabilizer to a term such as {damping}, " +
            "with A near the stiff term's largest coefficient.";
    }
}
