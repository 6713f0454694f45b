using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// The routine that measures the change δ of an exponential Euler step with N taken at the value that was sent. It
/// sends û + sδ, where s is the selector, and stores nothing. So a second run shows how fast N changes: for N = λu,
/// the second δ is 1 + sτλ times the first.
/// </summary>
internal sealed class StabilityPlan
{
    public StabilityPlan(PlanBuilder plan, StageAlgebra algebra)
    {
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr[] slopes = algebra.Receive(modes);
        var euler = new TableauRow(1, Weight.Of(1));
        ComplexExpr ChangeOf(ModelField field) =>
            algebra.Row(field, euler, [slopes[field.Index]]) - plan.State(field.Index);

        Changes = [.. plan.Model.Fields.Select(field => modes.MeanSquare(field, ChangeOf(field)))];
        algebra.Nonlinear().Send(
            modes, field => plan.State(field) + Expr.Selector * ChangeOf(plan.Model.Fields[field]));
        Routine.Then(algebra.Nonlinear().Passes).Then(modes);
    }

    public Routine Routine { get; } = new();

    /// <summary>The mean square of each field's δ.</summary>
    public Result[] Changes { get; }
}
