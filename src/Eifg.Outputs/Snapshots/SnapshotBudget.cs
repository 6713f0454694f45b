using Eifg.IO;
using Eifg.IO.Snapshots;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Snapshots;

/// <summary>The disk and the memory that a case's snapshots take.</summary>
internal static class SnapshotBudget
{
    // A picture's file has from 20 kB for flat domains to 3 MB for noise, whatever the grid. The estimate is low, so
    // that no run is refused on a guess: one that does fill the disk stops, and can be resumed.
    private const long PngBytes = 100_000, CurveBytes = 30_000;

    private const long TileNodes = Transposer.DefaultRun * Transposer.DefaultRun;

    public static long DiskBytes(Case @case)
    {
        Model model = @case.Model;
        if (!model.Timing.HasSnapshots)
            return 0;
        double count = Math.Min(model.Timing.Snapshots, 1.0 + @case.Problem.Time.Steps ?? double.MaxValue);
        double arrays = model.Outputs.Sum(field => (double)FinalFields.BytesOf(field, model));
        double pictures = model.OutputGrids.Count * (View.AxesOf(model.Grid).Length == 1 ? CurveBytes : PngBytes);
        double each = @case.Output.Formats.Sum(format => format == SnapshotFormat.Png ? pictures : arrays);
        // One extra snapshot allows for the spool files. The cap keeps the sum of the budget's items from overflowing.
        return (long)Math.Min((count + 1) * each, long.MaxValue / 4);
    }

    public static long MemoryBytes(Case @case) =>
        !@case.Model.Timing.HasSnapshots
            ? 0
            : @case.Output.Formats.Sum(format =>
                format switch
                {
                    SnapshotFormat.Png => FieldPicture.MemoryBytes(@case.Model.Grid, @case.Model.OutputGrids.Count),
                    SnapshotFormat.Npy => 0,
                    _ => sizeof(double) * Math.Min(@case.Model.Grid.Nodes, TileNodes),
                });
}
