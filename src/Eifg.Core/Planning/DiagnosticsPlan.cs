using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The routine that finds each field's range and mean, and the integrals.</summary>
internal sealed class DiagnosticsPlan
{
    /// <param name="plan">Collects the arrays and passes.</param>
    /// <param name="alsoAtNodes">Adds other work to the pass that has every field at the nodes.</param>
    public DiagnosticsPlan(PlanBuilder plan, Action<NodeEvaluation>? alsoAtNodes = null)
    {
        Model model = plan.Model;
        Scaled[] scaled = [.. model.Integrals.Select(integral => plan.Units.Of(integral.Integrand))];
        QuadraticForm[] integrands = [.. scaled.Select(integrand => QuadraticForm.Of(integrand.Formula, model))];
        Expr[] values = [.. model.Fields.Select(field => plan.Units.Plain(field.Value))];
        var evaluation = new NodeEvaluation(plan, [.. values, .. integrands.Select(form => form.Remainder)]);
        PassBuilder modes = evaluation.SendState(), nodes = evaluation.Last;

        Result Reduce(ReductionKind kind, Expr formula) =>
            nodes.Reduce(formula.Family, kind, evaluation.Value(formula));
        ComplexExpr ModesOf(Expr linear) => LinearForm.Modes(linear, plan.State, plan.WavenumbersOf(linear.Family));

        foreach (Expr field in values)
        {
            Fields.Add(
                (Reduce(ReductionKind.Min, field), Reduce(ReductionKind.Max, field), Reduce(ReductionKind.Sum, field)));
        }

        foreach ((QuadraticForm form, Scaled integrand) in integrands.Zip(scaled))
        {
            double volume = integrand.Factor * model.Grid.Volume;
            List<(double, Result)> parts =
                [(volume / model.Grid.Nodes, Reduce(ReductionKind.Sum, form.Remainder))];
            foreach (((Expr a, Expr b), double factor) in form.Products)
            {
                Expr share =
                    plan.WavenumbersOf(a.Family, LinearForm.BasisOf(a)!.Value).MeanOfProduct(ModesOf(a), ModesOf(b));
                parts.Add((factor * volume, modes.Reduce(a.Family, ReductionKind.Sum, share)));
            }
            Integrals.Add(parts);
        }
        alsoAtNodes?.Invoke(evaluation);
        Routine.Then(modes).Then(evaluation.Passes);
    }

    public Routine Routine { get; } = new();

    public List<(Result Min, Result Max, Result Sum)> Fields { get; } = [];

    /// <summary>Each integral is a weighted sum of results.</summary>
    public List<List<(double Factor, Result Result)>> Integrals { get; } = [];
}
