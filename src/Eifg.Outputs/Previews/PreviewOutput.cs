using System.Text.Json.Nodes;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Previews;

/// <summary>Keeps a bounded number of small frames of the fields, for the report.</summary>
internal sealed class PreviewOutput : IOutput
{
    public const int MostFields = 8;

    private readonly RunContext run;
    private readonly Model model;
    private readonly PreviewSchedule schedule;
    private readonly Camera camera;

    // The frames are kept here for as long as a viewer keeps their file from being rewritten.
    private readonly List<PreviewFrame> waiting;
    private FileStream? file;
    private (int Part, long Step) newest = (-1, -1);

    /// <summary>Each frame records its step, so nothing has to be stored in a checkpoint.</summary>
    public PreviewOutput(RunContext run)
    {
        (this.run, model, schedule) = (run, run.Simulation.Model, new PreviewSchedule(run.Simulation.Model));

        // If the end has been moved later, the parts are wider, and only the first old frame in each is kept.
        List<PreviewFrame> kept =
        [
            .. PreviewFile.Read(run.Folder.Claim(PreviewFile.Frames))
                .Where(frame => frame.Step <= run.Simulation.Steps)
                .DistinctBy(frame => PartOf(frame.Step, frame.Time)),
        ];
        if (kept is [.., PreviewFrame last])
            newest = (PartOf(last.Step, last.Time), last.Step);
        camera = new Camera(
            run.Simulation,
            DetailFor(model),
            kept.Take(1).SelectMany(frame => frame.Fields).Select(field => field.Cut));
        run.Folder.Claim(PreviewFile.Latest);
        long steps = run.Simulation.Steps;
        run.Folder.Late.Write(PreviewFile.Latest, () =>
        {
            if (PreviewFile.Read(run.Folder.PathOf(PreviewFile.Latest)).Any(frame => frame.Step > steps))
                run.Folder.Remove(PreviewFile.Latest);
        });
        waiting = kept;
        run.Folder.Late.Write(PreviewFile.Frames, Rewrite);
    }

    public void Observe()
    {
        int part = PartOf(run.Simulation.Steps, run.Simulation.Time);
        if (part == newest.Part)
            return;
        if (file is null)
            waiting.Add(TakeFrame());
        else
            PreviewFile.Append(file, TakeFrame());
        newest = (part, run.Simulation.Steps);
    }

    public JsonNode? Flush()
    {
        file?.Flush(flushToDisk: true);
        try
        {
            PreviewFrame? frame = newest.Step == run.Simulation.Steps ? null : TakeFrame();
            run.Folder.Late.Write(PreviewFile.Latest, () =>
            {
                if (frame is null)
                    run.Folder.Remove(PreviewFile.Latest);
                else
                    run.Folder.Write(PreviewFile.Latest, stream => PreviewFile.Write(stream, [frame]));
            });
        }
        catch (Exception error) when (error is NumericalException or OutOfMemoryException)
        {
            // The earlier frames are kept. The run reports a failed state itself, and no checkpoint must fail for this.
        }
        return null;
    }

    public void Dispose() => file?.Dispose();

    // About as many samples as the report has pixels for. Several fields share the page's width, so each gets fewer.
    private static int DetailFor(Model model) =>
        View.AxesOf(model.Grid).Length switch { 1 => 2048, 2 => 512, _ => 256 } / (model.OutputGrids.Count > 2 ? 2 : 1);

    private int PartOf(long step, double time) =>
        run.Simulation.IsStopped && step == run.Simulation.Steps ? PreviewSchedule.Last : schedule.PartOf(time);

    private void Rewrite()
    {
        run.Folder.Write(PreviewFile.Frames, stream => PreviewFile.Write(stream, waiting));
        file = new FileStream(
            run.Folder.PathOf(PreviewFile.Frames),
            FileMode.Append,
            FileAccess.Write,
            FileShare.Read,
            bufferSize: 0);
        waiting.Clear();
    }

    private PreviewFrame TakeFrame()
    {
        IEnumerable<int> fields = Enumerable.Range(0, Math.Min(model.OutputGrids.Count, MostFields));
        return new PreviewFrame(
            run.Simulation.Steps,
            run.Simulation.Time,
            [.. fields.Select(field => PackedSample.Of(camera.Sample(field)))]);
    }
}
