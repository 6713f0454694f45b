using Eifg.Backends;

namespace Eifg.Cpu.Sweeps;

/// <summary>
/// The position of each address in <see cref="Worker.Frame"/>, which workers write and kernels read. An array's slot is
/// its index.
/// </summary>
internal readonly struct FrameSlots(Plan plan)
{
    /// <summary>The slots that a sweep may use after those of its profiles.</summary>
    public const int AfterProfiles = 3;

    private readonly int arrays = plan.Arrays.Count, tables = plan.Tables.Count;

    /// <summary>The numbers of the grain, or the pair, that a kernel in boxes is working on.</summary>
    public int GrainValues(Pass pass) => Profile(pass.Profiles.Count + AfterProfiles - 1);

    public int Entries(int table) => arrays + 2 * table;

    public int Classes(int table) => Entries(table) + 1;

    public int Profile(int profile) => Entries(tables) + profile;
}
