using Eifg.Formulas;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>
/// Warns of formulas that jump across a face of the box, along an axis where they are differentiated.
/// </summary>
internal static class JumpCheck
{
    public const string Kind = "not-periodic";

    /// <summary>Checks the exact solutions and the initial states, which the host can judge alone.</summary>
    public static void AtStart(Model model, Findings findings)
    {
        var periodicity = new Periodicity(model.Grid, model.Timing);
        foreach (ModelField field in model.Fields)
        {
            foreach ((Expr operand, int axis) in periodicity.Suspects(field.Initial))
            {
                if (Periodicity.IsExplicit(operand))
                    Judge($"fields.{field.Name}.initial", axis, periodicity.Jump(operand, axis), model.Start, findings);
            }
            if (field.Exact is null)
                continue;
            string key = $"fields.{field.Name}.exact";
            Expr exact = Calculus.ApplyOperators(field.Exact);
            if (!Periodicity.IsExplicit(exact))
                continue;
            WallCheck.OfExact(model, field, exact, periodicity, findings);
            foreach (
                int axis in Derivatives.AxesOf(model, field).Where(
                    axis => periodicity.Jump(exact, axis) > Periodicity.Noticeable))
            {
                findings.Add(
                    Kind,
                    key,
                    $"{key} jumps across the faces along {"xyz"[axis]},",
                    $"so it cannot solve an equation on this periodic box.",
                    $"Fit the box to its period, or make the box large enough for it to die away.");
            }
        }
    }

    public static void Run(Solver solver, Findings findings)
    {
        RoutineRunner runner = solver.Runner;
        foreach (JumpPlan plan in solver.Routines.Jumps.Where(plan => !findings.Has(Kind, plan.Key)))
        {
            runner.Run(plan.Routine, new Uniforms(solver.Clock.FormulaTime));
            double jump = runner[plan.Jump] / Math.Max(runner[plan.Most] - runner[plan.Least], runner[plan.Jump]);
            Judge(plan.Key, plan.Axis, jump, solver.Clock.Time, findings);
        }
    }

    private static void Judge(string key, int axis, double jump, double time, Findings findings)
    {
        if (jump > Periodicity.Noticeable)
        {
            findings.Add(
                Kind,
                key,
                $"At t = {time:G6}, {key} differentiates along {"xyz"[axis]} a formula that jumps",
                $"across the box's faces by {100 * jump:0.#}% of its range.",
                $"The box is periodic, so the jump makes ripples everywhere.",
                $"Make the formula periodic, enlarge the box, or expand the derivative: dx(x*c) is c + x*dx(c).");
        }
    }
}
