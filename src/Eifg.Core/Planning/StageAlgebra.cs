using Eifg.Formulas;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// What fixed and error-controlled steps share: the evaluation of N, and the rows of the tableau as formulas.
/// </summary>
internal sealed class StageAlgebra
{
    private readonly PlanBuilder plan;
    private readonly Multipliers multipliers;
    private readonly ModeEvaluation first, later;
    private readonly Scaled[] terms, noises;

    public StageAlgebra(PlanBuilder plan, Multipliers multipliers)
    {
        (this.plan, this.multipliers) = (plan, multipliers);
        terms = [.. plan.Model.Fields.Select(field => plan.Units.Of(field.Nonlinear))];
        noises = [.. plan.Model.Fields.Select(field => plan.Units.Of(field.Noise))];
        first = Evaluation([.. terms, .. noises]);
        later = plan.Model.HasNoise ? Evaluation(terms) : first;
    }

    /// <summary>
    /// Evaluates N at a stage's value, and at stage 0 draws the noise too. Call its Send with that value, run its
    /// Passes, and then call <see cref="Receive"/>. Without noise, it is the same for every stage.
    /// </summary>
    public NodeEvaluation Nonlinear(int stage = 0) => (stage == 0 ? first : later).Nodes;

    /// <summary>
    /// The slope G of each field: the modes of its N, normalised and dealiased, in the unit that
    /// <see cref="Increment"/> expects. At stage 0, the modes of each field's noise follow them.
    /// </summary>
    public ComplexExpr[] Receive(PassBuilder modes, int stage = 0) => (stage == 0 ? first : later).Receive(modes);

    /// <summary>
    /// The impulse τF of a forcing F that stands for the noise during one step. It moves û by φ1(x) τF, where x is the
    /// real part of z. That has the variance τ φ1(2x) σ²/ΔV of the exact solution, as 2 φ1(2x) = (1 + exp x) φ1(x).
    /// </summary>
    public ComplexExpr Impulse(ModelField field, ComplexExpr noise)
    {
        if (field.Noise.Is(0))
            return ComplexExpr.Zero;
        Expr φ0 = multipliers.AtRealPart(field, Weight.Of(0)), φ1 = multipliers.AtRealPart(field, Weight.Of(1));
        Expr size = noises[field.Index].Factor
            * Expr.Call(Op.Sqrt, plan.Model.Grid.Nodes / plan.Model.Grid.Volume * Expr.StepSize);
        return size * Expr.IfLess(0, φ1, Expr.Call(Op.Sqrt, 0.5 * (1 + φ0) / φ1), 0) * noise;
    }

    /// <summary>What that forcing adds to a row: c φ1(cx) τF.</summary>
    public ComplexExpr Response(ModelField field, TableauRow row, ComplexExpr impulse) =>
        impulse.IsZero ? impulse : row.Node * multipliers.AtRealPart(field, Weight.Of(1, row.Node)) * impulse;

    /// <summary>exp(c z) û + τ Σ a_j G_j, over the slopes known so far.</summary>
    public ComplexExpr Row(ModelField field, TableauRow row, IEnumerable<ComplexExpr> slopes) =>
        multipliers.Of(field, row.Decay) * plan.State(field.Index) + Increment(field, row.Weights, slopes);

    /// <summary>τ Σ weight_j G_j.</summary>
    public ComplexExpr Increment(ModelField field, IEnumerable<Weight> weights, IEnumerable<ComplexExpr> slopes) =>
        weights.Zip(
                slopes,
                (weight, slope) => terms[field.Index].Factor * Expr.StepSize * multipliers.Of(field, weight) * slope)
            .Aggregate((a, b) => a + b);

    /// <summary>
    /// Prepares a step's result for storing: adds a guard that it is finite, and flushes tiny coefficients to zero.
    /// </summary>
    public ComplexExpr GuardAndFlush(PassBuilder modes, ModelField field, ComplexExpr next)
    {
        // Decaying modes would otherwise become denormal numbers, which slow down the later steps of a run.
        double tiny = plan.Model.Precision == Precision.Double ? 1e-290 : 1e-34;
        Expr Flush(Expr part) => Expr.IfLess(Expr.Call(Op.Abs, part), tiny, 0, part);

        next = next.Resolved();
        modes.Guard(field.Family, ErrorCode.Of(FaultKind.Solution, field.Index), next.Re + next.Im);
        return next.Map(Flush);
    }

    // The formulas are each field's N, and then perhaps each field's noise.
    private ModeEvaluation Evaluation(Scaled[] formulas)
    {
        IReadOnlyList<ModelField> fields = plan.Model.Fields;

        // Boxes are refitted from their node values, which a step then leaves ready.
        var evaluation = new ModeEvaluation(
            plan,
            formulas.Select(
                (each, i) => (fields[i % fields.Count].Family, fields[i % fields.Count].Basis, each.Formula)),
            alsoSent: fields.Where(field => field.IsInBoxes).Select(field => field.Leaf));
        for (int i = 0; i < formulas.Length; i++)
            evaluation.Guard(
                i, ErrorCode.Of(i < fields.Count ? FaultKind.NonlinearTerm : FaultKind.Noise, i % fields.Count));
        return evaluation;
    }
}
