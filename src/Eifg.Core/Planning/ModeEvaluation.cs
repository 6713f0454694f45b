using Eifg.Formulas;

namespace Eifg.Planning;

/// <summary>
/// The passes that lead from the fields' modes to the modes of some formulas, such as each field's N.
/// </summary>
internal sealed class ModeEvaluation
{
    private readonly PlanBuilder plan;
    private readonly (int Family, int Basis, LinearTerm[] Terms)[] wanted;
    private readonly Dictionary<(int Family, int Basis, Expr Operand), int> arrayOf;

    /// <param name="plan">Collects the arrays and passes.</param>
    /// <param name="formulas">
    /// The formulas, each with the family for whose members it is evaluated, and its basis.
    /// </param>
    /// <param name="alsoAtNodes">Formulas for the caller to use in the last node pass.</param>
    /// <param name="alsoSent">Fields to send to the first node pass even if no formula needs them there.</param>
    public ModeEvaluation(
        PlanBuilder plan,
        IEnumerable<(int Family, int Basis, Expr Formula)> formulas,
        IEnumerable<Expr>? alsoAtNodes = null,
        IEnumerable<Expr>? alsoSent = null)
    {
        this.plan = plan;
        wanted = [.. formulas.Select(each => (each.Family, each.Basis, TermsOf(each.Formula, each.Basis)))];
        arrayOf = plan.Arrays(
            Role.Transit,
            wanted.SelectMany(each => each.Terms, (each, term) => (each.Family, Basis: term.From, term.Operand)),
            operand => operand.Family);
        Nodes = new NodeEvaluation(plan, [.. arrayOf.Keys.Select(key => key.Operand), .. alsoAtNodes ?? []], alsoSent);
        foreach (((int family, int basis, Expr operand), int array) in arrayOf)
            Nodes.Last.Send(family, array, Nodes.Value(operand), basis);
    }

    public NodeEvaluation Nodes { get; }

    /// <summary>Raises a fault where a formula is not finite at a node.</summary>
    public void Guard(int formula, int code)
    {
        foreach (LinearTerm term in wanted[formula].Terms)
            Nodes.Last.Guard(wanted[formula].Family, code, Nodes.Value(term.Operand));
    }

    /// <summary>
    /// Ends the evaluation in the given mode pass. Returns each formula's modes, normalised.
    /// </summary>
    public ComplexExpr[] Receive(PassBuilder modes, bool isDealiased = true)
    {
        foreach (((_, int basis, _), int array) in arrayOf)
            modes.Receive(array, basis);
        return
        [
            .. from each in wanted
            let wavenumbers = plan.WavenumbersOf(each.Family, each.Basis)
            let scale = wavenumbers.TransformScale * (isDealiased ? wavenumbers.Kept : 1)
            select wavenumbers.Apply(
                each.Terms,
                term => scale * plan.TransformOf(each.Family, term.From)
                    .Received(arrayOf[(each.Family, term.From, term.Operand)])),
        ];
    }

    // With a varying mobility and a stabilizer, N is M lap(u) - A lap(u). The nodes have lap(u) for the first term, so
    // the second is taken there too, which saves boxes a transform. Whole grids keep the bits of earlier releases.
    private LinearTerm[] TermsOf(Expr formula, int basis)
    {
        LinearTerm[] terms = LinearForm.Terms(formula, basis);
        int at = Array.FindIndex(terms, term => term.Multiplier.Equals(FourierMultiplier.Identity));
        if (plan.BoxFamily(formula.Family) is null || at < 0)
            return terms;
        List<Expr> atNodes = terms[at].Operand.BottomUp(node => node.Op == Op.Fourier);
        Expr leaf = plan.Model.Fields[formula.Family].Leaf;
        Expr Applied(LinearTerm term) => Expr.Fourier(term.Multiplier, leaf, term.From, term.To);
        LinearTerm[] moved = Array.FindAll(
            terms,
            term => atNodes.Contains(Applied(term))
                && term.Operand.Family == leaf.Family
                && !term.Operand.Has(Varies.Fourier) && LinearForm.IsLinearInFields(term.Operand));
        Expr operand = moved.Aggregate(
            terms[at].Operand, (sum, term) => sum + term.Operand.Replace(leaf.Equals, _ => Applied(term)));
        return [.. terms.Select((term, i) => i == at ? term with { Operand = operand } : term).Except(moved)];
    }
}
