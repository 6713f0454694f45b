using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// The routine of a step that is never retried, planned to use the fewest arrays. The early stages store û and the
/// slopes. Once those would outnumber the tableau's remaining rows, the stages store each remaining row's partial sum
/// instead. The partial sum of the last row overwrites û.
/// </summary>
internal sealed class FixedStepPlan
{
    private readonly PlanBuilder plan;
    private readonly StageAlgebra algebra;
    private readonly Tableau tableau;

    public FixedStepPlan(PlanBuilder plan, StageAlgebra algebra, Tableau tableau)
    {
        (this.plan, this.algebra, this.tableau) = (plan, algebra, tableau);
        for (int stage = 0; stage < tableau.Stages; stage++)
        {
            var modes = new PassBuilder(plan, Space.Modes);
            ComplexExpr[] arrived = algebra.Receive(modes, stage);
            ComplexExpr[] next = [.. plan.Model.Fields.Select(field => Advance(modes, field, stage, arrived))];
            algebra.Nonlinear((stage + 1) % tableau.Stages).Send(modes, field => next[field]);
            Step.Then(
                algebra.Nonlinear(stage).Passes, tableau.NodeOfStage(stage)).Then(modes, tableau.Rows[stage].Node);
        }
    }

    /// <summary>Takes a step, once û has been sent.</summary>
    public Routine Step { get; } = new() { SendsState = true };

    private int LastRow => tableau.Stages - 1;

    // Gives the next stage value, and stores what later rows need.
    private ComplexExpr Advance(PassBuilder modes, ModelField field, int stage, ComplexExpr[] arrived)
    {
        ComplexExpr slope = arrived[field.Index];
        ComplexExpr Impulse() => stage == 0 ? algebra.Impulse(field, arrived[plan.Model.Fields.Count + field.Index])
            : field.Noise.Is(0) ? ComplexExpr.Zero
            : ComplexExpr.Value(ImpulseArray(field));
        ComplexExpr SoFar(int row) => stage > 0 && KeepsSums(stage - 1)
            ? ComplexExpr.Value(SumArray(field, row))
                + algebra.Increment(field, [tableau.Rows[row].Weights[stage]], [slope])
            : algebra.Row(
                field,
                tableau.Rows[row],
                [.. Enumerable.Range(0, stage).Select(j => ComplexExpr.Value(plan.StageArray(field, j))), slope])
                + algebra.Response(field, tableau.Rows[row], Impulse());

        if (stage == LastRow)
        {
            ComplexExpr result = algebra.GuardAndFlush(modes, field, SoFar(LastRow));
            modes.Store(field.Family, plan.StateArray(field), result);
            return result;
        }
        if (KeepsSums(stage))
        {
            for (int row = stage + 1; row <= LastRow; row++)
                modes.Store(field.Family, SumArray(field, row), SoFar(row));
        }
        else
        {
            modes.Store(field.Family, plan.StageArray(field, stage), slope);
            if (stage == 0 && !field.Noise.Is(0))
                modes.Store(field.Family, ImpulseArray(field), Impulse());
        }
        return SoFar(stage);
    }

    private bool KeepsSums(int stage) => LastRow - stage < stage + 2;

    private int ImpulseArray(ModelField field) => plan.StageArray(field, LastRow);

    private int SumArray(ModelField field, int row) =>
        row == LastRow ? plan.StateArray(field) : plan.StageArray(field, LastRow - row - 1);
}
