using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>One field's mean squares, over the box and all members, in an attempted step.</summary>
/// <param name="Before">The mean square of û, the state before the step.</param>
/// <param name="After">The mean square of the candidate for the next state.</param>
/// <param name="Change">The mean square of the candidate minus û.</param>
/// <param name="Error">The mean square of the embedded error estimate.</param>
/// <param name="LateError">
/// The mean square of the second error estimate, which uses the slope at the end of the step. It is null if the scheme
/// has a stage there.
/// </param>
internal sealed record StepSquares(Result Before, Result After, Result Change, Result Error, Result? LateError = null);

/// <summary>
/// The routines of a step that can be retried, because it starts from û and G_1 and overwrites neither. It ends by
/// computing the next step's G_1 ("first same as last"), so that a result outside the domain of N is found while the
/// step can still be rejected. A slope G_j is the transform of N at stage j.
/// </summary>
internal sealed class AdaptiveStepPlan
{
    private readonly PlanBuilder plan;
    private readonly StageAlgebra algebra;
    private readonly Tableau tableau;

    public AdaptiveStepPlan(PlanBuilder plan, StageAlgebra algebra, Tableau tableau)
    {
        (this.plan, this.algebra, this.tableau) = (plan, algebra, tableau);
        FirstSlope.Then(algebra.Nonlinear().Passes).Then(StoreFirstSlopes());
        for (int stage = 0; stage < tableau.Stages; stage++)
        {
            if (stage > 0)
                Attempt.Then(algebra.Nonlinear().Passes, tableau.NodeOfStage(stage));
            Attempt.Then(Advance(stage), tableau.Rows[stage].Node);
        }
        LastSlope.Then(algebra.Nonlinear().Passes).Then(StoreNextSlopes());
        foreach (ModelField field in plan.Model.Fields)
        {
            Swaps.AddRange(
                (plan.StateArray(field), NextStateArray(field)), (SlopeArray(field, 0), NextSlopeArray(field)));
        }
    }

    /// <summary>Works out G_1, once û has been sent.</summary>
    public Routine FirstSlope { get; } = new();

    /// <summary>Works out a candidate for the next û, and its error.</summary>
    public Routine Attempt { get; } = new();

    /// <summary>
    /// Works out the slope at the candidate, which is the next step's G_1. It runs after an attempt, at the time at
    /// which the step ends.
    /// </summary>
    public Routine LastSlope { get; } = new();

    /// <summary>
    /// The pairs of arrays to swap when a step is accepted, so that the candidate and its slope become û and G_1.
    /// </summary>
    public List<(int First, int Second)> Swaps { get; } = [];

    public List<StepSquares> Squares { get; } = [];

    private PassBuilder Advance(int stage)
    {
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr[]? arrived = stage == 0 ? null : algebra.Receive(modes);
        List<ComplexExpr> next = [];
        foreach (ModelField field in plan.Model.Fields)
        {
            ComplexExpr[] slopes =
            [
                .. Enumerable.Range(0, stage).Select(j => ComplexExpr.Value(SlopeArray(field, j))),
                arrived?[field.Index] ?? ComplexExpr.Value(SlopeArray(field, 0)),
            ];
            ComplexExpr value = algebra.Row(field, tableau.Rows[stage], slopes);
            if (stage == tableau.Stages - 1)
                value = Propose(modes, field, value, algebra.Increment(field, tableau.Error, slopes));
            else if (stage > 0)
                modes.Store(field.Family, SlopeArray(field, stage), slopes[stage]);
            next.Add(value);
        }
        algebra.Nonlinear().Send(modes, field => next[field]);
        return modes;
    }

    private ComplexExpr Propose(PassBuilder modes, ModelField field, ComplexExpr value, ComplexExpr error)
    {
        Result Square(ComplexExpr of) => modes.MeanSquare(field, of);

        ComplexExpr state = plan.State(field.Index), candidate = algebra.GuardAndFlush(modes, field, value);
        modes.Store(field.Family, NextStateArray(field), candidate);
        Squares.Add(new StepSquares(Square(state), Square(candidate), Square(candidate - state), Square(error)));
        return candidate;
    }

    private PassBuilder StoreFirstSlopes()
    {
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr[] slopes = algebra.Receive(modes);
        foreach (ModelField field in plan.Model.Fields)
            modes.Store(field.Family, SlopeArray(field, 0), slopes[field.Index]);
        return modes;
    }

    private PassBuilder StoreNextSlopes()
    {
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr[] slopes = algebra.Receive(modes);
        foreach (ModelField field in plan.Model.Fields)
        {
            modes.Store(field.Family, NextSlopeArray(field), slopes[field.Index]);
            if (tableau.LateError.Count == 0)
                continue;
            ComplexExpr error = algebra.Increment(
                field, tableau.LateError, [ComplexExpr.Value(SlopeArray(field, 0)), slopes[field.Index]]);
            Squares[field.Index] = Squares[field.Index] with { LateError = modes.MeanSquare(field, error) };
        }
        return modes;
    }

    private int SlopeArray(ModelField field, int stage) => plan.StageArray(field, stage);

    // The candidate and its slope reuse the arrays of the inner stages' slopes, which are not needed after the last
    // stage.
    private int NextStateArray(ModelField field) => plan.StageArray(field, 1);

    private int NextSlopeArray(ModelField field) => plan.StageArray(field, 2);
}
