using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The routine that takes moments of a field's structure factor S = |û|².</summary>
internal sealed class SpectrumPlan
{
    public SpectrumPlan(PlanBuilder plan, ModelField field)
    {
        Routine = new() { OnlyReads = !field.IsLiftingInState };
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr state = plan.State(field.Index);
        if (field.IsLiftingInState)
        {
            // As a sine series, the lifting is rough on any grid.
            var series = new ModeEvaluation(plan, [(field.Family, field.Basis, plan.Units.Plain(field.Series))]);
            Routine.Then(series.Nodes.SendState()).Then(series.Nodes.Passes);
            state = series.Receive(modes)[0];
        }

        Result Sum(Expr? weight) => modes.MeanSquare(field, state, weight);

        Grid grid = plan.Model.Grid;
        Expr k2 = FourierMultiplier.SquaredWavenumber, gradient = 0;
        (MeanSquare, Variance, FirstMoment) = (Sum(null), Sum(Expr.Step(k2)), Sum(Expr.Call(Op.Sqrt, k2)));
        double kept = plan.Model.Problem.Solver.Dealias switch { Dealias.None => 1, Dealias.Half => 0.5, _ => 2.0 / 3 };
        foreach (int axis in Enumerable.Range(0, grid.Dimensions).Where(axis => grid.Points[axis] > 1))
        {
            Expr fraction = grid.Spacing(axis) / (kept * Math.PI) * Expr.Wavenumber(axis), square = fraction * fraction;
            gradient += square;
            Tails[axis] = Sum(Expr.IfLess(4.0 / 9, square, square, 0));
        }
        Gradient = Sum(gradient);
        Routine.Then(modes);
    }

    public Routine Routine { get; }

    /// <summary>Σ S, with the mean mode.</summary>
    public Result MeanSquare { get; }

    /// <summary>Σ S, without the mean mode.</summary>
    public Result Variance { get; }

    /// <summary>Σ |k| S.</summary>
    public Result FirstMoment { get; }

    /// <summary>Σ (k/K)² S over all axes, where K is the highest wave number that an axis keeps.</summary>
    public Result Gradient { get; }

    /// <summary>For each axis, its part of <see cref="Gradient"/> from the top third of its wave numbers.</summary>
    public Dictionary<int, Result> Tails { get; } = [];
}
