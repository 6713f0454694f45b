using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>
/// One sweep over the grid: it transforms the arrays that it receives, runs its kernels, and sends arrays on to the
/// next transform. A Runge-Kutta stage is a node pass (inverse transform, N) and a mode pass (forward transform,
/// multipliers). Each backend decides how a transform is split between the pass that sends an array and the pass that
/// receives it. No transform is normalised.
/// </summary>
internal sealed class Pass
{
    /// <summary>The most scalars that a pass has, so that they fit in a kernel's arguments.</summary>
    public const int MaxScalars = 16;

    public required Space Space { get; init; }

    /// <summary>Work arrays that a pass of the other space sent, to be transformed into this one.</summary>
    public IReadOnlyList<int> Receives { get; init; } = [];

    /// <summary>
    /// Arrays that the host fills before the kernels run. Only node passes have them, and each has one member.
    /// </summary>
    public IReadOnlyList<int> Supplied { get; init; } = [];

    /// <summary>
    /// The kernels run in order. A work array that is neither received nor sent only carries values from one kernel to
    /// another.
    /// </summary>
    public required IReadOnlyList<Kernel> Kernels { get; init; }

    /// <summary>Work arrays that the next pass of the other space receives.</summary>
    public IReadOnlyList<int> Sends { get; init; } = [];

    /// <summary>
    /// For a received array that has sines along some axes with walls, a bit for each such <see cref="StorageAxis"/>.
    /// </summary>
    public IReadOnlyDictionary<int, int> ReceivedSines { get; init; } = new Dictionary<int, int>();

    /// <summary>The same for the arrays that are sent.</summary>
    public IReadOnlyDictionary<int, int> SentSines { get; init; } = new Dictionary<int, int>();

    /// <summary>
    /// Work arrays whose values go to the host after the kernels run. Only node passes have them, and each has one
    /// member.
    /// </summary>
    public IReadOnlyList<int> Delivered { get; init; } = [];

    /// <summary>
    /// Whether a kernel works on boxes. Such a mode pass has one kernel, and does the whole of its boxes' transforms.
    /// Such a node pass does no transform: it receives and sends whole grids at the nodes, through a pass with no
    /// kernels before it and after it. Any other array that it shares among members starts as 0.
    /// </summary>
    public bool HasBoxes => BoxFamilies.Length > 0;

    public int[] BoxFamilies => field ??= [.. Kernels.Select(kernel => kernel.BoxFamily).OfType<int>().Distinct()];

    /// <summary>Whether a mode pass takes only <see cref="BoxStore.Refitted"/>.</summary>
    public bool IsForRefitted { get; init; }

    public IReadOnlyList<Profile> Profiles { get; init; } = [];

    public int ScalarCount { get; init; }

    public bool ReceivesSines(int array, StorageAxis axis) =>
        ReceivedSines.GetValueOrDefault(array).HasAxis((int)axis);

    public bool SendsSines(int array, StorageAxis axis) => SentSines.GetValueOrDefault(array).HasAxis((int)axis);

    /// <summary>The pass's results are its kernels' reductions, in order.</summary>
    public int ResultCount => Kernels.Sum(kernel => kernel.Reductions.Count);
}

/// <summary>
/// Values that depend on one axis alone: one for each node, or each stored mode, along it. At the modes of boxes, it
/// has those of each of the <see cref="BoxSizes"/> in turn.
/// </summary>
internal sealed record Profile(StorageAxis Axis, double[] Values);

/// <summary>
/// Pointwise code that runs at every node or stored mode, for each member in turn. For each member, all formulas are
/// evaluated before any result is stored. An array that has one member is shared by all members, so they can accumulate
/// a sum in it.
/// </summary>
internal sealed record Kernel(
    int Members,
    IReadOnlyList<Store> Stores,
    IReadOnlyList<Reduction> Reductions,
    IReadOnlyList<Guard> Guards)
{
    /// <summary>The family in whose boxes it runs, with each box's grain as the member. Members is then 0.</summary>
    public int? BoxFamily { get; init; }

    /// <summary>
    /// If set, it has no turn of its own. Just before the next kernel runs in a box, this one runs in each of these
    /// other boxes, in the order of their grains, on the nodes that the two share. It stores only to shared arrays.
    /// </summary>
    public Partners? Partners { get; init; }

    /// <summary>The arrays that it reads or stores.</summary>
    public IEnumerable<int> Arrays => Formulas.BottomUp().Where(node => node.Op == Op.Value).Select(node => node.Index)
        .Union(Stores.Select(store => store.Array));

    public IEnumerable<Expr> Formulas =>
        [
            .. Stores.Select(store => store.Value), .. Reductions.Select(r => r.Value),
            .. Guards.Select(guard => guard.Value),
        ];

    /// <summary>The same kernel with each formula changed.</summary>
    public Kernel Map(Func<Expr, Expr> change) => this with
    {
        Stores = [.. Stores.Select(store => store with { Value = change(store.Value) })],
        Reductions = [.. Reductions.Select(reduction => reduction with { Value = change(reduction.Value) })],
        Guards = [.. Guards.Select(guard => guard with { Value = change(guard.Value) })],
    };
}

internal enum Partners
{
    All,

    /// <summary>Those of the grains before it.</summary>
    Earlier,
}

internal sealed record Store(int Array, int Part, Expr Value);

/// <summary>
/// The sum, minimum or maximum of a value over all nodes or stored modes, and over all members. It is computed in
/// double, in the same order in every run.
/// </summary>
internal sealed record Reduction(ReductionKind Kind, Expr Value);

internal enum ReductionKind
{
    Sum,

    /// <summary>May ignore a NaN. Use a sum to detect one.</summary>
    Min,

    /// <summary>May ignore a NaN. Use a sum to detect one.</summary>
    Max,
}

internal static class ReductionKinds
{
    /// <summary>The result of a reduction over nothing.</summary>
    public static double Identity(this ReductionKind kind) =>
        kind == ReductionKind.Sum ? 0 : kind == ReductionKind.Min ? double.PositiveInfinity : double.NegativeInfinity;
}

/// <summary>Raises a <see cref="Fault"/> with this error code if the value is anywhere NaN or infinite.</summary>
internal sealed record Guard(int Code, Expr Value);
