using Eifg.Backends;
using Eifg.Formulas;

namespace Eifg.Planning;

/// <summary>
/// Turns each sum(...) into a kernel that runs before the others and adds up the members, so that the sum is computed
/// only once at each node. A sum over a grain's partners becomes a kernel just before the one that uses it.
/// </summary>
internal sealed class FamilySums
{
    private readonly PlanBuilder plan;
    private readonly List<Expr> sums;
    private int arrays;

    private FamilySums(PlanBuilder plan, List<Kernel> kernels)
    {
        sums = [.. kernels.SelectMany(kernel => kernel.Formulas).BottomUp().Where(node => node.Op == Op.Sum)];
        (this.plan, arrays) = (plan, sums.Count);
    }

    /// <summary>What the members before this one have left in a shared array, which is 0 for the first.</summary>
    public static Expr SoFar(PlanBuilder plan, int family, int array) => plan.BoxFamily(family) is null
        ? Expr.IfLess(0, Expr.Member(family), Expr.Value(array), 0)
        : Expr.Value(array);

    public static List<Kernel> Lower(PlanBuilder plan, List<Kernel> kernels)
    {
        var lowering = new FamilySums(plan, kernels);
        IEnumerable<Kernel> users = kernels.Select(kernel => kernel.Map(lowering.WithTotals));
        return [.. lowering.Adders().Concat(users).SelectMany(lowering.WithPartners)];
    }

    private static int Depth(Expr sum) =>
        sum.Reduce<int>((node, args) => args.DefaultIfEmpty().Max() + (node.Op == Op.Sum ? 1 : 0));

    private int ArrayOf(Expr sum) => plan.Array(Role.Sum, Expr.NoFamily, sums.IndexOf(sum));

    private Expr WithTotals(Expr formula) =>
        formula.Replace(node => node.Op == Op.Sum, sum => Expr.Value(ArrayOf(sum)));

    // A trip through the boxes costs more than its arithmetic, so sums that do not need each other share one. A kernel
    // has one kind of partner, so those of pair_sum stay apart.
    private IEnumerable<Kernel> Adders() =>
        from sum in sums.OrderBy(Depth)
        let family = sum.Args[0].Family
        let term = WithTotals(sum.Args[0])
        let isShared = plan.BoxFamily(family) is not null
            && !term.BottomUp().Exists(node => node.Op == Op.Partners && !node.IsOverEarlier)
        group new Store(ArrayOf(sum), 0, SoFar(plan, family, ArrayOf(sum)) + term)
            by (Family: family, Depth: Depth(sum), Alone: isShared ? null : sum) into stores
        select plan.NewKernel(stores.Key.Family, [.. stores], [], []);

    private Kernel[] WithPartners(Kernel kernel)
    {
        List<Expr> uses = kernel.Formulas.BottomUp().FindAll(node => node.Op == Op.Partners);
        if (uses.Count == 0)
            return [kernel];
        var arrayOf = uses.ToDictionary(use => use, _ => plan.Array(Role.Sum, Expr.NoFamily, arrays++));
        Store Add(Expr use) => new(arrayOf[use], 0, Expr.Value(arrayOf[use]) + use.Args[0]);

        // Where the pair does not matter, the sum over the earlier members is a running total.
        List<Expr> ofPairs = uses.FindAll(use => !use.IsOverEarlier || use.Args[0].Has(Varies.Pair));
        Kernel user = kernel.Map(formula => formula.Replace(arrayOf.ContainsKey, use => Expr.Value(arrayOf[use])));
        user = user with
        {
            Stores =
            [
                .. user.Stores, .. uses.Except(ofPairs).Select(Add),
                .. ofPairs.Select(use => new Store(arrayOf[use], 0, 0)),
            ],
        };
        if (ofPairs.Count == 0)
            return [user];

        plan.GrainValuesOf(kernel.BoxFamily!.Value).HasPairs = true;
        Kernel adder = plan.NewKernel(kernel.BoxFamily.Value, [.. ofPairs.Select(Add)], [], []);
        return [adder with { Partners = ofPairs[0].IsOverEarlier ? Partners.Earlier : Partners.All }, user];
    }
}
