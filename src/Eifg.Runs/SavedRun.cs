using System.Diagnostics;
using System.Text.Json.Nodes;
using Eifg.IO;
using Eifg.IO.Checkpoints;
using Eifg.IO.Files;
using Eifg.IO.Snapshots;
using Eifg.Outputs;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Previews;
using Eifg.Problems;

namespace Eifg.Runs;

/// <summary>
/// A locked run folder with its newest intact checkpoint open. The run's files do not change until
/// <see cref="Continue"/> is called.
/// </summary>
internal sealed class SavedRun : IDisposable
{
    private const string Retry = "resume it again";

    // A resumed run rewrites these in full, so one that a viewer has open may stay until then.
    private static readonly string[] Rewritten =
        [SnapshotNames.Times, SnapshotNames.Pvd, SnapshotNames.Xdmf, PreviewFile.Frames, PreviewFile.Latest];

    private readonly Stopwatch clock = Stopwatch.StartNew();
    private readonly RunFolder folder;
    private readonly Checkpoint checkpoint;
    private readonly CheckpointStore.Damage? damage;

    private SavedRun(
        RunFolder folder, Checkpoint checkpoint, Case original, CheckpointStore.Damage? damage, Formula? end)
    {
        (this.folder, this.checkpoint, this.damage) = (folder, checkpoint, damage);
        // With checkpoints switched off, only the summary records the time at which a run finished.
        RunSummary? last = folder.IsComplete ? folder.ReadSummary() : null;
        double? finishedAt = folder.IsComplete ? last?.Time ?? Header.End : null;
        StoppedAt =
            Header.Solver is { IsStopped: true } stopped ? stopped.Time : last?.StoppedEarly == true ? last.Time : null;
        double lastEnd = StoppedAt is null ? finishedAt ?? Header.End : Header.End;
        double stated = File.Exists(original.Name) ? EndTime.EndStatedBy(folder.ReadCase(), original) : lastEnd;
        double target = end is null ? stated : EndTime.ParseEnd(end, original);
        Time = Header.Solver?.Time ?? original.Model.Start;
        if (StoppedAt is not null && end is not null)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The run has finished at t = {StoppedAt:G10}, where time.stop_when was met. ") +
                "To go on, start a new run whose initial_file is a final field.");
        }

        double reached = finishedAt ?? Time;
        if (target <= reached && target != lastEnd)
        {
            throw new InputException(
                FormattableString.Invariant(
                    $"The run has already reached t = {reached}. Give --end a later time than that."));
        }
        InputCopies.RequireUnchanged(original, Header.Tables);
        Model model = checkpoint.Fit(original.Model).ExtendedTo(target);
        Plan = original.WithPlaces(() => new SimulationPlan(model, saved: Header.Solver));
        Case = EndTime.CaseEndingAt(original, target);
        IsFinished = (StoppedAt is null ? target == finishedAt : folder.IsComplete) && damage is null;
    }

    /// <summary>The case, with its end where the run will now stop.</summary>
    public Case Case { get; }

    public SimulationPlan Plan { get; }

    /// <summary>The time that the run goes on from.</summary>
    public double Time { get; }

    public RunFolder Folder => folder;

    public RunPlace Place => Header.Place;

    /// <summary>The time at which time.stop_when has ended the run, if it has.</summary>
    public double? StoppedAt { get; }

    /// <summary>Whether there is nothing left to do.</summary>
    public bool IsFinished { get; }

    /// <summary>The saved states of the outputs and the observer, if the checkpoint is at the run's end.</summary>
    public Dictionary<string, JsonNode?> FinalStates => Time == (StoppedAt ?? Case.Model.End) ? Header.Observers : [];

    private CheckpointHeader Header => checkpoint.Header;

    /// <param name="path">The run's folder.</param>
    /// <param name="end">A new end time, as a number or a formula.</param>
    public static SavedRun Open(string path, Formula? end) => DiskErrors.Guard(path, Retry, () =>
    {
        if (!File.Exists(Path.Combine(path, FileList.Name))
            && !File.Exists(Path.Combine(path, RunFolder.LatestCheckpoint)))
        {
            throw new InputException(
                $"{RunFolder.OpenToRead(path).Root} has no checkpoint, so it is not a run that can be resumed.");
        }
        var folder = RunFolder.Lock(path);
        Checkpoint? checkpoint = null;
        try
        {
            (checkpoint, Case original, CheckpointStore.Damage? damage) = CheckpointStore.Open(folder);
            return new SavedRun(folder, checkpoint, original, damage, end);
        }
        catch
        {
            checkpoint?.Dispose();
            folder.Dispose();
            throw;
        }
    });

    /// <summary>Restores the simulation, then rolls the folder back to the checkpoint.</summary>
    public RunLoop Continue(Backend backend, Action<string> warn)
    {
        new RunBudget(Case, Plan, backend, folder.Root, folder.ClaimedFiles.Sum(file => file.Length)).Require();
        if (damage is not null)
        {
            warn(FormattableString.Invariant(
                $"{damage.Message} Falling back to the previous checkpoint, at t = {Time}."));
        }
        Simulation simulation = Restore(backend);
        checkpoint.Dispose();
        DiskErrors.Guard(folder.Root, Retry, () => Disposal.OnFailure(simulation, RollBack));
        var place = new RunPlace(backend.Name, simulation.Fft, backend.Number);
        CheckpointHeader origin =
            Header with { End = Case.Model.End, AxisOrder = Plan.Model.Grid.Shape.Order, Place = place };
        return new RunLoop(new RunContext(Case, simulation, folder, new(warn, origin.Warnings)), origin, clock);
    }

    public void Dispose()
    {
        checkpoint.Dispose();
        folder.Dispose();
    }

    private Simulation Restore(Backend backend)
    {
        try
        {
            return Case.WithPlaces(
                () => new Simulation(Plan, backend, Header.Solver, checkpoint.ModesFor(Plan.Model)));
        }
        catch (InvalidDataException error)
        {
            throw new InputException($"The checkpoint in {folder.Root} cannot be used: {error.Message}.", error);
        }
    }

    private void RollBack()
    {
        folder.Adopt(NewRun.OwnFiles(Case));
        // A viewer may have the file open, so it is replaced only if it must be.
        if (!HasCaseText())
            folder.WriteText(RunFolder.CaseName, Case.Text);
        // If the damaged checkpoint stayed, the next save would rename it over the good one.
        if (damage is not null)
            folder.Remove(damage.Name);
        string[] held =
            [.. folder.ClaimedAfter(Header.Files).Intersect(Rewritten).Where(name => !folder.TryRemove(name))];
        folder.RollBack(Header.Files, spared: held);
        folder.Adopt(held);
        folder.TryRemove(RunFolder.ReportName);
    }

    private bool HasCaseText() =>
        folder.PathOf(RunFolder.CaseName) is var path && File.Exists(path)
        && InputFile.Read(path, file => new StreamReader(file).ReadToEnd()) == Case.Text;
}
