using System.Numerics;
using Eifg.Backends;
using Eifg.Grids;

namespace Eifg.Testing;

/// <summary>Reads a family's members at the nodes, by summing their Fourier series directly.</summary>
internal static class Members
{
    /// <summary>A member on the whole grid, in the stored order. It is 0 outside its box, if it has one.</summary>
    public static double[] MemberAtNodes(this Simulation simulation, int member, int field = 0)
    {
        var grid = Triple.NodesOf(simulation.Model.Grid.Shape.Whole);
        if (simulation.BoxesOf(field) is not BoxStore store)
            return Sum(simulation.Modes(field, member), grid, halved: 2);

        double[] whole = new double[grid.Product];
        foreach ((int index, PlacedBox placed) in store.Boxes.Index().Where(each => each.Item.Box.Grain == member))
        {
            Box box = placed.Box;
            foreach ((int node, double value) in simulation.BoxAtNodes(index, field).Index())
            {
                (int line, int column) = Math.DivRem(node, box.Size.Column);
                (int plane, int row) = Math.DivRem(line, box.Size.Row);
                if (plane >= box.Nodes(0) || row >= box.Nodes(1) || column >= box.Nodes(2))
                    continue;
                int inGrid = box.Global(0, plane, grid) * grid.Row + box.Global(1, row, grid);
                whole[inGrid * grid.Column + box.Global(2, column, grid)] = value;
            }
        }
        return whole;
    }

    public static double[] BoxAtNodes(this Simulation simulation, int index, int field = 0) =>
        Sum(simulation.BoxModes(index, field), simulation.Boxes(field)[index].Size, halved: 0);

    public static double[] BoxModes(this Simulation simulation, int index, int field = 0)
    {
        Box box = simulation.BoxesOf(field)!.Boxes[index].Box;
        double[] modes = new double[2 * box.ModeLines * box.Size.Column];
        simulation.ReadModes(field, index, 0, modes);
        return modes;
    }

    /// <summary>Every box's modes in turn.</summary>
    public static double[] AllBoxModes(this Simulation simulation, int field = 0) =>
        [.. simulation.Boxes(field).SelectMany((_, index) => simulation.BoxModes(index, field))];

    private static double[] Sum(double[] modes, Triple size, int halved)
    {
        Complex[] values = [.. modes.Chunk(2).Select(mode => new Complex(mode[0], mode[1]))];
        int[] counts = [.. Enumerable.Range(0, 3).Select(axis => axis == halved ? size[axis] / 2 + 1 : size[axis])];
        for (int axis = 0; axis < 3; axis++)
        {
            (int n, int stored, int stride) =
                (size[axis], counts[axis], counts[(axis + 1)..].Aggregate(1, (a, b) => a * b));
            Complex[] roots =
                [.. Enumerable.Range(0, n).Select(k => Complex.FromPolarCoordinates(1, 2 * Math.PI * k / n))];
            var next = new Complex[values.Length / stored * n];
            for (int i = 0; i < next.Length; i++)
            {
                (int node, int first) = (i / stride % n, i / stride / n * stored * stride + i % stride);

                // A mode that stands for its conjugate too counts twice.
                for (int k = 0; k < stored; k++)
                {
                    int copies = axis == halved && k > 0 && 2 * k < n ? 2 : 1;
                    next[i] += copies * values[first + k * stride] * roots[k * node % n];
                }
            }
            (values, counts[axis]) = (next, n);
        }
        return Array.ConvertAll(values, value => value.Real);
    }
}
