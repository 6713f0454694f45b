using System.Text.Json.Serialization;

namespace Eifg.Runs;

/// <summary>Whether a run has ended, and how.</summary>
[JsonConverter(typeof(JsonStringEnumConverter<RunStatus>))]
public enum RunStatus
{
    /// <summary>It is still running, or was killed before it could record another status.</summary>
    [JsonStringEnumMemberName("running")]
    Running,

    /// <summary>It reached its end time, or met time.stop_when.</summary>
    [JsonStringEnumMemberName("finished")]
    Finished,

    /// <summary>It was told to stop, and wrote a checkpoint.</summary>
    [JsonStringEnumMemberName("interrupted")]
    Interrupted,

    /// <summary>An error ended it.</summary>
    [JsonStringEnumMemberName("failed")]
    Failed,
}
