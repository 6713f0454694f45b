using Eifg.Formulas;
using Eifg.Grains.Maps;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Grains.Tracking;

/// <summary>
/// The backend routines for one family's grains. They deliver the dominant order parameters to the host, and move
/// grains between members.
/// </summary>
internal sealed class GrainPlan
{
    /// <summary>How many layers of <see cref="Transfers"/> one run of <see cref="Reassign"/> applies.</summary>
    public const int Layers = 4;

    public const double NoTransfer = -Limits.Members;

    // A node is in a grain only if the largest absolute value of its order parameters, and the sum of their absolute
    // values, exceed these. An order parameter is about 1 inside a grain. Even where five grains meet, each is 0.28 and
    // their sum is over 1.
    private const double LeastLargest = 0.2, LeastTotal = 0.5;

    // A member falls to 0 across the face of a void, and so may be well below 1 on the nodes next to it.
    private const double LeastBesideVoid = 0.05;

    // This allows for each node's dominant order parameter, two run-length maps, and the tables that are made from
    // them. It assumes 8 nodes per run.
    private const int HostBytesPerNode = 16;

    // Boxes need no connected components, and no earlier map.
    private const int HostBytesPerNodeOfBoxes = 8;

    private GrainPlan(PlanBuilder plan, ModelField family, InitialPlan initial)
    {
        if (plan.Model.Grid.Nodes > Array.MaxLength)
        {
            throw new InputException(
                "domain.points", $"A family can have up to {Array.MaxLength} nodes. Use a coarser grid.");
        }

        Family = family;
        Start = family.StartsFromLabels ? initial.Sources.Find(source => source.Field.Index == family.Index) : null;
        HostBytes = (family.IsInBoxes ? HostBytesPerNodeOfBoxes : HostBytesPerNode) * plan.Model.Grid.Nodes;
        if (family.IsInBoxes)
            LeftArray = plan.Array(Role.Left, Expr.NoFamily, family.Index);
        Dominants = PlanDominants(plan);
        bool mayShare =
            Start is not null && (Start.Input.Kind == InputKind.Given || Start.Input.Grains > family.Members);
        if (mayShare && !family.IsInBoxes && plan.Model.Problem.Fields[family.Name].Reassign)
            Reassign = PlanReassignment(plan);
    }

    public ModelField Family { get; }

    /// <summary>Where the first grains come from; null for a family that starts from a formula.</summary>
    public InitialSource? Start { get; }

    /// <summary>An estimate of the main memory that tracking needs.</summary>
    public long HostBytes { get; }

    /// <summary>
    /// Delivers each node's <see cref="DominantParameter"/>, or <see cref="RunLengthMap.None"/>. In boxes a member is
    /// one grain whatever its sign, so there it delivers the member alone.
    /// </summary>
    public Routine Dominants { get; }

    /// <summary>For a family in boxes, the array in which those values stay on a device.</summary>
    public int? LeftArray { get; }

    /// <summary>
    /// Moves grains between members, as the supplied layers of transfers say. It is null if grains are never moved.
    /// </summary>
    public Routine? Reassign { get; }

    /// <summary>Adds the routines of each family that has grains to a solver's plan.</summary>
    public static GrainPlan[] ForFamilies(PlanBuilder plan, InitialPlan initial) =>
        [.. plan.Model.Fields.Where(field => field.HasGrains).Select(family => new GrainPlan(plan, family, initial))];

    /// <summary>
    /// Encodes the instruction "at this node, add member <paramref name="from"/> to member <paramref name="to"/>, and
    /// set the first to zero" as a number that single precision holds exactly.
    /// </summary>
    public static double Transfer(int from, int to) => from * Limits.Members + to;

    /// <summary>
    /// Extends an evaluation that has the family at the nodes, so that it also delivers the dominant order parameters.
    /// </summary>
    public void DeliverDominants(PlanBuilder plan, NodeEvaluation evaluation)
    {
        PassBuilder nodes = evaluation.Last;
        Expr member = Expr.Member(Family.Family), value = evaluation.Value(Family.Leaf);
        Expr size = Expr.Call(Op.Abs, value);

        int Running(int number) => plan.Array(Role.Running, Expr.NoFamily, 3 * Family.Index + number);
        (int largest, int dominant, int total) = (Running(0), Running(1), Running(2));
        Expr SoFar(int array) => FamilySums.SoFar(plan, Family.Family, array);
        Expr IfLargest(Expr then, int array) => Expr.IfLess(SoFar(largest), size, then, SoFar(array));

        Expr own = Family.IsInBoxes ? member : 2 * member + Expr.Step(-value);
        nodes.Store(Family.Family, dominant, IfLargest(own, dominant));
        nodes.Store(Family.Family, largest, IfLargest(size, largest));
        nodes.Store(Family.Family, total, SoFar(total) + size);
        Expr isInGrain = Family.Void is FamilyVoid empty
            ? Expr.IfLess(0, empty.Mask, 0, Expr.Value(largest) - LeastBesideVoid)
            : Expr.IfLess(LeastLargest, Expr.Value(largest), Expr.Value(total) - LeastTotal, 0);
        nodes.Deliver(Expr.IfLess(0, isInGrain, Expr.Value(dominant), RunLengthMap.None), LeftArray);
    }

    private Routine PlanDominants(PlanBuilder plan)
    {
        var evaluation = new NodeEvaluation(plan, [Family.Leaf]);
        DeliverDominants(plan, evaluation);
        return new Routine().Then(evaluation.SendState()).Then(evaluation.Passes);
    }

    private Routine PlanReassignment(PlanBuilder plan)
    {
        Expr member = Expr.Member(Family.Family), kept = Family.Leaf, gained = 0;
        foreach (Expr transfer in Enumerable.Range(0, Layers).Select(Expr.Supplied))
        {
            Expr from = Expr.Call(Op.Floor, 1.0 / Limits.Members * transfer), to = transfer - Limits.Members * from;
            kept = Expr.IfSame(member, from, 0, kept);
            gained += Expr.IfSame(member, to, Expr.Sum(Expr.IfSame(member, from, Family.Leaf, 0)), 0);
        }
        var evaluation = new ModeEvaluation(plan, [(Family.Family, Family.Basis, kept + gained)]);
        var modes = new PassBuilder(plan, Space.Modes);
        modes.Store(Family.Family, plan.StateArray(Family), evaluation.Receive(modes)[0]);
        return new Routine().Then(evaluation.Nodes.SendState()).Then(evaluation.Nodes.Passes).Then(modes);
    }
}
