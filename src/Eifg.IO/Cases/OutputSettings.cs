namespace Eifg.IO;

/// <summary>What a run writes, and when. Each property is a key of a case file's [output] table.</summary>
public sealed record OutputSettings
{
    private static readonly IReadOnlyList<SnapshotFormat> DefaultFormats = [SnapshotFormat.Vti];

    /// <summary>The simulated time between rows of diagnostics; a hundredth of the run if not given.</summary>
    public Formula? DiagnosticsEvery { get; init; }

    /// <summary>The simulated time between snapshots; if not given, there are none but those at the Times.</summary>
    public Formula? SnapshotEvery { get; init; }

    /// <summary>Times at which there is a row of diagnostics and a snapshot, besides any others.</summary>
    public IReadOnlyList<Formula>? Times { get; init; }

    /// <summary>Named formulas that are written wherever the fields are.</summary>
    public IReadOnlyDictionary<string, Formula>? Fields { get; init; }

    /// <summary>The formats of each snapshot.</summary>
    public IReadOnlyList<SnapshotFormat> Formats { get; init; } = DefaultFormats;

    /// <summary>The wall time between checkpoints. With 0, only an interruption writes one.</summary>
    public double CheckpointMinutes { get; init; } = 10;

    /// <summary>Whether the last state is written, as final/FIELD.npy.</summary>
    public bool Final { get; init; } = true;

    /// <summary>
    /// Whether each field's characteristic length is measured. If not given, it is measured when the name of an
    /// integral contains "energy".
    /// </summary>
    public bool? Length { get; init; }
}

/// <summary>A file format for snapshots.</summary>
public enum SnapshotFormat
{
    /// <summary>VTK image data, with a .pvd index.</summary>
    Vti,

    /// <summary>HDF5, with an XDMF index.</summary>
    Hdf5,

    /// <summary>A NumPy array for each field.</summary>
    Npy,

    /// <summary>A picture of each field.</summary>
    Png,
}
