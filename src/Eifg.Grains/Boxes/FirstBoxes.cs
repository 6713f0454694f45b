using Eifg.Grains.Maps;
using Eifg.Grains.Tracking;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Grains.Boxes;

/// <summary>
/// A family's initial grains and their boxes. They are made before anything is allocated, since they decide how much
/// memory the job needs.
/// </summary>
internal sealed class FirstBoxes
{
    // A checkpoint's header lists the boxes, and has room for this many. Single precision holds every index exactly.
    private const int MostGrains = 1 << 22;

    public FirstBoxes(Model model, GrainPlan plan, BoxSizes sizes)
    {
        var lattice = new Lattice(model.Grid);
        Map = FirstGrains.Of(model, lattice, plan.Family);
        if (Map.Count > MostGrains)
        {
            throw new InputException(
                $"fields.{plan.Family.Name}",
                $"There are {Map.Count} grains, and the limit is {MostGrains}. Start from fewer.");
        }

        // Each grain is fitted as if its box were the whole grid.
        LongestStep = model.Timing.StepSize ?? BoxFit.StepOfLeastMargin(plan.Family, lattice);
        var fit = new BoxFit(plan.Family, lattice, sizes, model.Timing.StepSize ?? 0);
        var runs = new RunsOfGrains(Map);
        Triple grid = sizes.Grid;
        byte[] levels = new byte[grid.Sum];
        Boxes = new Box[Map.Count];
        for (int grain = 0; grain < Map.Count; grain++)
        {
            Array.Clear(levels);
            foreach ((int plane, int row, int start, int end) in runs[grain])
            {
                levels[plane] = levels[grid.Plane + row] = 2;
                levels.AsSpan(grid.Plane + grid.Row + start, end - start).Fill(2);
            }
            Boxes[grain] = fit.Refit(new Box(grain, default, grid), levels)!.Value;
        }
    }

    /// <summary>A grain's index here is its member.</summary>
    public GrainMap Map { get; }

    public Box[] Boxes { get; }

    /// <summary>The longest first step that the boxes leave room for.</summary>
    public double LongestStep { get; }
}
