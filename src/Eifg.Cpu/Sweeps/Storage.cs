using Eifg.Backends;
using Eifg.Cpu.Platform;

namespace Eifg.Cpu.Sweeps;

/// <summary>A plan's arrays and tables in memory, and each thread's scratch space.</summary>
internal sealed unsafe class Storage : IDisposable
{
    private readonly List<NativeBuffer> buffers = [];
    private readonly nint[] arrays, tables, workers;
    private readonly nint lineValues;
    private readonly long[] memberBytes;
    private readonly WorkerSpace space;

    public Storage(Plan plan, Tiling tiling, long scratchCells, WorkerPool pool)
    {
        space = new WorkerSpace(plan, tiling, scratchCells);
        memberBytes = [.. Enumerable.Range(0, plan.Arrays.Count).Select(array => MemberBytes(plan, tiling, array))];
        try
        {
            arrays = [.. plan.Arrays.Select((array, i) => Allocate(array.Members * memberBytes[i], pool))];
            tables = [.. plan.Tables.Select(table => Allocate(tiling.TableBytes(table), pool))];
            workers = [.. Enumerable.Range(0, pool.Threads).Select(_ => Allocate(space.Bytes, pool))];
            lineValues = Allocate(LineBytes(plan, tiling), pool);
        }
        catch (OutOfMemoryException exception)
        {
            Dispose();
            throw Refused(exception);
        }
    }

    public static (string Purpose, long Bytes)[] Needs(Plan plan, Tiling tiling, long scratchCells, int threads)
    {
        long classBytes = 2 * sizeof(int) * tiling.Block.Lines;
        long Arrays(ArrayKind kind) => plan.Arrays.Select(
            (array, i) => array.Kind == kind ? array.Members * MemberBytes(plan, tiling, i) : 0).Sum();
        return
        [
            ("spectra", Arrays(ArrayKind.Spectrum)),
            ("work arrays", Arrays(ArrayKind.Work)),
            ("arrays from files", Arrays(ArrayKind.Constant)),
            ("multiplier tables", plan.Tables.Sum(table => tiling.TableBytes(table) + classBytes)),
            ("threads' scratch", threads * new WorkerSpace(plan, tiling, scratchCells).Bytes + LineBytes(plan, tiling)),
        ];
    }

    public static ResourceException Refused(OutOfMemoryException cause) =>
        new("The system refused the job's memory. Close other programs, or use fewer domain.points.", cause);

    public nint Array(int array, int member) => arrays[array] + (nint)(member * memberBytes[array]);

    public nint Table(int table) => tables[table];

    public Worker Worker(int worker) => new(worker, workers[worker], space);

    /// <summary>
    /// Part of the buffer in which a matrix's nodes, or a table's entries, are in the order of the line.
    /// </summary>
    public Span<double> LineValues(long first, int count) => new((double*)lineValues + first, count);

    public void Swap(int first, int second) => (arrays[first], arrays[second]) = (arrays[second], arrays[first]);

    public void Dispose() => buffers.ForEach(buffer => buffer.Dispose());

    // A work array that no pass sends or receives needs no memory of its own. It exists only in the threads' tiles.
    private static long MemberBytes(Plan plan, Tiling tiling, int array) =>
        plan.Arrays[array].Kind == ArrayKind.Work
            && !plan.Passes.Any(pass => pass.Sends.Contains(array) || pass.Receives.Contains(array))
            ? 0
            : tiling.MemberBytes(plan.Arrays[array].Kind);

    private static long LineBytes(Plan plan, Tiling tiling) => tiling.Matrix is null
        ? 0
        : sizeof(double) * plan.Passes.Select(pass => (pass.Supplied.Count + pass.Delivered.Count) * plan.Block.Nodes)
            .Append(MultiplierTables.Longest(plan)).Max();

    private nint Allocate(long bytes, WorkerPool pool)
    {
        buffers.Add(new NativeBuffer(bytes));
        buffers[^1].Clear(pool);
        return buffers[^1].Address;
    }
}
