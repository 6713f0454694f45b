using Eifg.Backends;

namespace Eifg.Cpu.Sweeps;

/// <summary>How one thread's scratch space is divided, in bytes from its start.</summary>
internal sealed class WorkerSpace
{
    public WorkerSpace(Plan plan, Tiling tiling, long scratchCells)
    {
        int Most(Func<Pass, int> count) => plan.Passes.Select(count).DefaultIfEmpty().Max();

        (TileBytes, Slots) = (tiling.TileBytes, new FrameSlots(plan));
        Frame = Take(sizeof(long) * Slots.Profile(Most(pass => pass.Profiles.Count) + FrameSlots.AfterProfiles));
        Scalars = Take(sizeof(double) * (Pass.MaxScalars + 1));
        Reductions = Take(
            Sweeps.Reductions.BytesEach
                * Most(pass => pass.ResultCount + pass.Kernels.Sum(kernel => kernel.Guards.Count)));
        LineProfiles = Take(tiling.Lanes.CellBytes * Most(pass => pass.Profiles.Count));
        long tableValues = tiling.Matrix is null ? MultiplierTables.Longest(plan) : 0;
        Values = Take(sizeof(double) * Math.Max(tiling.Block.Columns, tableValues));
        Scratch = Take(scratchCells * tiling.Lanes.CellBytes);
        int sharedTiles = plan.Passes.Any(FamilySweep.IsNeededFor) ? tiling.BundlesInSlab : 1;
        int TilesOf(PlannedArray array) =>
            array.Kind != ArrayKind.Work ? 0 : array.Members == 1 ? sharedTiles : array.Members;
        Tiles = [.. plan.Arrays.Select(array => Take(TilesOf(array) * TileBytes))];
    }

    public long Bytes { get; private set; }

    public long TileBytes { get; }

    public FrameSlots Slots { get; }

    public nint Frame { get; }

    public nint Scalars { get; }

    public nint Reductions { get; }

    public nint LineProfiles { get; }

    public nint Values { get; }

    public nint Scratch { get; }

    public nint[] Tiles { get; }

    private nint Take(long bytes)
    {
        nint start = (nint)Bytes;
        Bytes += (bytes + 127) / 128 * 128;
        return start;
    }
}

/// <summary>One thread's scratch space.</summary>
internal readonly unsafe struct Worker(int number, nint start, WorkerSpace space)
{
    public int Number => number;

    /// <summary>
    /// The table of addresses that a kernel reads: those of each array, each multiplier table and its classes, and each
    /// profile. <see cref="FrameSlots"/> gives their order.
    /// </summary>
    public nint Frame => start + space.Frame;

    /// <summary>The pass's scalars, and after them the member's number.</summary>
    public nint Scalars => start + space.Scalars;

    public nint Reductions => start + space.Reductions;

    /// <summary>A cell for each profile, with its values on a bundle's lines.</summary>
    public nint LineProfiles => start + space.LineProfiles;

    /// <summary>Scratch space for the transforms.</summary>
    public nint Scratch => start + space.Scratch;

    /// <summary>A buffer for one line of nodes, or of a multiplier table, on its way to or from the host.</summary>
    public Span<double> Values(int count) => new((void*)(start + space.Values), count);

    public nint Tile(int array, int number) => start + space.Tiles[array] + (nint)(number * space.TileBytes);

    public void PointArray(int array, nint cells) => ((nint*)Frame)[array] = cells;

    public nint ArrayAt(int array) => ((nint*)Frame)[array];

    public void PointTable(int table, nint entries, nint classes)
    {
        ((nint*)Frame)[space.Slots.Entries(table)] = entries;
        ((nint*)Frame)[space.Slots.Classes(table)] = classes;
    }

    public void PointGrainValues(Pass pass, nint values) => ((nint*)Frame)[space.Slots.GrainValues(pass)] = values;

    public void PointProfile(int profile, nint values) => ((nint*)Frame)[space.Slots.Profile(profile)] = values;
}
