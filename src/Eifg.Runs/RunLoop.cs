using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.IO;
using Eifg.IO.Checkpoints;
using Eifg.Outputs;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Snapshots;

namespace Eifg.Runs;

/// <summary>
/// Steps a simulation to its end and shows each state to the outputs and the observer. It owns the simulation and the
/// locked folder.
/// </summary>
/// <param name="context">The case, the simulation and the folder.</param>
/// <param name="origin">The checkpoint that the run starts from. The simulation and the folder must match it.</param>
/// <param name="clock">Started when this process began to work on the run.</param>
internal sealed class RunLoop(RunContext context, CheckpointHeader origin, Stopwatch clock) : IDisposable
{
    private static readonly TimeSpan BetweenSummaries = TimeSpan.FromSeconds(10);

    private readonly StepTimer timer = new(context.Simulation);
    private readonly RunPublisher publisher = new(context);
    private TimeSpan lastCheckpoint, lastSummary;
    private int warningsPassedOn;
    private Diagnostics? lastRow;

    // Whether a step, or the showing of its state, is half done. No checkpoint can be taken then.
    private bool isInStep;

    public Simulation Simulation => context.Simulation;

    public RunFolder Folder => context.Folder;

    public Case Case => context.Case;

    private double WallSeconds => origin.WallSeconds + clock.Elapsed.TotalSeconds;

    /// <summary>
    /// Returns when the run has finished or was told to stop. A failure is put in the summary, then thrown.
    /// </summary>
    /// <param name="user">The observer, which sees each state after the outputs have.</param>
    /// <param name="stop">Asks for a checkpoint and an early return.</param>
    public RunSummary Execute(ObserverCalls user, CancellationToken stop)
    {
        OutputSet? outputs = null;
        RunCheckpoints? checkpoints = null;
        try
        {
            user.Tell(RunDescription.Opened(Simulation, Folder.Root));
            WriteSummary();
            outputs = OutputSet.Open(context, origin.Observers);
            user.Restore(origin.Observers);
            checkpoints = new RunCheckpoints(context, origin, outputs, user, () => WallSeconds);
            Advance(outputs, checkpoints, user, stop);
            if (Simulation.IsStopped)
                user.Tell(
                    $"time.stop_when is met: {FormulaPrinter.OneLine(Case.Problem.Time.StopWhen!.Text)} is positive.");
            return Simulation.IsFinished ? Finish(outputs, checkpoints, stop) : Interrupt(outputs, checkpoints);
        }
        catch (Exception error)
        {
            // An IOException from the user's observer is not about the run's disk, so it is thrown unchanged.
            bool isOurs = error != user.Thrown;
            if (isOurs && !isInStep && OutputFailure.SparesTheState(error))
                checkpoints?.Rescue();
            string from = checkpoints?.IsCurrent == true
                ? FormattableString.Invariant($" from the checkpoint at t = {Simulation.Time:G10}")
                : "";
            Exception? explained =
                isOurs ? DiskErrors.Explain(error, Folder.Root, $"go on{from} with `{Folder.ResumeCommand}`") : null;
            PassOnWarnings();
            Exception failure = explained ?? error;
            publisher.RecordFailure(outputs, Summary(RunStatus.Failed) with { Message = failure.Message }, failure);
            if (explained is not null)
                throw explained;
            throw;
        }
        finally
        {
            outputs?.Dispose();
        }
    }

    public void Dispose()
    {
        Simulation.Dispose();
        Folder.Dispose();
    }

    private void Advance(OutputSet outputs, RunCheckpoints checkpoints, ObserverCalls user, CancellationToken stop)
    {
        var state = new RunState(Simulation, timer, Folder.FullPath);
        void Observe()
        {
            ExceptionDispatchInfo? failure = outputs.Observe();
            PassOnWarnings();
            lastRow = outputs.LatestDiagnostics;
            long before = Stopwatch.GetTimestamp();
            user.Observe(state, Simulation.DiagnosticsDue ? lastRow : null);
            timer.ExcludeSince(before);
            isInStep = false;
            failure?.Throw();
        }

        user.Start(state);
        if (origin.Solver is null)
            Observe();
        lastCheckpoint = clock.Elapsed;
        while (!Simulation.IsFinished && !stop.IsCancellationRequested)
        {
            isInStep = true;
            bool hasPaused = Step(checkpoints);
            Observe();
            if (!hasPaused)
                continue;
            double minutes = Case.Output.CheckpointMinutes;
            if (minutes > 0 && (clock.Elapsed - lastCheckpoint).TotalMinutes >= minutes)
            {
                checkpoints.SaveUnlessHeld();
                lastCheckpoint = clock.Elapsed;
            }
            if (clock.Elapsed - lastSummary >= BetweenSummaries)
                WriteSummary();
        }
    }

    private void PassOnWarnings()
    {
        while (warningsPassedOn < Simulation.Warnings.Count)
            context.Warnings.Add(Simulation.Warnings[warningsPassedOn++]);
    }

    // Boxes outgrow the memory before a step and leave the state whole, so no step is lost.
    private bool Step(RunCheckpoints checkpoints)
    {
        try
        {
            return timer.Step();
        }
        catch (ResourceException error) when (error.InnerException is BoxesOutgrownException)
        {
            checkpoints.Save();
            throw new ResourceException(
                $"{error.Message} The run has stopped with a checkpoint. Go on with `{Folder.ResumeCommand}` where " +
                "there is more memory, if need be with --backend cpu.",
                error.InnerException);
        }
    }

    // The checkpoint is written first, so that no step is lost if the process is killed afterwards. The files in final/
    // are then newer than the checkpoint, so a resume removes them.
    private RunSummary Finish(OutputSet outputs, RunCheckpoints checkpoints, CancellationToken stop)
    {
        if (Case.Output.CheckpointMinutes > 0)
            checkpoints.SaveUnlessHeld();
        else
            outputs.Flush();
        outputs.Wait();
        checkpoints.DisownLaterFiles();
        FinalFields.Write(context);
        lastRow = Simulation.MeasureForGrains();
        IReadOnlyDictionary<string, ErrorNorms> errors = Simulation.MeasureErrors();
        RunSummary summary = publisher.Conclude(
            outputs, Summary(RunStatus.Finished) with { Errors = errors.Count > 0 ? errors : null });
        // A run that is not marked complete is resumed from its end, which writes the files that were held.
        if (publisher.WaitForHeldFiles(stop))
            Folder.MarkComplete();
        else
            checkpoints.Rescue();
        return summary;
    }

    private RunSummary Interrupt(OutputSet outputs, RunCheckpoints checkpoints)
    {
        checkpoints.Save();
        outputs.Wait();
        lastRow = Simulation.MeasureForGrains();
        return publisher.Conclude(outputs, Summary(RunStatus.Interrupted));
    }

    private void WriteSummary()
    {
        publisher.Update(Summary(RunStatus.Running));
        lastSummary = clock.Elapsed;
    }

    private RunSummary Summary(RunStatus status) =>
        RunSummary.Of(status, Case.Model, Simulation.Backend, Simulation.Fft) with
        {
            Time = Simulation.Time,
            Steps = Simulation.Steps,
            RejectedSteps = Simulation.RejectedSteps,
            StoppedEarly = Simulation.IsStopped && Simulation.Time < Simulation.Model.End,
            Integrals = lastRow?.Integrals ?? new Dictionary<string, double>(),
            SecondsPerStep = timer.MedianSeconds,
            Warnings = [.. context.Warnings.All],
            WallSeconds = WallSeconds,
        };
}
