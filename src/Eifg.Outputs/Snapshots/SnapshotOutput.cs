using System.Text.Json.Nodes;
using Eifg.Backends;
using Eifg.IO;
using Eifg.IO.Snapshots;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Snapshots;

/// <summary>
/// Takes a run's snapshots. The solver pauses only to write its fields to temporary spool files, and another thread
/// converts those to the requested formats. Only one snapshot is in progress at a time, so a slow disk slows the solver
/// but does not use more memory.
/// </summary>
internal sealed class SnapshotOutput : IOutput
{
    private readonly RunContext run;
    private readonly SnapshotSeries series;
    private readonly Camera? camera;
    private Task writing = Task.CompletedTask;
    private (int Number, Stamp Stamp, Action<Stream, int> WritePng) newest;
    private bool keepsSpools;

    public SnapshotOutput(RunContext run, JsonNode? saved)
    {
        this.run = run;
        var earlier = SavedSnapshots.Of(saved);
        series = new SnapshotSeries(run.Folder, run.Simulation.Model, run.Case.Output.Formats, earlier.Taken);
        if (run.Case.Output.Formats.Contains(SnapshotFormat.Png))
        {
            camera = new Camera(
                run.Simulation,
                FieldPicture.DetailFor(View.AxesOf(run.Simulation.Model.Grid).Length),
                earlier.Cuts);
        }
        if (earlier.Begun is Stamp begun)
            Complete(begun, earlier.Pngs);
    }

    public void Observe()
    {
        Simulation simulation = run.Simulation;
        if (simulation.SnapshotDue || writing.IsFaulted)
            Wait();
        if (!simulation.SnapshotDue)
            return;

        List<FieldSample> pictures = [];
        foreach ((int index, OutputField field) in simulation.Model.Outputs.Index())
        {
            using FileStream? spool = series.OpenSpool(index);
            NodeSink? sink = spool is null ? null : FinalFields.SinkFor(spool, field, simulation.Model);
            if (camera is null && sink is not null)
                simulation.StreamField(field, sink);
            foreach (OutputGrid grid in camera is null ? [] : field.Grids)
                pictures.Add(camera!.Sample(pictures.Count, sink is null ? null : simulation.AtMember(grid, sink)));
        }
        var stamp = new Stamp(simulation.Steps, simulation.Time);
        newest = (series.Stamps.Count, stamp, (file, field) => series.Draw(file, stamp, field, pictures[field]));
        writing = Task.Factory.StartNew(
            () => series.Add(stamp, newest.WritePng),
            CancellationToken.None,
            TaskCreationOptions.LongRunning,
            TaskScheduler.Default);
    }

    public void Wait() => writing.GetAwaiter().GetResult();

    // The solver has moved on from a snapshot that failed in the background. So the checkpoint gets what a resume needs
    // to finish it, and the failure is thrown by the next Observe or Wait.
    public JsonNode Flush()
    {
        WaitWithoutThrowing();
        series.WriteIndexes();
        if (writing.Exception?.InnerException is Exception error && !OutputFailure.SparesTheState(error))
            Wait();
        var saved = new SavedSnapshots(series.Stamps, camera?.Cuts ?? [], Begun: null, Pngs: []);
        if (!writing.IsFaulted || newest.Number < series.Stamps.Count)
            return saved.ToJson();
        keepsSpools = true;
        series.SecureBegun();
        byte[][] pngs = camera is null ? [] : [.. Enumerable.Range(0, series.Fields.Count).Select(NewestPng)];
        return (saved with { Begun = newest.Stamp, Pngs = pngs }).ToJson();
    }

    public void Dispose()
    {
        WaitWithoutThrowing();
        try
        {
            if (!keepsSpools)
                series.RemoveSpools();
        }
        catch (Exception error) when (DiskErrors.IsOfDisk(error))
        {
            // Only a failed snapshot leaves spools, and this must not hide that failure.
        }
    }

    private byte[] NewestPng(int field)
    {
        using var png = new MemoryStream();
        newest.WritePng(png, field);
        return png.ToArray();
    }

    private void Complete(Stamp begun, IReadOnlyList<byte[]> pngs)
    {
        if (series.CanComplete())
        {
            series.Add(begun, (file, field) => file.Write(pngs[field]), isBegun: true);
            return;
        }
        series.Skip(begun);
        run.Warnings.Add("output", FormattableString.Invariant(
            $"The snapshot at t = {begun.Time:G6} lacks files, since snapshots/.field*.tmp were removed."));
    }

    // Waits without throwing: the snapshots before a failed one must still be indexed, and the spools removed.
    private void WaitWithoutThrowing() =>
        writing.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
}
