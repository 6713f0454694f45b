using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grains.Maps;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Grains.Tracking;

/// <summary>
/// The constant array that is 1 in a family's void and 0 elsewhere. The host keeps it run-length encoded.
/// </summary>
internal sealed class VoidMask : INodeFile
{
    private readonly RunLengthMap runs;

    private VoidMask(Model model, ModelField family)
    {
        var lattice = new Lattice(model.Grid);
        FamilyVoid given = family.Void!;
        RunLengthMap? labels = given.Labels.Count > 0 ? FirstGrains.Labels(model, lattice, family) : null;
        double[] values = new double[lattice.Shape.Rows * lattice.Shape.Columns];
        using var formula = new PlaneFormula(model, given.Where, given.Key);
        runs = RunLengthMap.Of(lattice, (plane, nodes) =>
        {
            labels?.Expand((long)plane * values.Length, values, label => given.Labels.Contains(label) ? 1 : 0);
            for (int i = 0; i < nodes.Length; i++)
                nodes[i] = (int)values[i];
            formula.Mark(plane, nodes);
        });
    }

    public IReadOnlyList<int> Points => runs.Lattice.Grid.Points;

    /// <summary>The model with the values of its families' masks.</summary>
    public static Model AddTo(Model model) => model.Fields.Where(field => field.Void is not null).Aggregate(
        model, (soFar, family) => soFar.WithValues(family.Void!.Array, new VoidMask(model, family).ReadAll));

    public GivenNodes? Open(IReadOnlyList<int> order) => order.SequenceEqual(runs.Lattice.Shape.Order)
        ? new GivenNodes((first, values) => runs.Expand(first, values, mark => mark))
        : null;

    private ReadOnlyMemory<double> ReadAll()
    {
        var order = new NodeOrder(runs.Lattice.Grid);
        (double[] stored, double[] values) = (order.NewGrid(), order.NewGrid());
        runs.Expand(0, stored, mark => mark);
        for (int node = 0; node < values.Length; node++)
            values[node] = stored[order.StoredNode(node)];
        return values;
    }

    /// <summary>A formula in space and arrays, worked out on the host one plane at a time.</summary>
    private sealed class PlaneFormula : IDisposable
    {
        private const int Axes = 3;

        private readonly Grid grid;
        private readonly string key;
        private readonly Tape? tape;
        private readonly List<GivenNodes> arrays = [];

        public PlaneFormula(Model model, Expr formula, string key)
        {
            (grid, this.key) = (model.Grid, key);
            Expr Read(Expr array)
            {
                arrays.Add(ArraySurvey.Open(model, array.Index, grid.Shape.Whole));
                return Expr.Value(Axes + arrays.Count - 1);
            }
            tape = formula.Is(0) ? null : new Tape([formula.Replace(node => node.Op == Op.Array, Read)]);
        }

        /// <summary>Sets the nodes where it is positive to 1.</summary>
        public void Mark(int plane, int[] nodes)
        {
            if (tape is null)
                return;
            GlobalShape shape = grid.Shape;
            Parallel.For(0, shape.Rows, row =>
            {
                double[][] lines = [.. arrays.Select(_ => new double[shape.Columns])];
                foreach ((GivenNodes array, double[] line) in arrays.Zip(lines))
                    array.Read(((long)plane * shape.Rows + row) * shape.Columns, line);
                Span<double> inputs = stackalloc double[Axes + lines.Length], result = stackalloc double[1];
                for (int column = 0; column < shape.Columns; column++)
                {
                    var place = new Triple(plane, row, column);
                    for (int axis = 0; axis < grid.Dimensions; axis++)
                        inputs[axis] = grid.Axes[axis].Position((int?)shape.StorageOf(axis) is int at ? place[at] : 0);
                    for (int i = 0; i < lines.Length; i++)
                        inputs[Axes + i] = lines[i][column];
                    tape.Evaluate(result, inputs: inputs);
                    nodes[row * shape.Columns + column] |= double.IsNaN(result[0]) ? -1 : result[0] > 0 ? 1 : 0;
                }
            });
            if (nodes.Contains(-1))
                throw new InputException(key, "This is not a number at some nodes. Check its roots and logs.");
        }

        public void Dispose() => arrays.ForEach(array => array.Dispose());
    }
}
