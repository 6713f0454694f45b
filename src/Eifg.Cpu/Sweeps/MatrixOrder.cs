using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Grids;

namespace Eifg.Cpu.Sweeps;

/// <summary>Which node or mode of the line each stored number of a <see cref="LineMatrix"/> is.</summary>
internal sealed class MatrixOrder(Plan plan, Tiling tiling, LaneTransform[] transforms)
{
    private readonly LineMatrix matrix = tiling.Matrix!;
    private readonly int[] planes = transforms[(int)StorageAxis.Plane].Order;
    private readonly int[] columns = transforms[(int)StorageAxis.Column].Order;
    private readonly Lanes lanes = tiling.Lanes;

    /// <summary>The lanes of a spectrum that are not padding. Cells are numbered through all the strips.</summary>
    public IEnumerable<(int Cell, int Lane, int Mode, bool IsCopy)> Modes()
    {
        for (int cell = 0; cell < tiling.Strips * planes.Length; cell++)
        {
            (int plane, int first) = (planes[cell % planes.Length], cell / planes.Length * lanes.Count);
            for (int lane = 0; lane < Math.Min(lanes.Count, matrix.Block.ModeColumns - first); lane++)
                yield return (cell, lane, matrix.Mode(plane, first + lane), matrix.IsCopy(plane, first + lane));
        }
    }

    public int Node(int plane, int column) => plan.NodeAt(StorageAxis.Column, matrix.Node(plane, column));

    /// <summary>A profile laid out like a constant array. A short bundle repeats its last line.</summary>
    public PinnedNumbers AtNodes(Profile profile)
    {
        double[] values = new double[(long)tiling.Slabs * columns.Length * tiling.BundleLines];
        for (int first = 0, at = 0; first < matrix.Planes; first += tiling.BundleLines)
        {
            foreach (int column in columns)
            {
                for (int line = 0; line < tiling.BundleLines; line++)
                    values[at++] = ValueOf(profile, Node(Math.Min(first + line, matrix.Planes - 1), column));
            }
        }
        return new PinnedNumbers(lanes, values);
    }

    /// <summary>A profile as one vector for each cell of a spectrum. Padding has the value of the last mode.</summary>
    public PinnedNumbers AtModes(Profile profile) =>
        AtModes((mode, _) => ValueOf(profile, mode), padding: profile.Values[^1]);

    /// <summary>The same for a profile that is 1 at the copies, and 0 elsewhere.</summary>
    public PinnedNumbers Copies() => AtModes((_, isCopy) => isCopy ? 1 : 0, padding: 0);

    // The line's other axes have one point.
    private static double ValueOf(Profile profile, int index) =>
        profile.Values[profile.Axis == StorageAxis.Column ? index : 0];

    private PinnedNumbers AtModes(Func<int, bool, double> valueOf, double padding)
    {
        double[] values = new double[tiling.Strips * planes.Length * lanes.Count];
        Array.Fill(values, padding);
        foreach ((int cell, int lane, int mode, bool isCopy) in Modes())
            values[cell * lanes.Count + lane] = valueOf(mode, isCopy);
        return new PinnedNumbers(lanes, values);
    }
}
