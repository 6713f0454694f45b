using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The routines that set the initial state.</summary>
internal sealed class InitialPlan
{
    private readonly PlanBuilder plan;

    public InitialPlan(PlanBuilder plan)
    {
        this.plan = plan;
        Model model = plan.Model;
        Dictionary<int, Expr> initialOf = [];
        foreach (ModelField field in InitialOrder.Of(model.Fields))
        {
            // Fields that use the same definition with a random part each get their own random numbers. One that uses
            // another field gets that field's numbers.
            int ordinal = 0;
            Expr own = field.Initial.Replace(node => node.Op == Op.Supplied, leaf =>
            {
                Sources.Add(new InitialSource(field, model.Inputs[leaf.Index], ordinal++));
                return Expr.Supplied(Sources.Count - 1);
            });
            initialOf[field.Index] =
                WithInitialStates(plan.Units.Of(own).Plain, initialOf);
        }
        // A field that uses a family reads the family's state, so it is set afterwards.
        bool IsFirst(ModelField field) => !field.IsFamily && !initialOf[field.Index].Has(Varies.Field);
        Routines.Add((StartLoneFields([.. model.Fields.Where(IsFirst)], initialOf), 1));
        foreach (ModelField field in InitialOrder.Of(model.Fields).Where(field => !IsFirst(field)))
            Routines.Add(
                field.IsFamily ? StartFamily(field, initialOf[field.Index]) : (StartLoneFields([field], initialOf), 1));
    }

    /// <summary>What the routines' supplied arrays hold, by source number.</summary>
    public List<InitialSource> Sources { get; } = [];

    /// <summary>Each routine, with the number of times to run it. The selector counts those runs from 0.</summary>
    public List<(Routine Routine, int Runs)> Routines { get; } = [];

    private static Expr WithInitialStates(Expr formula, Dictionary<int, Expr> initialOf) =>
        formula.Replace(node => node is { Op: Op.Field, Family: Expr.NoFamily }, leaf => initialOf[leaf.Index]);

    private Routine StartLoneFields(ModelField[] fields, Dictionary<int, Expr> initialOf)
    {
        // Check that N is finite on the initial node values, before they are transformed. Rounding in the transform
        // could move a value off a singularity of N, such as u = 1 in log(1 - u), and so hide it.
        (int Field, Expr Operand)[] checks =
        [
            .. from field in fields
               where plan.Model.Problem.Solver.Dealias == Dealias.None
               from term in LinearForm.Terms(plan.Units.Of(field.Nonlinear).Formula)
               where term.Operand.Has(Varies.Field) && !term.Operand.Has(Varies.Data)
               let operand = WithInitialStates(term.Operand, initialOf)
               where !operand.Has(Varies.Fourier | Varies.Field)
               select (field.Index, operand),
        ];
        var evaluation = new ModeEvaluation(
            plan,
            fields.Select(field => (field.Family, field.Basis, initialOf[field.Index])),
            checks.Select(check => check.Operand));
        foreach ((int field, Expr operand) in checks)
        {
            evaluation.Nodes.Last.Guard(
                Expr.NoFamily, ErrorCode.Of(FaultKind.NonlinearTerm, field), evaluation.Nodes.Value(operand));
        }

        return Store(evaluation, fields, (_, modes) => modes);
    }

    private (Routine, int) StartFamily(ModelField family, Expr initial)
    {
        var member = Expr.Member(family.Family);
        if (family.StartsFromLabels)
        {
            var fromLabels =
                new ModeEvaluation(plan, [(family.Family, family.Basis, Expr.IfSame(member, initial, 1, 0))]);
            return (Store(fromLabels, [family], (_, modes) => modes), 1);
        }

        if (!initial.Has(Varies.Supplied))
        {
            var ofAll = new ModeEvaluation(plan, [(initial.Family, family.Basis, initial)]);
            return (Store(ofAll, [family], (_, modes) => modes), 1);
        }

        // Each member has its own supplied values, so the routine runs once for each and sets only the selected one.
        Expr ofSelected = initial.Replace(member.Equals, _ => Expr.Selector);
        var evaluation = new ModeEvaluation(plan, [(Expr.NoFamily, family.Basis, ofSelected)]);
        Expr Selected(Expr now, Expr before) => Expr.IfSame(member, Expr.Selector, now, before);
        return (
            Store(evaluation, [family], (before, now) => new(Selected(now.Re, before.Re), Selected(now.Im, before.Im))),
            family.Members);
    }

    private Routine Store(
        ModeEvaluation evaluation, ModelField[] fields, Func<ComplexExpr, ComplexExpr, ComplexExpr> update)
    {
        var modes = new PassBuilder(plan, Space.Modes);
        ComplexExpr[] values = evaluation.Receive(modes);
        foreach ((int i, ModelField field) in fields.Index())
        {
            evaluation.Guard(i, ErrorCode.Of(FaultKind.InitialState, field.Index));
            modes.Store(field.Family, plan.StateArray(field), update(plan.State(field.Index), values[i]));
        }
        return new Routine().Then(evaluation.Nodes.SendState()).Then(evaluation.Nodes.Passes).Then(modes);
    }
}

/// <summary>One supplied input of a field's initial state. Ordinal counts that field's inputs from 0.</summary>
internal sealed record InitialSource(ModelField Field, SuppliedInput Input, int Ordinal);
