using Eifg.IO;
using Eifg.Outputs.Folders;
using static System.FormattableString;

namespace Eifg.Runs;

/// <summary>
/// Starts and resumes runs as the eifg command does. Each run has a folder with checkpoints, tables, snapshots and a
/// report.
/// </summary>
public static class Run
{
    /// <summary>Solves a case, and returns when it has finished or was stopped.</summary>
    /// <param name="case">What to solve and to write.</param>
    /// <param name="folder">Where to write; a new folder under runs/ if not given.</param>
    /// <param name="options">The device and the observer.</param>
    /// <param name="stop">Asks for a checkpoint and an early return, with the status Interrupted.</param>
    /// <exception cref="InputException">The case or an option is not valid, or the folder is taken.</exception>
    /// <exception cref="ResourceException">A device, memory or disk space is lacking or has failed.</exception>
    /// <exception cref="NumericalException">A value is not finite, or the step size collapsed.</exception>
    public static RunResults Start(
        Case @case, string? folder = null, RunOptions? options = null, CancellationToken stop = default)
    {
        options ??= new RunOptions();
        var user = new ObserverCalls(options.Observer);
        using RunLoop run = Plan(@case, folder, options, user, isDryRun: false, stop).Open(user.Warn);
        return new RunResults(run.Folder.FullPath, run.Case, run.Execute(user, stop));
    }

    /// <summary>
    /// Checks that a case could start, and writes nothing. The observer is told of the memory and disk that it needs.
    /// </summary>
    /// <param name="case">What to solve and to write.</param>
    /// <param name="folder">Where it would write.</param>
    /// <param name="options">The device and the observer.</param>
    /// <exception cref="InputException">The case or an option is not valid, or the folder is taken.</exception>
    /// <exception cref="ResourceException">A device, memory or disk space is lacking.</exception>
    /// <exception cref="NumericalException">The initial state, or its nonlinear term, is not finite.</exception>
    public static void Check(Case @case, string? folder = null, RunOptions? options = null)
    {
        options ??= new RunOptions();
        var user = new ObserverCalls(options.Observer);
        NewRun run = Plan(@case, folder, options, user, isDryRun: true, CancellationToken.None);
        RunBudget budget = run.Budget();
        user.Tell(budget.Memory().Append(budget.Disk()).SelectMany(RunDescription.Needs));
        budget.Require();
        if (!run.CheckStart())
            user.Tell("The job is too large for a dry run to compute its initial state and check that it is finite.");
    }

    /// <summary>
    /// Continues a run from its last checkpoint. On the same backend and engine, the results are bit-identical to those
    /// of an uninterrupted run. A finished run is left as it is, unless it is given a later end.
    /// </summary>
    /// <param name="folder">The run's folder, which holds everything needed to resume.</param>
    /// <param name="end">A new end time. The steps keep their size.</param>
    /// <param name="options">The device and the observer.</param>
    /// <param name="stop">Asks for a checkpoint and an early return, with the status Interrupted.</param>
    /// <exception cref="InputException">The folder has no run that can go on, or an option is not valid.</exception>
    /// <exception cref="ResourceException">A device, memory or disk space is lacking or has failed.</exception>
    /// <exception cref="NumericalException">A value is not finite, or the step size collapsed.</exception>
    public static RunResults Resume(
        string folder, Formula? end = null, RunOptions? options = null, CancellationToken stop = default)
    {
        ArgumentNullException.ThrowIfNull(folder);
        options ??= new RunOptions();
        var user = new ObserverCalls(options.Observer);
        using var saved = SavedRun.Open(Path.TrimEndingDirectorySeparator(folder), end);
        if (saved.IsFinished)
        {
            user.Restore(saved.FinalStates);
            string more = saved.StoppedAt is null ? ". Extend it with --end." : ", where time.stop_when was met.";
            double finishedAt = saved.StoppedAt ?? saved.Case.Model.End;
            user.Tell(Invariant($"The run has already finished, at t = {finishedAt:g10}{more}"));
            return RunResults.OfFinished(saved.Folder, saved.Case, finishedAt);
        }
        Choice choice = BackendChoice.ChooseAgain(
            options, saved.Place, saved.Plan, new ChoiceContext(line => user.Tell(line), user.Warn) { Stop = stop });
        user.Tell(RunDescription.Heading(saved.Case, choice));
        user.Tell(Invariant($"  resumes  at t = {saved.Time:g10}"));
        using RunLoop run = saved.Continue(choice.Backend, user.Warn);
        return new RunResults(run.Folder.FullPath, run.Case, run.Execute(user, stop));
    }

    private static NewRun Plan(
        Case @case, string? folder, RunOptions options, ObserverCalls user, bool isDryRun, CancellationToken stop)
    {
        ArgumentNullException.ThrowIfNull(@case);
        if (@case.Warning is not null)
            user.Warn(@case.Warning);
        foreach (Warning warning in @case.Warnings)
            user.Warn(warning.Message);
        if (@case.Values.ContainsKey("output.formats") && !@case.Model.Timing.HasSnapshots)
            user.Warn(
                "output.formats does nothing without output.snapshot_every or output.times. Add one to get snapshots.");
        var run = new NewRun(
            @case, Destination.For(@case, folder, options.Overwrite), DeviceRequest.Of(options),
            new ChoiceContext(line => user.Tell(line), user.Warn, MayTime: !isDryRun) { Stop = stop });
        user.Tell(RunDescription.Heading(@case, run.Choice));
        return run;
    }
}
