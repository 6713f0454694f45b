using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Gpu.Compilation;

/// <summary>Which arrays and tables a pass's kernels use, and how.</summary>
internal sealed class PassArrays
{
    public PassArrays(Plan plan, Pass pass)
    {
        List<Expr>[] nodes = [.. pass.Kernels.Select(kernel => kernel.Formulas.BottomUp())];
        static int[] Named(IEnumerable<Expr> among, Op op) =>
            [.. among.Where(node => node.Op == op).Select(node => node.Index).Distinct()];
        Reads = [.. nodes.Select(ofKernel => Named(ofKernel, Op.Value))];
        Writes = [.. pass.Kernels.Select(kernel => kernel.Stores.Select(store => store.Array).Distinct().ToArray())];
        int[] all = [.. Reads.Concat(Writes).SelectMany(arrays => arrays).Distinct()];
        (Receives, Sends) = (pass.Receives, pass.Sends);
        bool isAtModes = pass.Space == Space.Modes;
        ReceivedSines = [.. Receives.Where(array => isAtModes && pass.ReceivesSines(array, StorageAxis.Plane))];
        SentSines = [.. Sends.Where(array => isAtModes && pass.SendsSines(array, StorageAxis.Plane))];
        Families = [.. all.Where(array => plan.Arrays[array].Members != 1)];
        InBoxes = Families.Where(array => plan.Arrays[array].BoxFamily is not null)
            .ToDictionary(array => array, array => plan.Arrays[array].Kind);
        LoneWork = [.. all.Except(Families).Where(array => plan.Arrays[array].Kind == ArrayKind.Work)];
        Temporaries = [.. LoneWork.Except([.. pass.Receives, .. pass.Sends, .. pass.Supplied, .. pass.Delivered])];
        Stored = [.. all.Except(Temporaries)];
        Tables = Named(nodes.SelectMany(ofKernel => ofKernel), Op.Multiplier);
        Items = [.. Stored, .. Tables.Select(table => plan.Arrays.Count + table)];
    }

    /// <summary>For each kernel, the arrays that it reads.</summary>
    public int[][] Reads { get; }

    /// <summary>For each kernel, the arrays that it stores to.</summary>
    public int[][] Writes { get; }

    public IReadOnlyList<int> Receives { get; }

    public IReadOnlyList<int> Sends { get; }

    /// <summary>Of the arrays that a pass over the modes receives, the sine series along the planes.</summary>
    public int[] ReceivedSines { get; }

    /// <summary>The same for those that it sends.</summary>
    public int[] SentSines { get; }

    /// <summary>The arrays of more than one member, or in boxes.</summary>
    public int[] Families { get; }

    /// <summary>Those of them that are in boxes, with their kinds.</summary>
    public Dictionary<int, ArrayKind> InBoxes { get; }

    /// <summary>The work arrays of one member.</summary>
    public int[] LoneWork { get; }

    /// <summary>Those of them that only carry values from one kernel to another, and so stay in registers.</summary>
    public int[] Temporaries { get; }

    /// <summary>The arrays that need memory.</summary>
    public int[] Stored { get; }

    public int[] Tables { get; }

    /// <summary>The stored arrays and then the tables, as items of a <see cref="BufferLayout"/>.</summary>
    public int[] Items { get; }

    /// <summary>The last kernel that reads or writes an array, or -1.</summary>
    public int LastUse(int array) =>
        Enumerable.Range(0, Reads.Length).LastOrDefault(i => Reads[i].Contains(array) || Writes[i].Contains(array), -1);
}
