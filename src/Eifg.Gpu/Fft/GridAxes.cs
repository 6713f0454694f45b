using Eifg.Gpu.Devices;
using Eifg.Grids;

namespace Eifg.Gpu.Fft;

/// <summary>
/// The axis that is transformed right beside a pass, and so can share its kernel: the columns for a pass over the
/// nodes, and the planes for one over the modes. The rows are transformed in between.
/// </summary>
internal static class GridAxes
{
    /// <summary>The plan for that axis, or null if it has nothing to transform or takes more than one launch.</summary>
    public static GroupFftPlan? Beside(Space space, LocalBlock block, Precision precision, DeviceLimits limits) =>
        space == Space.Nodes ? GroupFftPlan.For(block.Columns, (block.Lines + 1) / 2, true, precision, limits)
        : block.Planes > 1 ? GroupFftPlan.For(block.Planes, block.Modes / block.Planes, false, precision, limits)
        : null;

    /// <summary>How many groups a member takes, and whether the last lacks some lines.</summary>
    public static (int Count, bool IsPartial) Groups(Space space, LocalBlock block, GroupFftPlan plan)
    {
        (long lines, int inAGroup) =
            space == Space.Nodes ? (block.Lines, 2 * plan.Lines) : (block.Modes / block.Planes, plan.Lines);
        return ((int)((lines + inAGroup - 1) / inAGroup), lines % inAGroup != 0);
    }
}
