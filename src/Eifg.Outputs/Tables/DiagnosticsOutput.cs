using System.Text;
using System.Text.Json.Nodes;
using Eifg.IO;
using Eifg.IO.Files;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;
using Eifg.Runs;

namespace Eifg.Outputs.Tables;

/// <summary>Writes diagnostics.csv, a whole row at a time, so that it can be watched while the run goes on.</summary>
internal sealed class DiagnosticsOutput : IOutput
{
    private readonly RunContext run;
    private readonly Column[] columns;
    private readonly FileStream file;
    private long lines, lastStep = -1;

    private DiagnosticsOutput(RunContext run, Column[] columns)
    {
        (this.run, this.columns) = (run, columns);
        string path = run.Folder.Claim(RunFolder.DiagnosticsName);
        file = new FileStream(path, FileMode.OpenOrCreate, FileAccess.ReadWrite, FileShare.Read, bufferSize: 0);
    }

    /// <summary>The row last measured by this process.</summary>
    public Diagnostics? Latest { get; private set; }

    public static DiagnosticsOutput Open(RunContext run, JsonNode? saved)
    {
        BareHeader.Mend(run.Folder, run.Case);
        var output = new DiagnosticsOutput(run, ColumnsOf(run.Case, saved));
        return Disposal.OnFailure(
            output, () => output.RollBack((long?)saved?["lines"] ?? 0, (long?)saved?["last_step"] ?? -1));
    }

    /// <summary>Whether a run of this case could have saved this state after so many steps.</summary>
    public static bool IsPossible(JsonNode? saved, Case @case, long steps) =>
        (long?)saved?["lines"] is long lines and >= 1 && lines <= steps + 2
        && (long?)saved["last_step"] is long last and >= -1 && last <= steps
        && (saved["columns"] is not JsonNode names
            || (names.AsArray().Count > 0 && names.AsArray().Count == ColumnsOf(@case, saved).Length));

    public void Observe()
    {
        if (run.Simulation.DiagnosticsDue)
            WriteRow();
    }

    public JsonNode Flush()
    {
        file.Flush(flushToDisk: true);
        return new JsonObject
        {
            ["lines"] = lines,
            ["last_step"] = lastStep,
            ["columns"] = new JsonArray([.. columns.Select(column => JsonValue.Create(column.Name))]),
        };
    }

    // An interrupted run gets a row for the state at which it stopped. The row is written after the checkpoint, so a
    // resume removes it, and the table ends up the same as that of an uninterrupted run.
    public void Finish(RunSummary summary)
    {
        if (summary.Status == RunStatus.Interrupted && lastStep != run.Simulation.Steps)
            WriteRow();
    }

    public void Dispose() => file.Dispose();

    // A resumed run keeps the columns that it began with, even if this release has more. Checkpoints of release 1.0.0
    // do not list the columns.
    private static Column[] ColumnsOf(Case @case, JsonNode? saved) =>
        saved is null ? DiagnosticColumns.Of(@case.Model)
        : saved["columns"] is JsonArray names
            ?
            [
                .. DiagnosticColumns.Of(@case.Model).IntersectBy(
                    names.Select(name => (string?)name), column => column.Name),
            ]
        : [.. DiagnosticColumns.OfFirstRelease(@case.Model)];

    // Lines are counted, not bytes, because a spreadsheet may have saved the file again with other formatting.
    private void RollBack(long savedLines, long savedStep)
    {
        long length = 0;
        // The header counts as one line, even if its names have line ends in them.
        lines = savedLines > 0 ? -columns.Sum(column => column.Name.AsSpan().Count('\n')) : 0;
        byte[] buffer = new byte[1 << 16];
        for (int count; lines < savedLines && (count = file.Read(buffer)) > 0;)
        {
            long start = file.Position - count;
            for (int i = 0; i < count && lines < savedLines; i++)
            {
                if (buffer[i] == '\n' && ++lines > 0)
                    length = start + i + 1;
            }
        }
        lines = Math.Max(lines, 0);
        if (lines < savedLines)
        {
            run.Warnings.Add(
                "output",
                $"{RunFolder.DiagnosticsName} has lost {savedLines - lines} lines since the run wrote it. " +
                "New rows follow what is left.");
        }
        file.SetLength(length);
        (file.Position, lastStep) = (length, savedStep);
        if (lines == 0)
            WriteLine(columns.Select(column => CsvText.Cell(column.Name)));
    }

    private void WriteRow()
    {
        Diagnostics now = Latest = run.Simulation.MeasureForGrains();
        WriteLine(columns.Select(column => CsvTable.Cell(column.Value(run.Simulation, now))));
        lastStep = now.Step;
    }

    private void WriteLine(IEnumerable<string> cells)
    {
        file.Write(Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n"));
        lines++;
    }
}
