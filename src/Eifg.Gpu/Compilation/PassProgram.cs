using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Emit;
using Eifg.Grids;

namespace Eifg.Gpu.Compilation;

/// <summary>
/// A pass's kernels, with every constant replaced by a run-time input that is numbered after the scalars. Programs that
/// differ only in their constants or in the grid are equal, and share one compiled kernel.
/// </summary>
internal sealed class PassProgram : IEquatable<PassProgram>
{
    // Constants are arguments as far as they fit in what OpenCL guarantees. More would crowd a card's constant cache.
    private const int PortableArgumentBytes = 1024;

    private readonly LiftedConstants constants;
    private readonly int[] errorCodes;
    private readonly object[] identity;

    public PassProgram(Plan plan, Pass pass, BufferLayout layout, DeviceLimits limits)
    {
        (Space, Precision, Scalars, IsPooled) = (pass.Space, plan.Precision, pass.ScalarCount, layout.IsPooled);
        (constants, errorCodes) = (new LiftedConstants(Scalars), ErrorCodes(pass));
        (Arrays, BoxFamilies) = (new PassArrays(plan, pass), pass.BoxFamilies);
        Loops = [.. pass.Kernels.Select(Lift)];
        Operations = Loops.Sum(loop => loop.Body.Formulas.BottomUp().Count);
        TableWidths = [.. Arrays.Tables.Select(table => plan.Tables[table].Width)];
        ProfileAxes = [.. pass.Profiles.Select(profile => profile.Axis)];
        ReductionKinds = [.. pass.Kernels.SelectMany(kernel => kernel.Reductions).Select(reduction => reduction.Kind)];

        ViewItems = [.. Arrays.Items.DistinctBy(item => layout.BufferOf[item])];
        ViewOf = Arrays.Items.ToDictionary(
            item => item,
            item => (int)PassView.Count
                + Array.FindIndex(ViewItems, first => layout.BufferOf[first] == layout.BufferOf[item]));
        int room = (PortableArgumentBytes - LeastArgumentBytes(pass, ViewItems.Length, limits)) / plan.BytesPerNumber;
        Arguments = Scalars + Math.Clamp(room, 0, Constants.Count);
        IEnumerable<int>[] lists =
        [
            Arrays.Items, Arrays.Items.Select(item => ViewOf[item]), Arrays.Families, Arrays.LoneWork, Arrays.Receives,
            Arrays.Sends, TableWidths, ProfileAxes.Cast<int>(), Arrays.InBoxes.Values.Cast<int>(),
            Arrays.ReceivedSines, Arrays.SentSines,
        ];
        identity =
        [
            Precision, Space, Arguments, IsPooled, .. lists.Select(list => string.Join(' ', list)),
            .. Loops.SelectMany(loop =>
                (object[])
                [
                    (loop.Body.BoxFamily, loop.Body.Partners, loop.Members),
                    .. loop.Body.Stores,
                    .. loop.Body.Reductions,
                    .. loop.Body.Guards,
                ]),
        ];
    }

    public Space Space { get; }

    public Precision Precision { get; }

    public bool IsPooled { get; }

    public PassArrays Arrays { get; }

    public int[] BoxFamilies { get; }

    public IReadOnlyList<MemberLoop> Loops { get; }

    public int Operations { get; }

    public int Scalars { get; }

    public IReadOnlyList<double> Constants => constants.Values;

    /// <summary>
    /// How many of the scalars and constants are arguments of the kernel. The other constants are read from device
    /// memory, where they follow the profiles.
    /// </summary>
    public int Arguments { get; }

    /// <summary>For each buffer that the kernel is given, one of the items in it.</summary>
    public int[] ViewItems { get; }

    /// <summary>The view through which the kernel reaches each item.</summary>
    public Dictionary<int, int> ViewOf { get; }

    public int[] TableWidths { get; }

    public StorageAxis[] ProfileAxes { get; }

    public ReductionKind[] ReductionKinds { get; }

    public int Sums => ReductionKinds.Count(kind => kind == ReductionKind.Sum);

    public int Flags => errorCodes.Length;

    /// <summary>
    /// The error codes of a pass's guards, in ascending order. A program's guards hold indices into this list.
    /// </summary>
    public static int[] ErrorCodes(Pass pass) =>
        [.. pass.Kernels.SelectMany(kernel => kernel.Guards).Select(guard => guard.Code).Distinct().Order()];

    /// <summary>
    /// The size of the arguments of a kernel with so many buffers, without the constants, which can be read from memory
    /// instead.
    /// </summary>
    public static int LeastArgumentBytes(Pass pass, int buffers, DeviceLimits limits) =>
        limits.ViewBytes * ((int)PassView.Count + buffers + pass.BoxFamilies.Length)
            + sizeof(long) * ((int)PassInteger.Count + pass.ScalarCount);

    /// <summary>The view of a family's table of boxes.</summary>
    public int TableViewOf(int family) => (int)PassView.Count + ViewItems.Length + BoxFamilies.IndexOf(family);

    /// <summary>
    /// The row in which the device keeps a reduction. Sums come first, then minima. A maximum is computed as the
    /// minimum of the negated values.
    /// </summary>
    public int RowOf(int reduction)
    {
        int sumsBefore = ReductionKinds.Take(reduction).Count(kind => kind == ReductionKind.Sum);
        return ReductionKinds[reduction] == ReductionKind.Sum ? sumsBefore : Sums + reduction - sumsBefore;
    }

    public bool Equals(PassProgram? other) => other is not null && identity.SequenceEqual(other.identity);

    public override bool Equals(object? obj) => Equals(obj as PassProgram);

    public override int GetHashCode() => identity.Aggregate(0, HashCode.Combine);

    private MemberLoop Lift(Kernel kernel)
    {
        Dictionary<Expr, Expr> lifted =
            constants.Lift(kernel.Formulas, isZero: node => node.Op == Op.Member && kernel.Members == 1);
        Kernel body = kernel.Map(formula => lifted[formula]);
        return new MemberLoop(
            kernel.Members > 1 && kernel.BoxFamily is null ? constants.Add(kernel.Members) : null,
            body with
            {
                Guards = [.. body.Guards.Select(guard => guard with { Code = errorCodes.IndexOf(guard.Code) })],
            });
    }
}

/// <summary>
/// A kernel, and the input that holds how many members it loops over. That is null if it has one member, or
/// works in boxes.
/// </summary>
internal sealed record MemberLoop(Expr? Members, Kernel Body);
