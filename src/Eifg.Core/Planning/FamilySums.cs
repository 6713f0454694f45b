using Eifg.Backends;
using Eifg.Formulas;

namespace Eifg.Planning;

/// <summary>
/// Turns each sum(...) into a kernel that runs before the others and adds up the members, so that the sum is computed
/// only once at each node. A sum over a grain's partners becomes a kernel just before the one that uses it.
/// </summary>
internal sealed class FamilySums(PlanBuilder plan)
{
    private readonly Dictionary<Expr, int> arrayOfSum = [];
    private int arrays;

    /// <summary>What the members before this one have left in a shared array, which is 0 for the first.</summary>
    public static Expr SoFar(PlanBuilder plan, int family, int array) => plan.BoxFamily(family) is null
        ? Expr.IfLess(0, Expr.Member(family), Expr.Value(array), 0)
        : Expr.Value(array);

    public static List<Kernel> Lower(PlanBuilder plan, List<Kernel> kernels) => new FamilySums(plan).Lower(kernels);

    private static int Depth(Expr sum) =>
        sum.Reduce<int>((node, args) => args.DefaultIfEmpty().Max() + (node.Op == Op.Sum ? 1 : 0));

    private List<Kernel> Lower(List<Kernel> kernels)
    {
        List<Expr> sums = kernels.SelectMany(kernel => kernel.Formulas).BottomUp().FindAll(node => node.Op == Op.Sum);
        sums.ForEach(sum => arrayOfSum[sum] = NewArray());

        // A trip through the boxes costs more than its arithmetic, so sums that do not need each other share one. A
        // kernel has one kind of partner, so those of pair_sum stay apart.
        IEnumerable<Kernel> adders =
            from sum in sums.OrderBy(Depth)
            let isShared = plan.BoxFamily(sum.Args[0].Family) is not null
                && !WithTotals(sum.Args[0]).BottomUp().Exists(node => node.Op == Op.Partners && !node.IsOverEarlier)
            group sum by (sum.Args[0].Family, Depth: Depth(sum), Alone: isShared ? null : sum) into alike
            select Adder(alike.Key.Family, [.. alike]);
        return [.. adders.Concat(kernels.SelectMany(WithNodeValues)).SelectMany(WithPartners)];
    }

    private int NewArray() => plan.Array(Role.Sum, Expr.NoFamily, arrays++);

    private Expr WithTotals(Expr formula) =>
        formula.Replace(node => node.Op == Op.Sum, sum => Expr.Value(arrayOfSum[sum]));

    // Where a sum of the same term is being added up, its total so far is the sum over the earlier members.
    private Kernel Adder(int family, List<Expr> sums)
    {
        Expr? SumOf(Expr node) => node.IsOverEarlier ? sums.Find(sum => sum.Args[0].Equals(node.Args[0])) : null;
        Expr Term(Expr sum) => WithTotals(sum.Args[0])
            .Replace(node => SumOf(node) is not null, node => Expr.Value(arrayOfSum[SumOf(node)!]));
        return plan.NewKernel(
            family,
            [.. sums.Select(sum => new Store(arrayOfSum[sum], 0, SoFar(plan, family, arrayOfSum[sum]) + Term(sum)))],
            [],
            []);
    }

    // A node is in many boxes. So what they all make of several sums, such as a mean over pairs, is worked out first.
    private Kernel[] WithNodeValues(Kernel kernel)
    {
        static bool IsSum(Expr node) => node.Op == Op.Sum;
        bool IsShared(Expr node) => kernel.BoxFamily is not null
            && node.Family == Expr.NoFamily && node.BottomUp(IsSum).Count(IsSum) > 1;
        var arrayOf = kernel.Formulas.BottomUp(node => IsSum(node) || IsShared(node)).Where(IsShared)
            .ToDictionary(node => node, _ => NewArray());
        Kernel user = kernel.Map(formula => formula.Replace(
            node => IsSum(node) || arrayOf.ContainsKey(node),
            node => Expr.Value(IsSum(node) ? arrayOfSum[node] : arrayOf[node])));
        Store[] stores = [.. arrayOf.Select(each => new Store(each.Value, 0, WithTotals(each.Key)))];
        return stores.Length == 0 ? [user] : [plan.NewKernel(Expr.NoFamily, stores, [], []), user];
    }

    private Kernel[] WithPartners(Kernel kernel)
    {
        List<Expr> uses = kernel.Formulas.BottomUp().FindAll(node => node.Op == Op.Partners);
        var arrayOf = uses.ToDictionary(use => use, _ => NewArray());
        Store Add(Expr use) => new(arrayOf[use], 0, Expr.Value(arrayOf[use]) + use.Args[0]);
        Store Clear(Expr use) => new(arrayOf[use], 0, 0);

        // Where the pair does not matter, the sum over the earlier members is a running total.
        List<Expr> ofPairs = uses.FindAll(use => !use.IsOverEarlier || use.Args[0].Has(Varies.Pair));
        Kernel user = kernel.Map(formula => formula.Replace(arrayOf.ContainsKey, use => Expr.Value(arrayOf[use])));
        user = user with { Stores = [.. user.Stores, .. uses.Except(ofPairs).Select(Add), .. ofPairs.Select(Clear)] };
        if (ofPairs.Count == 0)
            return [user];

        plan.GrainValuesOf(kernel.BoxFamily!.Value).NoteTerms(ofPairs.Select(use => use.Args[0]));
        Kernel adder = plan.NewKernel(kernel.BoxFamily.Value, [.. ofPairs.Select(Add)], [], []);
        return [adder with { Partners = ofPairs[0].IsOverEarlier ? Partners.Earlier : Partners.All }, user];
    }
}
