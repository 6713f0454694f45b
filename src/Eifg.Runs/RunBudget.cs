using Eifg.Backends;
using Eifg.IO;
using Eifg.IO.Arrays;
using Eifg.Outputs.Snapshots;
using Eifg.Stepping;

namespace Eifg.Runs;

/// <summary>
/// The memory and the disk space that a run needs, worked out before it allocates or writes anything.
/// </summary>
/// <param name="case">The case.</param>
/// <param name="plan">Its plan.</param>
/// <param name="backend">Where it runs.</param>
/// <param name="path">The run's folder, which need not exist.</param>
/// <param name="heldBytes">
/// The size of the files in the folder that the run will replace or has already written. It counts as free space.
/// </param>
internal sealed class RunBudget(Case @case, SimulationPlan plan, Backend backend, string path, long heldBytes)
{
    private const int BytesPerCell = 24, DefaultRows = 102;

    public long HeldBytes => heldBytes;

    private long GivenBytes =>
        sizeof(double) * @case.Inputs.Values.Keys.Sum(input => input.CountIn(@case.Problem));

    /// <summary>
    /// The memory needed: one plan on the CPU. On a GPU, one for the device, and one for the host if it needs any.
    /// </summary>
    public IReadOnlyList<MemoryPlan> Memory()
    {
        MemoryPlan arrays = backend.PlanMemory(plan.Plan);
        long gridBytes = sizeof(double) * @case.Model.Grid.Nodes;
        long tileBytes = Math.Min(gridBytes, 2 * sizeof(double) * ReorderedCopy.TileValues);
        (string, long)[] host = NonZero(
            ("grain tracking", plan.TrackingBytes),
            ("initial files, while they are read", @case.Inputs.NpyFiles.Sum(
                file => file.Value.Members * gridBytes ?? tileBytes)),
            ("other programs' files, while they are converted", @case.InitialFiles.Values.Sum(
                file => sizeof(double) * file.Import?.Grid.Count ?? 0)),
            ("initial values, until the run starts", GivenBytes),
            ("putting output in the order of the axes", plan.Model.Grid.Shape.KeepsAxisOrder ? 0 : gridBytes),
            ("writing snapshots", SnapshotBudget.MemoryBytes(@case)));
        return arrays.WithHostItems(host);
    }

    public MemoryPlan Disk()
    {
        // While a new checkpoint is written, the two before it are still there.
        int checkpoints = @case.Output.CheckpointMinutes > 0 ? 3 : 1;
        double rows = @case.Model.Timing.Span / @case.Model.DiagnosticsEvery ?? DefaultRows;
        rows = Math.Min(rows, @case.Problem.Time.Steps + 1.0 ?? rows);
        int columns = DiagnosticColumns.Of(@case.Model).Length;
        IEnumerable<FileInfo> initialFiles = @case.Inputs.NpyFiles.Select(file => new FileInfo(file.Value.Location));
        (string, long)[] items = NonZero(
            ("checkpoints", checkpoints * new ModePieces(plan.Model, plan.SavedBoxes).TotalBytes),
            ("snapshots", SnapshotBudget.DiskBytes(@case)),
            ("final fields", FinalFields.Bytes(@case)),
            ("initial files", initialFiles.Sum(file => file.Exists ? file.Length : 0) + GivenBytes),
            ("tables of grains", BytesPerCell * @case.Inputs.Tables.Values.Sum(
                table => table.Columns.Values.Sum(column => (long)column.Count))),
            ("diagnostics", (long)(rows * columns * BytesPerCell)));
        return new MemoryPlan($"the disk that holds {path}", items, FreeBytes(path) + heldBytes);
    }

    /// <summary>Refuses a run that does not fit.</summary>
    public void Require()
    {
        foreach (MemoryPlan memory in Memory())
        {
            memory.Require(
                @case.Model.Precision,
                memory.Place == HostMemory.Name ? "a machine with more memory" : "--backend cpu");
        }
        if (Disk() is not { Fits: false } disk)
            return;
        string items =
            string.Join(", ", disk.Items.Select(item => $"{item.Purpose} {MemoryPlan.Describe(item.Bytes)}"));
        throw new ResourceException(
            $"The run writes up to {MemoryPlan.Describe(disk.NeededBytes)} ({items}), and {disk.Place} has room for " +
            $"{MemoryPlan.Describe(disk.AvailableBytes)}. " +
            "Free some space, use another disk, or write less with the keys of [output].");
    }

    private static (string, long)[] NonZero(params (string Purpose, long Bytes)[] items) =>
        [.. items.Where(item => item.Bytes > 0)];

    // Some network shares do not report their size. The check then passes, and a full disk shows up as a write error.
    private static long FreeBytes(string path)
    {
        const long Unknown = long.MaxValue / 2;
        var folder = new DirectoryInfo(path);
        while (folder is { Exists: false, Parent: not null })
            folder = folder.Parent;
        try
        {
            var drive = new DriveInfo(folder.FullName);
            return drive.TotalSize > 0 ? drive.AvailableFreeSpace : Unknown;
        }
        catch (Exception error) when (error is ArgumentException or IOException or UnauthorizedAccessException)
        {
            return Unknown;
        }
    }
}
