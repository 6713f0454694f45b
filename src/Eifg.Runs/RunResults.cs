using Eifg.IO;
using Eifg.IO.Arrays;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Report;
using Eifg.Outputs.Snapshots;
using Eifg.Outputs.Tables;
using Eifg.Problems;

namespace Eifg.Runs;

/// <summary>
/// What a run's folder holds. The properties are those of summary.json when this object was made; the methods read the
/// folder when they are called. It holds no file open and takes no lock, so the run may still be going on.
/// </summary>
public sealed class RunResults
{
    private readonly Case @case;

    // Null if the run was killed before it wrote one, or if the file is damaged.
    private readonly RunSummary? summary;

    internal RunResults(string folder, Case @case, RunSummary? summary)
    {
        (Folder, this.@case, this.summary) = (folder, @case, summary);
        (Status, Time) = (summary?.Status ?? RunStatus.Running, summary?.Time ?? @case.Model.Start);
    }

    /// <summary>The full path of the run's folder.</summary>
    public string Folder { get; }

    /// <summary>The number of nodes along each axis, which is the shape of each field.</summary>
    public IReadOnlyList<int> Points => @case.Model.Grid.Points;

    /// <summary>Whether the run is running, finished, interrupted or failed.</summary>
    public RunStatus Status { get; private init; }

    /// <summary>Why the run failed; null if it did not.</summary>
    public string? Message => summary?.Message;

    /// <summary>What the run has warned of, since its start.</summary>
    public IReadOnlyList<Warning> Warnings => summary?.Warnings ?? [];

    /// <summary>The simulated time that it reached.</summary>
    public double Time { get; private init; }

    /// <summary>The steps that it took, without rejected ones.</summary>
    public long Steps => summary?.Steps ?? 0;

    /// <summary>The steps that error control rejected.</summary>
    public long RejectedSteps => summary?.RejectedSteps ?? 0;

    /// <summary>The kind of backend that it last ran on: cpu, cuda or opencl. Null if that is not known.</summary>
    public string? Backend => summary?.Backend;

    /// <summary>
    /// The median wall time of a step since the run last started or resumed, without the time taken by diagnostics,
    /// snapshots and checkpoints.
    /// </summary>
    public double SecondsPerStep => summary?.SecondsPerStep ?? 0;

    /// <summary>
    /// The run's wall time, summed over all resumptions. Work that was lost after a checkpoint is not counted.
    /// </summary>
    public double WallSeconds => summary?.WallSeconds ?? 0;

    /// <summary>The last value of each integral.</summary>
    public IReadOnlyDictionary<string, double> Integrals => summary?.Integrals ?? new Dictionary<string, double>();

    /// <summary>For a finished run, the errors of each field that has an exact solution.</summary>
    public IReadOnlyDictionary<string, ErrorNorms> Errors => summary?.Errors ?? new Dictionary<string, ErrorNorms>();

    /// <summary>Opens the folder of a run, however far it has got.</summary>
    /// <exception cref="InputException">It is not the folder of a run, or a later release wrote it.</exception>
    public static RunResults Open(string folder)
    {
        ArgumentNullException.ThrowIfNull(folder);
        using var files = RunFolder.OpenToRead(folder);
        return new RunResults(files.FullPath, files.ReadCase(), files.ReadSummary());
    }

    /// <summary>The columns of diagnostics.csv by name, in the file's order.</summary>
    public IReadOnlyDictionary<string, double[]> ReadDiagnostics()
    {
        using var files = RunFolder.OpenToRead(Folder);
        CsvTable table = files.ReadTable(RunFolder.DiagnosticsName, BareHeader.Names(@case), CsvTable.Read);
        OrderedDictionary<string, double[]> columns = [];
        foreach (string name in table.Columns)
            columns[name] = table.Column(name)!;
        return columns;
    }

    /// <summary>
    /// The final values of a field or a derived field, with the last axis contiguous; for a family, the grain labels,
    /// or without <see cref="Field.Grains"/>, one member after another.
    /// </summary>
    /// <exception cref="ArgumentException">There is no such field.</exception>
    /// <exception cref="InputException">
    /// The run has not finished, did not write its last state, or has gone further since this object was made.
    /// </exception>
    public double[] ReadField(string name)
    {
        OutputField field = @case.Model.OutputNamed(name);
        using var files = RunFolder.OpenToRead(Folder);
        RunSummary? now = files.ReadSummary();
        if (now is { Status: not RunStatus.Finished })
        {
            throw new InputException(
                $"The run in {Folder} has not finished, so it has no last state. Resume it first.");
        }
        if (now is not null && now.Time != Time)
        {
            throw new InputException(
                $"The run in {Folder} has gone further since its results were opened. Open them again.");
        }
        if (!@case.Output.Final)
            throw new InputException("output.final", $"This is false, so the run in {Folder} wrote no last state.");
        return NpyReader.Read(files.PathOf(FinalFields.NameOf(field)), field.ShapeOn(Points));
    }

    /// <summary>Writes report.html again, from what the folder holds now, and returns its path.</summary>
    /// <exception cref="ResourceException">The folder cannot be written.</exception>
    public string WriteReport() => DiskErrors.Guard(Folder, "write the report again", () =>
    {
        using var files = RunFolder.OpenToRead(Folder);
        ReportPage.Write(files, RunRecord.Read(files, files.ReadCase(), files.ReadSummary()));
        return files.PathOf(RunFolder.ReportName);
    });

    /// <summary>
    /// The results of a run whose file list marks it as complete. They say Finished even if summary.json is lost.
    /// </summary>
    internal static RunResults OfFinished(RunFolder folder, Case @case, double time) =>
        new(folder.FullPath, @case, folder.ReadSummary()) { Status = RunStatus.Finished, Time = time };
}
