using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>Gathers what one pass is to do, as one kernel for each family and one for all lone fields.</summary>
internal sealed class PassBuilder(PlanBuilder plan, Space space)
{
    private readonly List<(int Family, Store Store)> stores = [];
    private readonly List<(int Family, Reduction Reduction, Result Result)> reductions = [];
    private readonly List<(int Family, Guard Guard)> guards = [];
    private readonly List<int> receives = [], sends = [], delivered = [];
    private readonly List<(int Array, int Source)> supplied = [];
    private readonly Dictionary<int, int> receivedSines = [], sentSines = [];
    private PlannedPass[]? built;

    public bool IsEmpty => stores.Count + reductions.Count + guards.Count + supplied.Count == 0;

    /// <inheritdoc cref="Pass.IsForRefitted"/>
    public bool IsForRefitted { get; init; }

    /// <summary>Receives an array. A kernel reads it through the basis's <see cref="WallTransform"/>.</summary>
    public void Receive(int array, int basis = 0)
    {
        receives.Add(array);
        receivedSines[array] = plan.Model.Grid.AsStored(basis);
    }

    public void Supply(int array, int source) => supplied.Add((array, source));

    public void Store(int family, int array, Expr value) => stores.Add((family, new Store(array, 0, value)));

    public void Store(int family, int array, ComplexExpr modes)
    {
        (Expr re, Expr im) = modes.Resolved();
        stores.AddRange((family, new Store(array, 0, re)), (family, new Store(array, 1, im)));
    }

    public void Send(int family, int array, Expr value, int basis = 0)
    {
        Store(family, array, plan.TransformOf(family, basis).Sign * value);
        Send(array, basis);
    }

    public void Send(int family, int array, ComplexExpr modes, int basis = 0)
    {
        Store(family, array, plan.TransformOf(family, basis).ToSend(modes));
        Send(array, basis);
    }

    /// <summary>Sends an array in which the caller stores what the transform takes.</summary>
    public void Send(int array, int basis)
    {
        sends.Add(array);
        sentSines[array] = plan.Model.Grid.AsStored(basis);
    }

    /// <summary>Hands a formula's value at every node to the host.</summary>
    public void Deliver(Expr value, int? array = null)
    {
        delivered.Add(array ?? plan.Array(Role.Transit, Expr.NoFamily, delivered.Count));
        Store(Expr.NoFamily, delivered[^1], value);
    }

    public Result Reduce(int family, ReductionKind kind, Expr value, double factor = 1)
    {
        reductions.Add((family, new Reduction(kind, value), plan.NewResult() with { Factor = factor }));
        return reductions[^1].Result;
    }

    /// <summary>
    /// The mean square of some modes of a field, over the box and all members, with a weight for each mode. They are
    /// squared in the field's own unit, so that the squares stay within single precision's range.
    /// </summary>
    public Result MeanSquare(ModelField field, ComplexExpr modes, Expr? weight = null)
    {
        (double unit, Scaled scaled) = (plan.Units.OfField(field), plan.Units.Of(weight ?? 1));
        Expr share = plan.WavenumbersOf(field.Family, field.Basis)
            .MeanOfProduct(1 / unit * modes, 1 / unit * modes, scaled.Formula);
        return Reduce(field.Family, ReductionKind.Sum, share, unit * unit * scaled.Factor);
    }

    public void Guard(int family, int code, Expr value) => guards.Add((family, new Guard(code, value)));

    /// <summary>
    /// Lowers the formulas to kernels, in one pass unless there are boxes (see <see cref="Pass.HasBoxes"/>). The result
    /// is cached, since several stages may share it.
    /// </summary>
    public PlannedPass[] Build() => built ??= [.. Lower()];

    private IEnumerable<PlannedPass> Lower()
    {
        // The families' kernels run first, because they read arrays that the lone fields' kernel may overwrite.
        int[] families =
        [
            .. stores.Select(each => each.Family).Concat(reductions.Select(each => each.Family))
                .Concat(guards.Select(each => each.Family))
                .Distinct().OrderDescending(),
        ];
        if (space == Space.Modes)
            return families.GroupBy(plan.BoxFamily).Select(alike => Lower([.. alike], alike.Key));

        PlannedPass main = Lower(families, boxFamily: null);
        if (!main.Pass.HasBoxes)
            return [main];
        Pass before =
            new() { Space = space, Kernels = [], Receives = main.Pass.Receives, ReceivedSines = receivedSines };
        Pass after = new() { Space = space, Kernels = [], Sends = main.Pass.Sends, SentSines = sentSines };
        return [.. TransformsOnly(before), main, .. TransformsOnly(after)];
    }

    // The pass transforms the arrays that are in the given family's boxes, or without one, those on the whole grid.
    private PlannedPass Lower(int[] families, int? boxFamily)
    {
        List<Kernel> kernels = FamilySums.Lower(plan, [.. families.Select(KernelOf)]);
        var hoisting = new Hoisting(plan, space, kernels, boxFamily);
        bool IsTransformed(int array) => plan.BoxFamilyOfArray(array) == boxFamily;
        var pass = new Pass
        {
            Space = space,
            Receives = receives.FindAll(IsTransformed),
            Supplied = [.. supplied.Select(each => each.Array)],
            Kernels = hoisting.Kernels,
            Sends = sends.FindAll(IsTransformed),
            ReceivedSines = receivedSines,
            SentSines = sentSines,
            Delivered = delivered,
            IsForRefitted = IsForRefitted,
            Profiles = hoisting.Profiles,
            ScalarCount = hoisting.Scalars.Count,
        };
        plan.Add(pass);
        Result[] results =
        [
            .. families.SelectMany(family => reductions.Where(each => each.Family == family), (_, each) => each.Result),
        ];
        return new PlannedPass(pass, new Tape(hoisting.Scalars), results, [.. supplied.Select(each => each.Source)]);
    }

    private PlannedPass[] TransformsOnly(Pass pass)
    {
        if (pass.Receives.Count + pass.Sends.Count == 0)
            return [];
        plan.Add(pass);
        return [new PlannedPass(pass, new Tape([]), [], [])];
    }

    private Kernel KernelOf(int family) => plan.NewKernel(
        family,
        [.. stores.Where(each => each.Family == family).Select(each => each.Store)],
        [.. reductions.Where(each => each.Family == family).Select(each => each.Reduction)],
        [.. guards.Where(each => each.Family == family).Select(each => each.Guard)])
        .Map(
            formula =>
                formula.Replace(node => node.Op == Op.Array, leaf => Expr.Value(plan.ConstantArray(leaf.Index))));
}
