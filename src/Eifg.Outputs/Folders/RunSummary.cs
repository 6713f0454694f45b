using System.Reflection;
using System.Text.Json.Serialization;
using Eifg.Problems;
using Eifg.Runs;
using Eifg.Text;

namespace Eifg.Outputs.Folders;

/// <summary>summary.json. Its keys are these properties, in snake case.</summary>
internal sealed record RunSummary
{
    public const int CurrentFormat = 1;

    public static string ProgramVersion { get; } = typeof(RunSummary).Assembly
        .GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion.Split('+')[0];

    public int Format { get; init; } = CurrentFormat;

    public required RunStatus Status { get; init; }

    /// <summary>Why the run failed.</summary>
    public string? Message { get; init; }

    /// <summary>In the order in which they were given. Release 1.0.0 wrote none.</summary>
    public IReadOnlyList<Warning> Warnings { get => field ?? []; init; }

    public double Time { get; init; }

    public long Steps { get; init; }

    public long RejectedSteps { get; init; }

    /// <summary>Whether time.stop_when finished the run before its end time.</summary>
    [JsonIgnore(Condition = JsonIgnoreCondition.WhenWritingDefault)]
    public bool StoppedEarly { get; init; }

    /// <summary>Their last values, by name. Release 1.0.0 wrote none.</summary>
    public IReadOnlyDictionary<string, double> Integrals { get => field ?? new Dictionary<string, double>(); init; }

    public required string Backend { get; init; }

    public required string Device { get; init; }

    public required string Fft { get; init; }

    public required string Precision { get; init; }

    public int Threads { get; init; }

    /// <summary>The processes that share the job.</summary>
    public int Ranks { get => Math.Max(field, 1); init; }

    /// <summary>
    /// The median wall time of a step since the run last started or resumed, without the time taken by diagnostics,
    /// snapshots and checkpoints.
    /// </summary>
    public double SecondsPerStep { get; init; }

    /// <summary>
    /// The run's wall time, summed over all resumptions. Work that was lost after a checkpoint is not counted.
    /// </summary>
    public double WallSeconds { get; init; }

    public string Version { get; init; } = ProgramVersion;

    /// <summary>The errors by field name, for a finished run with exact solutions.</summary>
    public IReadOnlyDictionary<string, ErrorNorms>? Errors { get; init; }

    /// <summary>The summary of a run that has taken no step.</summary>
    public static RunSummary Of(RunStatus status, Model model, Backend backend, string fft) => new()
    {
        Status = status,
        Time = model.Start,
        Backend = backend.Name,
        Device = backend.Device,
        Fft = fft,
        Precision = Words.Of(model.Precision),
        Threads = backend.Threads,
    };
}
