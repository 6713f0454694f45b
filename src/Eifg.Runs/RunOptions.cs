namespace Eifg.Runs;

/// <summary>
/// Where a run is computed, and who watches it. Each property but the observer is an option of <c>eifg run</c>. A
/// backend, device or engine that is not given is chosen automatically for a new run, and stays as it was for a resumed
/// one.
/// </summary>
public sealed record RunOptions
{
    /// <summary>The kind of device. A choice that cannot be met is an error, never a fallback.</summary>
    public BackendKind? Backend { get; init; }

    /// <summary>The device's number, as <c>eifg devices</c> lists it.</summary>
    public int? Device { get; init; }

    /// <summary>The transform engine.</summary>
    public FftEngine? Fft { get; init; }

    /// <summary>
    /// The number of CPU threads; one for each logical processor if not given. The results do not depend on it.
    /// </summary>
    public int? Threads { get; init; }

    /// <summary>Whether a new run may replace the files of an earlier one in its folder.</summary>
    public bool Overwrite { get; init; }

    /// <summary>Sees the run's states and messages. Without one, warnings go to standard error.</summary>
    public RunObserver? Observer { get; init; }
}

/// <summary>A kind of device.</summary>
public enum BackendKind
{
    /// <summary>The fastest device in a short trial, or the CPU for a small job.</summary>
    Auto,

    /// <summary>The processor.</summary>
    Cpu,

    /// <summary>An NVIDIA card.</summary>
    Cuda,

    /// <summary>An OpenCL device.</summary>
    OpenCL,
}
