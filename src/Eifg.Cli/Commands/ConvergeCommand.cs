using System.CommandLine;
using Eifg.Backends;
using Eifg.Cli.Display;
using Eifg.Cli.Options;
using Eifg.Convergence;
using Eifg.IO;
using Eifg.Outputs.Convergence;
using Eifg.Outputs.Folders;
using Eifg.Runs;

namespace Eifg.Cli.Commands;

/// <summary>eifg converge CASE</summary>
internal static class ConvergeCommand
{
    public static Command Create(Terminal terminal)
    {
        var command = new Command("converge", "Solve a case ever more finely, and show its errors and their orders");
        var studyOptions = new StudyOptions(command);
        var options = new JobOptions(command);
        command.SetAction(parsed =>
        {
            (Case @case, RunOptions where, string? path, bool isDryRun) = options.Read(parsed, terminal);
            if (@case.Warning is not null)
                terminal.Warn(@case.Warning);
            foreach (Warning warning in @case.Warnings)
                terminal.Warn(warning.Message);
            var destination = Destination.For(@case, path, where.Overwrite);
            Study study = studyOptions.Read(parsed, @case);
            StudyFolder.Check(destination);
            Choice choice = BackendChoice.Choose(
                DeviceRequest.Of(where), study.Largest, new ChoiceContext(terminal.Line, terminal.Warn, !isDryRun));
            Backend backend = choice.Backend;
            var console = new StudyConsole(terminal, study);
            console.Describe(@case, choice);
            foreach (MemoryPlan memory in study.Memory(backend))
            {
                if (isDryRun)
                    Array.ForEach(RunDescription.Needs(memory), terminal.Line);
                memory.Require(@case.Model.Precision, "coarser grids in --points and --reference");
            }
            if (isDryRun)
            {
                terminal.Line("The study is valid and fits. Nothing was run or written.");
                return ExitCode.Done;
            }
            using var folder = new StudyFolder(@case, destination);
            return @case.WithPlaces(() => Execute(study, backend, folder, console, terminal));
        });
        return command;
    }

    private static int Execute(
        Study study, Backend backend, StudyFolder folder, StudyConsole console, Terminal terminal)
    {
        using var interruption = new Interruption(terminal);
        void BeforeStep(Resolution resolution, Simulation simulation)
        {
            interruption.Token.ThrowIfCancellationRequested();
            console.Progress(resolution, simulation);
        }

        List<StudyRun> runs = [];
        terminal.Line("");
        console.Heading();
        try
        {
            foreach (StudyRun run in study.Run(backend, BeforeStep))
            {
                console.Show(run);
                folder.Add(run);
                runs.Add(run);
            }
        }
        catch (OperationCanceledException)
        {
            terminal.Warn($"Stopped after {runs.Count} of {study.Resolutions.Count} runs.");
        }
        if (folder.HasResults)
            terminal.Line($"\nSee {StudyFolder.TableName} and {StudyFolder.PlotName} in {folder.Root}.");
        StudyRun[] failed = [.. runs.Where(run => run.Failure is not null)];
        foreach (StudyRun run in failed)
            terminal.Error($"{run.Resolution.Name} {run.Resolution.Label}: {run.Failure!.Message}");
        return runs.Count < study.Resolutions.Count ? ExitCode.Interrupted
            : failed.Length > 0 ? ExitCode.NumericalFailure
            : ExitCode.Done;
    }
}
