using Eifg.IO;
using Eifg.IO.Snapshots;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Previews;
using Eifg.Outputs.Tables;
using Eifg.Problems;
using Eifg.Runs;

namespace Eifg.Outputs.Report;

/// <summary>The data for a report, read from the folder of a run that may not have finished.</summary>
/// <param name="Case">The case as run.</param>
/// <param name="Summary">Null if the run was killed before it wrote one.</param>
/// <param name="Diagnostics">The rows so far, thinned if there are thousands.</param>
/// <param name="Frames">In order of time.</param>
/// <param name="Grains">The newest table of grains, if there is one.</param>
internal sealed record RunRecord(
    Case Case,
    RunSummary? Summary,
    CsvTable Diagnostics,
    IReadOnlyList<PreviewFrame> Frames,
    GrainColumns? Grains)
{
    public Model Model => Case.Model;

    public double[] Times => field ??= Builtin(DiagnosticColumns.Time) ?? [];

    /// <summary>
    /// The names for the first family, which is the one that the report shows; null if there are no grains.
    /// </summary>
    public GrainNames? GrainNames => GrainNames.Of(Model).FirstOrDefault();

    /// <summary>
    /// A built-in column of the diagnostics. It is found even if a user's integral has taken its name.
    /// </summary>
    public double[]? Builtin(string name) => Diagnostics.Column(DiagnosticColumns.Builtin(name, Case.Problem));

    public static RunRecord Read(RunFolder folder, Case @case, RunSummary? summary)
    {
        List<PreviewFrame> frames = PreviewFile.Read(folder.PathOf(PreviewFile.Frames));
        long newest = frames.LastOrDefault()?.Step ?? -1;
        frames.AddRange(PreviewFile.Read(folder.PathOf(PreviewFile.Latest)).Where(frame => frame.Step > newest));
        // case.toml may have been edited since the run, so the frames are dropped if they do not fit its grid.
        if (frames is [{ Fields: [PackedSample first, ..] }, ..] && !first.Fits(@case.Model.Grid))
            frames.Clear();
        GrainColumns? grains =
            GrainNames.Of(@case.Model) is [var names, ..] ? ReadGrains(folder, names, summary) : null;
        CsvTable diagnostics = folder.ReadTable(RunFolder.DiagnosticsName, BareHeader.Names(@case), ThinnedRows.Read);
        return new RunRecord(@case, summary, diagnostics, frames, grains);
    }

    private static GrainColumns? ReadGrains(RunFolder folder, GrainNames names, RunSummary? summary)
    {
        IEnumerable<(string Name, double Time)> tables = (folder.ReadTable(SnapshotNames.Times).Column("time") ?? [])
            .Select((time, number) => (GrainCsv.NameAt(names, number), time));
        if (summary?.Status == RunStatus.Finished)
            tables = tables.Append((GrainCsv.FinalName(names), summary.Time));
        foreach ((string name, double time) in tables.Reverse())
        {
            CsvTable table = folder.ReadTable(name);
            if (table.Column("radius") is double[] radii)
                return new GrainColumns(time, radii, table.Column("neighbours") ?? []);
        }
        return null;
    }
}

/// <summary>What the report shows of a table of grains.</summary>
/// <param name="Time">Of the state that it describes.</param>
/// <param name="Radii">One for each grain.</param>
/// <param name="Neighbours">How many each grain has; empty if the table does not say.</param>
internal sealed record GrainColumns(double Time, IReadOnlyList<double> Radii, IReadOnlyList<double> Neighbours);
