using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The routine that compares one field with its exact solution.</summary>
internal sealed class ErrorPlan
{
    public ErrorPlan(PlanBuilder plan, ModelField field, Expr exact)
    {
        Expr error = plan.Units.Of(field.Value - exact).Plain;
        var evaluation = new ModeEvaluation(plan, [(field.Family, field.Basis, error)], [error]);
        Largest = evaluation.Nodes.Last.Reduce(
            field.Family, ReductionKind.Max, Expr.Call(Op.Abs, evaluation.Nodes.Value(error)));

        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr ofError = evaluation.Receive(modes, isDealiased: false)[0];
        Expr k2 = FourierMultiplier.SquaredWavenumber;
        MeanSquares = [.. new[] { 1, k2, k2 * k2 }.Select(weight => modes.MeanSquare(field, ofError, weight))];
        Routine.Then(evaluation.Nodes.SendState()).Then(evaluation.Nodes.Passes).Then(modes);
    }

    public Routine Routine { get; } = new();

    public Result Largest { get; }

    /// <summary>Σ |k|^2j |ê|², for j = 0, 1 and 2.</summary>
    public Result[] MeanSquares { get; }
}
