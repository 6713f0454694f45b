using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Planning;

/// <summary>
/// The passes that lead from the fields' modes to some formulas' values at the nodes. A derivative that is linear in
/// the fields is applied to their modes before the inverse transform. A derivative of anything else, such as dx(u^2),
/// takes an extra round: a node pass that evaluates the operand, and a mode pass that differentiates it.
/// </summary>
internal sealed class NodeEvaluation
{
    private readonly PlanBuilder plan;
    private readonly Dictionary<Expr, int> firstRoundOf = [];
    private readonly Round[] rounds;
    private readonly Dictionary<Operand, int> keptIn;

    /// <param name="plan">Collects the arrays and passes.</param>
    /// <param name="formulas">What to evaluate.</param>
    /// <param name="alsoSent">Fields to send to the first node pass even if no formula needs them there.</param>
    public NodeEvaluation(PlanBuilder plan, IReadOnlyList<Expr> formulas, IEnumerable<Expr>? alsoSent = null)
    {
        this.plan = plan;
        rounds = [.. Enumerable.Range(0, FirstRound(formulas) + 1).Select(_ => new Round())];
        List<Operand> kept = [];
        for (int round = rounds.Length - 1; round >= 0; round--)
        {
            IEnumerable<Expr> ofRound =
                round == rounds.Length - 1 ? formulas : rounds[round].Operands.Select(operand => operand.Formula);
            kept.AddRange(ListNeeds(round, round == 0 ? ofRound.Concat(alsoSent ?? []) : ofRound));
        }

        keptIn = plan.Arrays(Role.Kept, kept, operand => operand.Family);

        for (int round = 0; round < rounds.Length; round++)
        {
            Passes.Add(StartNodePass(rounds[round]));
            if (round + 1 < rounds.Length)
                Passes.Add(FinishRound(round));
        }
    }

    /// <summary>The passes to run after the mode pass that is given to <see cref="Send"/>.</summary>
    public List<PassBuilder> Passes { get; } = [];

    /// <summary>The node pass in which the formulas' values can be used.</summary>
    public PassBuilder Last => Passes[^1];

    /// <summary>Rewrites one of the formulas in terms of the arrays that the last pass reads.</summary>
    public Expr Value(Expr formula) => Lower(formula, rounds[^1]);

    /// <summary>The work array in which a field is sent to the first node pass.</summary>
    public int SentArray(Expr field) => rounds[0].Inputs[field];

    /// <summary>Starts the evaluation in the given mode pass.</summary>
    /// <param name="modes">The pass.</param>
    /// <param name="modesOfField">The modes of each field.</param>
    /// <param name="onlyFamily">A family to send alone, when the other fields have been sent already.</param>
    public void Send(PassBuilder modes, Func<int, ComplexExpr> modesOfField, int? onlyFamily = null)
    {
        bool IsSent(int family) => family == (onlyFamily ?? family);
        foreach ((Operand operand, int array) in keptIn.Where(kept => kept.Key.IsField && IsSent(kept.Key.Family)))
            modes.Store(operand.Family, array, modesOfField(operand.Formula.Index));
        foreach ((Expr input, int array) in rounds[0].Transformed.Where(each => IsSent(each.Key.Family)))
            modes.Send(
                input.Family,
                array,
                LinearForm.Modes(input, modesOfField, plan.WavenumbersOf(input.Family)),
                input.Basis);
    }

    /// <summary>A new mode pass that starts the evaluation from the present state û.</summary>
    public PassBuilder SendState()
    {
        var modes = new PassBuilder(plan, Space.Modes);
        Send(modes, plan.State);
        return modes;
    }

    private static bool IsInput(Expr node) => node.Op is Op.Field or Op.Fourier or Op.Supplied;

    private static bool IsNested(Expr input) => input.Op == Op.Fourier && !LinearForm.IsLinearInFields(input);

    private static IEnumerable<Expr> Inputs(IEnumerable<Expr> formulas) => formulas.BottomUp(IsInput).Where(IsInput);

    private static LinearTerm[] TermsOf(Expr input) => LinearForm.Terms(input, input.Basis);

    private Expr Lower(Expr formula, Round round) => formula.Replace(
        IsInput,
        input => plan.TransformOf(input.Family, input.Basis).Sign * Expr.Value(round.Inputs[input], 0, input.Family));

    private int FirstRound(IEnumerable<Expr> formulas) =>
        Inputs(formulas).Where(IsNested).Select(FirstRoundOfNested).DefaultIfEmpty().Max();

    private int FirstRoundOfNested(Expr input) => firstRoundOf.TryGetValue(input, out int round)
        ? round
        : firstRoundOf[input] = 1 + FirstRound(TermsOf(input).Select(term => term.Operand));

    // Lists this round's inputs, and adds each operand that they need to the earlier round that computes it. Returns
    // what has to be kept in a spectrum until this round: the fields, unless this is round 0, and the operands that are
    // computed two or more rounds earlier.
    private List<Operand> ListNeeds(int round, IEnumerable<Expr> formulas)
    {
        List<Expr> inputs = [.. Inputs(formulas)];
        HashSet<Expr> ofPartners =
        [
            .. Inputs(formulas.BottomUp(IsInput).Where(node => node.Op == Op.Partners && !node.IsOverEarlier))
                .Where(input => plan.BoxFamily(input.Family) is not null),
        ];
        rounds[round].Inputs = inputs.GroupBy(input => ofPartners.Contains(input) ? Role.Partner : Role.Transit)
            .SelectMany(alike => plan.Arrays(alike.Key, alike, input => input.Family)).ToDictionary();
        List<Operand> kept = [];
        foreach (Expr input in inputs)
        {
            if (!IsNested(input))
            {
                kept.AddRange(input.BottomUp().Where(node => round > 0 && node.Op == Op.Field).Select(Operand.OfField));
                continue;
            }
            foreach (Operand operand in TermsOf(input).Select(term => Operand.Of(term, input)))
            {
                int made = FirstRound([operand.Formula]);
                rounds[made].Operands.Add(operand);
                if (made < round - 1)
                    kept.Add(operand);
            }
        }
        return kept;
    }

    private PassBuilder StartNodePass(Round round)
    {
        var nodes = new PassBuilder(plan, Space.Nodes);
        foreach ((Expr input, int array) in round.Inputs)
        {
            if (input.Op == Op.Supplied)
                nodes.Supply(array, input.Index);
            else
                nodes.Receive(array, input.Basis);
        }
        return nodes;
    }

    private PassBuilder FinishRound(int round)
    {
        var modes = new PassBuilder(plan, Space.Modes);
        Dictionary<Operand, ComplexExpr> arrived = [];
        Dictionary<Operand, int> arrayOf = plan.Arrays(Role.Transit, rounds[round].Operands, operand => operand.Family);
        foreach ((Operand operand, int array) in arrayOf)
        {
            Last.Send(operand.Family, array, Lower(operand.Formula, rounds[round]), operand.Basis);
            modes.Receive(array, operand.Basis);
            arrived[operand] = plan.WavenumbersOf(operand.Family).TransformScale
                * plan.TransformOf(operand.Family, operand.Basis).Received(array);
            if (keptIn.TryGetValue(operand, out int spectrum))
                modes.Store(operand.Family, spectrum, arrived[operand]);
        }

        ComplexExpr ModesOf(Operand operand) =>
            arrived.GetValueOrDefault(operand) ?? ComplexExpr.Value(keptIn[operand]);
        foreach ((Expr input, int array) in rounds[round + 1].Transformed)
        {
            Wavenumbers wavenumbers = plan.WavenumbersOf(input.Family);
            ComplexExpr value = IsNested(input)
                ? wavenumbers.Apply(TermsOf(input), term => ModesOf(Operand.Of(term, input)))
                : LinearForm.Modes(
                    input, field => ModesOf(Operand.OfField(plan.Model.Fields[field].Leaf)), wavenumbers);
            modes.Send(input.Family, array, value, input.Basis);
        }
        return modes;
    }

    /// <summary>
    /// A formula whose modes are needed, for each member of a family. If IsField is set, it is a field, whose modes are
    /// known without a transform.
    /// </summary>
    private sealed record Operand(Expr Formula, int Family, int Basis, bool IsField = false)
    {
        public static Operand Of(LinearTerm term, Expr input) => new(term.Operand, input.Family, term.From);

        public static Operand OfField(Expr field) => new(field, field.Family, field.Basis, IsField: true);
    }

    private sealed class Round
    {
        /// <summary>What the round's node pass reads, and from which array.</summary>
        public Dictionary<Expr, int> Inputs { get; set; } = [];

        public IEnumerable<KeyValuePair<Expr, int>> Transformed => Inputs.Where(input => input.Key.Op != Op.Supplied);

        /// <summary>The formulas that the round evaluates and transforms for later rounds.</summary>
        public List<Operand> Operands { get; } = [];
    }
}
