using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Schemes;

namespace Eifg.Planning;

/// <summary>
/// The routines that step and measure one model. Planning them allocates no array of the grid's size.
/// </summary>
internal sealed class SolverPlan
{
    /// <param name="plan">
    /// Collects the arrays and passes. The caller may add more to it before building the plan.
    /// </param>
    public SolverPlan(PlanBuilder plan)
    {
        Model model = plan.Model;
        Limits.RequireSomeMachine(model);
        Model = model;
        Tableau = Tableau.Of(model.Problem.Time.Scheme, model.Timing.C2);
        Multipliers = new Multipliers(plan, Tableau);
        StateArrays = [.. model.Fields.Select(plan.StateArray)];

        var algebra = new StageAlgebra(plan, Multipliers);
        SendState.Then(algebra.Nonlinear().SendState());
        if (model.Timing.Tolerance is null)
            Fixed = new FixedStepPlan(plan, algebra, Tableau);
        else
            Adaptive = new AdaptiveStepPlan(plan, algebra, Tableau);
        Refits = model.Fields.Where(field => field.IsInBoxes)
            .ToDictionary(field => field.Index, field => new RefitPlan(plan, field, algebra.Nonlinear()));
        Initial = new InitialPlan(plan);
        Diagnostics = new DiagnosticsPlan(plan);
        Errors = model.Fields.Where(field => field.Exact is not null)
            .ToDictionary(field => field.Index, field => new ErrorPlan(plan, field, field.Exact!));
        Spectra = [.. model.Fields.Select(field => new SpectrumPlan(plan, field))];
        if (Fixed is not null && model.Fields.Any(field => field.Nonlinear.Has(Varies.Field)))
            Stability = new StabilityPlan(plan, algebra);
        (Jumps, Units) = (JumpPlan.ForModel(plan), plan.Units);
        Deliveries = model.Outputs.Where(output => !output.IsLabels)
            .ToDictionary(output => output.Name, output => DeliveryPlan.Of(plan, output));
        StoreSeries = PlanStoring(
            plan,
            [.. model.Fields.Where(field => !field.Series.Equals(field.Leaf))],
            field => plan.Units.Of(field.Series).Plain);
        Surveys = plan.Surveys;
        LoadArrays = PlanLoading(plan);
        FastestGrowth = Multipliers.FastestGrowth();

        // Boxes have complex modes even on a packed grid.
        if (FastestGrowth > 0 && (!model.Grid.IsPacked || Refits.Count > 0))
            HermitianProjection = PlanStoring(plan, model.Fields, field => field.Leaf);
    }

    public Model Model { get; }

    public Tableau Tableau { get; }

    public Multipliers Multipliers { get; }

    /// <summary>The array that holds each field's û between steps.</summary>
    public int[] StateArrays { get; }

    /// <summary>Sends û to the first stage, where <see cref="Routine.SendsState"/> has not done so.</summary>
    public Routine SendState { get; } = new() { SendsState = true };

    public FixedStepPlan? Fixed { get; }

    public AdaptiveStepPlan? Adaptive { get; }

    /// <summary>For each family that is kept in boxes, by index.</summary>
    public Dictionary<int, RefitPlan> Refits { get; }

    public InitialPlan Initial { get; }

    public DiagnosticsPlan Diagnostics { get; }

    /// <summary>The error measurement of each field that has an exact solution, by field index.</summary>
    public Dictionary<int, ErrorPlan> Errors { get; }

    /// <summary>For each field.</summary>
    public SpectrumPlan[] Spectra { get; }

    /// <summary>
    /// Null if no step can be unstable, because its error is controlled or N does not use the fields.
    /// </summary>
    public StabilityPlan? Stability { get; }

    public JumpPlan[] Jumps { get; }

    public Units Units { get; }

    /// <summary>By name, for each output that is not labels.</summary>
    public Dictionary<string, Routine> Deliveries { get; }

    /// <summary>
    /// Overwrites each state with its <see cref="ModelField.Series"/>, for the host to read once the run is over.
    /// </summary>
    public Routine StoreSeries { get; }

    /// <inheritdoc cref="PlanBuilder.Surveys"/>
    public ArraySurvey[] Surveys { get; }

    /// <summary>Fills the constant arrays. Its source numbers are those of the problem's arrays.</summary>
    public Routine LoadArrays { get; }

    /// <summary>The largest growth rate of any mode under any field's linear part; 0 if no mode grows.</summary>
    public double FastestGrowth { get; }

    /// <summary>
    /// Restores the Hermitian symmetry û(-k) = conj û(k), by transforming the state to the nodes and back. For some k,
    /// both k and -k are stored, and rounding errors break their symmetry. The asymmetric part does not affect the real
    /// node values, so N cannot damp it, and it grows without bound where L is unstable. This is null if no mode grows
    /// under L, or if all modes are real. It also restores mirrored boxes, which lose their symmetry likewise.
    /// </summary>
    public Routine? HermitianProjection { get; }

    /// <summary>What a backend is asked for: these routines, and any that the builder has gained since.</summary>
    public Plan Build(PlanBuilder plan)
    {
        Routine[] step = Adaptive is null ? [Fixed!.Step] : [Adaptive.Attempt, Adaptive.LastSlope];
        return plan.Build(Multipliers.Tables) with
        {
            StepPasses = [.. step.SelectMany(routine => routine.Passes, (_, each) => each.Pass.Pass).Distinct()],
            Swaps = Adaptive?.Swaps ?? [],
        };
    }

    private static Routine PlanLoading(PlanBuilder plan)
    {
        var nodes = new PassBuilder(plan, Space.Nodes);
        for (int array = 0; array < plan.Model.Arrays.Count; array++)
        {
            if (plan.IsUsed(Role.Constant, array))
                nodes.Supply(plan.ConstantArray(array), array);
        }

        return new Routine().Then(nodes);
    }

    private static Routine PlanStoring(
        PlanBuilder plan, IReadOnlyList<ModelField> fields, Func<ModelField, Expr> stateOf)
    {
        var evaluation = new ModeEvaluation(plan, fields.Select(field => (field.Family, field.Basis, stateOf(field))));
        var modes = new PassBuilder(plan, Space.Modes);
        foreach ((ModelField field, ComplexExpr value) in fields.Zip(evaluation.Receive(modes)))
            modes.Store(field.Family, plan.StateArray(field), value);
        return new Routine().Then(evaluation.Nodes.SendState()).Then(evaluation.Nodes.Passes).Then(modes);
    }
}
