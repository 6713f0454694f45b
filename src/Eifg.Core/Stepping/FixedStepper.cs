using Eifg.Formulas;
using Eifg.Planning;

namespace Eifg.Stepping;

/// <summary>
/// Takes steps of a fixed size. It does not wait for a device to finish each step, so a fault may be reported a few
/// steps late.
/// </summary>
internal sealed class FixedStepper(SolverPlan plan, FixedStepPlan routines, RoutineRunner runner, Clock clock)
    : Stepper(plan, runner, clock)
{
    public override double NextSize => Plan.Model.Timing.StepSize!.Value;

    protected override TimeStep TakeStep()
    {
        TimeStep step = Clock.Regular(NextSize);
        var uniforms = new Uniforms(Clock.FormulaTime, step.Size, Steps: Clock.Steps);
        Runner.Tabulate(step.Size);
        SendState();
        Runner.Run(routines.Step, uniforms);
        Runner.ThrowIfFaulted(wait: false);
        return step;
    }
}
