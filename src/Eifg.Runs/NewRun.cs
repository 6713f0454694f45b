using System.Diagnostics;
using System.Text;
using Eifg.Cpu;
using Eifg.IO;
using Eifg.IO.Cases;
using Eifg.IO.Checkpoints;
using Eifg.IO.Files;
using Eifg.Outputs;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Snapshots;
using Eifg.Problems;
using Eifg.Text;

namespace Eifg.Runs;

/// <summary>Starts a run. Nothing is written to disk until the initial state has been computed.</summary>
internal sealed class NewRun
{
    private const string Retry = "run it again";

    // The user's code may give other values at each call, and the folder must keep those that the run started from.
    // A file that has to be converted is thus also read only once.
    private readonly Dictionary<NodeInput, ReadOnlyMemory<double>> givenValues = [];
    private readonly Case @case;
    private readonly SimulationPlan plan;
    private readonly Destination destination;
    private readonly long heldBytes;

    /// <summary>Plans the run and chooses its backend. Throws if the destination is already taken.</summary>
    public NewRun(Case @case, Destination destination, DeviceRequest request, ChoiceContext context)
    {
        (this.@case, this.destination) = (@case.WithValuesCachedIn(givenValues), destination);
        plan = @case.WithPlaces(() =>
        {
            RequireShortFileNames();
            return new SimulationPlan(this.@case.Model);
        });
        // A trial takes seconds, so a folder that is taken is refused first.
        heldBytes = DiskErrors.Guard(destination.Path, Retry, () => destination.Check(AllFiles));
        Choice = BackendChoice.Choose(request, plan, context);
    }

    public Choice Choice { get; }

    private Backend Backend => Choice.Backend;

    private IEnumerable<string> AllFiles => [.. OwnFiles(@case), .. FinalFields.Names(@case)];

    /// <summary>
    /// The files that every run claims first. A resume removes only files that were claimed after its checkpoint, so
    /// the rollback never removes these.
    /// </summary>
    public static IEnumerable<string> OwnFiles(Case @case) =>
    [
        RunFolder.LatestCheckpoint, RunFolder.PreviousCheckpoint,
        RunFolder.CaseName, RunFolder.SummaryName, RunFolder.DiagnosticsName, RunFolder.ReportName,
        .. @case.Inputs.CopyNames,
    ];

    /// <summary>The memory and disk space that the run needs.</summary>
    public RunBudget Budget() => new(@case, plan, Backend, destination.Path, heldBytes);

    /// <summary>
    /// Refuses what <see cref="Open"/> would refuse of the initial state, and writes nothing. Returns false if the job
    /// is so large that only the inputs were checked, and not the values that follow from them.
    /// </summary>
    public bool CheckStart()
    {
        CheckGivenValues();
        return @case.WithPlaces(() => StartCheck.Make(plan, Backend is CpuBackend ? Backend.Threads : null));
    }

    // File systems allow 255 bytes in a name. Most files are written late, so a longer one must be found now.
    private void RequireShortFileNames()
    {
        const int Longest = 255;
        Model model = @case.Model;
        IEnumerable<string> snapshots = model.Timing.HasSnapshots
            ? SnapshotSeries.NamesOf((int)Math.Min(model.Timing.Snapshots, 1e9), model, @case.Output.Formats)
            : [];
        int excess = AllFiles.Concat(snapshots)
            .Max(name => Encoding.UTF8.GetByteCount(Path.GetFileName(name) + RunFolder.Unfinished)) - Longest;
        if (excess > 0)
        {
            throw new InputException(
                model.NamedInFiles.MaxBy(each => Encoding.UTF8.GetByteCount(each.Name)).Key,
                $"The name is too long for the names of its files. Shorten it by {Phrases.Count(excess, "letter")}.");
        }
    }

    // Asks the user's code for its initial values, and refuses any that do not fit the grid.
    private void CheckGivenValues()
    {
        foreach ((NodeInput input, Func<ReadOnlyMemory<double>> values) in @case.Inputs.Values)
        {
            // The plan has read the arrays already.
            (int given, long nodes) = (values().Length, input.CountIn(@case.Problem));
            if (given != nodes)
            {
                throw new InputException(
                    $"fields.{input.Name}", $"InitialValues gives {given} values for {nodes} nodes. Give one a node.");
            }
        }
    }

    public RunLoop Open(Action<string> warn)
    {
        var clock = Stopwatch.StartNew();
        RunBudget budget = Budget();
        budget.Require();
        CheckGivenValues();
        Simulation simulation;
        try
        {
            simulation = @case.WithPlaces(() => new Simulation(plan, Backend));
        }
        catch (NumericalException failure) when (budget.HeldBytes == 0)
        {
            // Scripts look for summary.json after any numerical failure, so it is written even though the run never
            // started. That is skipped if the folder holds an earlier run, which must not be lost for a failed one.
            string fft = Words.Of(FftEngine.Auto);
            using RunFolder failed = Prepare(Start(fft));
            var summary = RunSummary.Of(RunStatus.Failed, @case.Model, Backend, fft);
            failed.WriteSummary(summary with { Message = failure.Message, Warnings = [.. @case.Warnings] });
            throw;
        }

        CheckpointHeader start = Start(simulation.Fft);
        RunFolder? folder = null;
        Disposal.OnFailure(simulation, () => folder = Prepare(start));
        // Steps allocate nothing, so without a forced collection the initial values would stay in memory.
        givenValues.Clear();
        if (@case.Inputs.CopyNames.Count > 0)
            GC.Collect(GC.MaxGeneration, GCCollectionMode.Aggressive, blocking: true, compacting: true);
        return new RunLoop(new RunContext(@case, simulation, folder!, new(warn, start.Warnings)), start, clock);
    }

    private CheckpointHeader Start(string fft) => new()
    {
        Case = @case.TextWithCopies(),
        End = @case.Model.End,
        AxisOrder = plan.Model.Grid.Shape.Order,
        Solver = null,
        Place = new RunPlace(Backend.Name, fft, Backend.Number),
        WallSeconds = 0,
        Warnings = @case.Warnings is [] ? null : @case.Warnings,
        Tables = InputCopies.Checksums(@case),
        Files = OwnFiles(@case).Count(),
        Observers = [],
    };

    private RunFolder Prepare(CheckpointHeader start) => DiskErrors.Guard(destination.Path, Retry, () =>
    {
        // The checkpoint is serialized before the folder is made, so that the folder can be resumed from almost the
        // moment that it exists.
        using var checkpoint = new MemoryStream();
        CheckpointWriter.Write(checkpoint, start, null);
        RunFolder folder = destination.Lock(AllFiles);
        return Disposal.OnFailure(folder, () =>
        {
            TakeOver(folder);
            folder.Write(RunFolder.LatestCheckpoint, checkpoint.WriteTo);
            folder.WriteText(RunFolder.CaseName, start.Case);
        });
    });

    // The case file and its initial files may belong to the run that is being replaced. So the initial files are copied
    // before that run's files are removed, and case.toml and the copies are not removed.
    private void TakeOver(RunFolder folder)
    {
        bool replaces = folder.ClaimCount > 0;
        folder.Remove(RunFolder.PreviousCheckpoint);
        folder.Remove(RunFolder.LatestCheckpoint);
        folder.Adopt(OwnFiles(@case));
        InputCopies.Write(folder, @case);
        if (!replaces)
            return;
        folder.RollBack(0, spared: [RunFolder.CaseName, .. @case.Inputs.CopyNames]);
        folder.Adopt(OwnFiles(@case));
    }
}
