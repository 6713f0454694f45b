using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>All that a simulation will ask of a backend, known before anything is allocated.</summary>
/// <param name="Block">The part of the grid that every array holds.</param>
/// <param name="Precision">The type of every stored number and of all arithmetic except reductions.</param>
/// <param name="Arrays">The arrays that kernels name by index.</param>
/// <param name="Tables">The multiplier tables that kernels name by index.</param>
/// <param name="Passes">Every pass that may run. Some never do, so a backend may compile each at its first use.</param>
internal sealed record Plan(
    LocalBlock Block,
    Precision Precision,
    IReadOnlyList<PlannedArray> Arrays,
    IReadOnlyList<PlannedTable> Tables,
    IReadOnlyList<Pass> Passes)
{
    /// <summary>The passes that run in every step. They repay a backend's slowest compilation.</summary>
    public IReadOnlyCollection<Pass> StepPasses { get; init; } = [];

    /// <summary>The pairs of spectra that may be given to <see cref="Workspace.Swap"/>.</summary>
    public IReadOnlyList<(int First, int Second)> Swaps { get; init; } = [];

    public int BytesPerNumber => Precision == Precision.Double ? sizeof(double) : sizeof(float);
}

/// <summary>
/// An array with one whole grid of values for each member. A lone field, which is one outside any family, has one
/// member.
/// </summary>
internal sealed record PlannedArray(ArrayKind Kind, int Members);

internal enum ArrayKind
{
    /// <summary>
    /// Fourier coefficients that are kept from pass to pass, and never transformed. Only mode passes use them.
    /// </summary>
    Spectrum,

    /// <summary>
    /// Carries values from one pass to the next, through a transform. The pass that receives it may overwrite it, so
    /// the values can be received only once.
    /// </summary>
    Work,
}

/// <summary>
/// A table of the φ functions of a linear part, with Width values for each mode. Lines of modes along which the symbol
/// has the same values form a class, and the table stores one line for each class. A mode's values are at
/// [ClassOfLine[line], column, 0..Width).
/// </summary>
internal sealed record PlannedTable(int Width, int Classes, int[] ClassOfLine, TableSource Source);
