using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The routines that hand an output's node values to the host.</summary>
internal static class DeliveryPlan
{
    /// <summary>For a plain family, the routine delivers the member that the selector names.</summary>
    public static Routine Of(PlanBuilder plan, OutputField output) => output.Count is null
        ? OfFormula(plan, plan.Units.Plain(output.Formula))
        : OfMember(plan, plan.Model.Fields[output.Formula.Family]);

    private static Routine OfFormula(PlanBuilder plan, Expr formula)
    {
        var evaluation = new NodeEvaluation(plan, [formula]);
        evaluation.Last.Deliver(evaluation.Value(formula));
        return new Routine().Then(evaluation.SendState()).Then(evaluation.Passes);
    }

    // The member is picked among the modes, so that no other is transformed.
    private static Routine OfMember(PlanBuilder plan, ModelField family)
    {
        int array = plan.Array(Role.Transit, Expr.NoFamily, 0);
        (PassBuilder modes, PassBuilder nodes) = (new(plan, Space.Modes), new(plan, Space.Nodes));
        WallTransform transform = plan.TransformOf(family.Family, family.Basis);
        (Expr member, ComplexExpr state) = (Expr.Member(family.Family), transform.ToSend(plan.State(family.Index)));
        Expr Picked(Expr own, int part) =>
            Expr.IfSame(member, Expr.Selector, own, Expr.IfLess(0, member, Expr.Value(array, part), 0));
        modes.Store(family.Family, array, new ComplexExpr(Picked(state.Re, 0), Picked(state.Im, 1)));
        modes.Send(array, family.Basis);
        nodes.Receive(array, family.Basis);
        Expr lifting = family.IsLiftingInState ? 0 : plan.Units.Plain(family.Lifting);
        nodes.Deliver(transform.Sign * Expr.Value(array) + lifting);
        return new Routine().Then(modes).Then(nodes);
    }
}
