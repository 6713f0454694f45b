using Eifg.IO.Arrays;

namespace Eifg.IO.Snapshots;

/// <summary>A field as snapshots hold it.</summary>
/// <param name="Name">The field's name.</param>
/// <param name="Element">The run's precision, or whole numbers for a family's grain labels.</param>
/// <param name="SpoolPath">The .npy file from which the other formats are made.</param>
internal sealed record StoredField(string Name, NpyElement Element, string SpoolPath)
{
    /// <summary>How many grids follow it in that file, which holds all the members of a plain family.</summary>
    public int GridsAfter { get; init; }

    public int ElementBytes => Element == NpyElement.Float64 ? sizeof(double) : sizeof(float);

    public bool IsLabels => Element == NpyElement.Int32;
}

/// <summary>The step and the time of a snapshot.</summary>
internal readonly record struct Stamp(long Step, double Time);
