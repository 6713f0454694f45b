using Eifg.Backends;
using Eifg.Grids;

namespace Eifg.Outputs.Pictures;

/// <summary>
/// The nodes that a picture shows: a line, a plane, or the three upper faces of the box and of a corner cut from it.
/// Axes with only one point are left out, and axis numbers here count only the others. Preview files store values in
/// the order of <see cref="Nodes"/>.
/// </summary>
internal sealed class View
{
    /// <param name="grid">The run's grid.</param>
    /// <param name="detail">The most intervals along a side; a finer grid has nodes skipped.</param>
    /// <param name="cut">The corner to leave out, in 3D.</param>
    public View(Grid grid, int detail, Cutaway cut = Cutaway.None)
    {
        Axes = AxesOf(grid);
        (Grid, Detail, Cut) = (grid, detail, Dimensions == 3 ? cut : Cutaway.None);
        int[] points = [.. Enumerable.Range(0, 3).Select(Points)];
        List<Face> faces = [];
        void Add(int across, int up, int level, int[] from)
        {
            int[] first = [.. from];
            first[3 - across - up] = level;
            faces.Add(new Face(across, up, first, Samples(across, first), Samples(up, first), Count));
            Count += faces[^1].Columns * faces[^1].Rows;
        }

        if (Dimensions < 3)
        {
            Add(0, 1, 0, [0, 0, 0]);
        }
        else
        {
            (int Across, int Up, int Normal)[] sides = [(1, 2, 0), (0, 2, 1), (0, 1, 2)];
            foreach ((int across, int up, int normal) in sides)
                Add(across, up, points[normal], [0, 0, 0]);
            int[] corner = [.. points.Select(n => Cut == Cutaway.ToCentre ? n / 2 : n * 3 / 8)];
            foreach ((int across, int up, int normal) in Cut == Cutaway.None ? [] : sides)
                Add(across, up, corner[normal], corner);
        }
        Faces = faces;
    }

    public Grid Grid { get; }

    public int Detail { get; }

    public Cutaway Cut { get; }

    /// <summary>The user's axes that are shown.</summary>
    public IReadOnlyList<int> Axes { get; }

    public int Dimensions => Axes.Count;

    /// <summary>In the order in which they are drawn.</summary>
    public IReadOnlyList<Face> Faces { get; }

    /// <summary>The number of samples on all the faces together.</summary>
    public int Count { get; private set; }

    public static int[] AxesOf(Grid grid) => [.. AxisOrder.Natural(grid.Points).DefaultIfEmpty(0)];

    public int Points(int axis) => axis < Dimensions ? Grid.Points[Axes[axis]] : 1;

    public string NameOf(int axis) => "xyz"[Axes[axis]].ToString();

    /// <summary>
    /// The index along an axis of the node for a face's sample. The last sample has the index Points(axis), which is
    /// the periodic image of node 0. At a wall it is the last node.
    /// </summary>
    public int NodeAlong(Face face, int axis, int sample)
    {
        int intervals = (axis == face.Across ? face.Columns : face.Rows) - 1, first = face.First[axis];
        return intervals == 0 ? first : first + (int)((long)sample * (Last(axis) - first) / intervals);
    }

    /// <summary>For each value, the node that it comes from, counted in the user's order.</summary>
    public long[] Nodes() =>
        [.. Rectangles().SelectMany(face => face.Rows.SelectMany(_ => face.Columns, (row, column) => row + column))];

    /// <summary>The same nodes, face by face.</summary>
    public IEnumerable<NodeRectangle> Rectangles()
    {
        long[] strides = [(long)Points(1) * Points(2), Points(2), 1];
        long Part(int axis, int node) => Math.Min(node, Last(axis)) % Points(axis) * strides[axis];
        long[] Along(Face face, int axis, int samples, long start) =>
            [.. Enumerable.Range(0, samples).Select(i => start + Part(axis, NodeAlong(face, axis, i)))];
        return Faces.Select(face => new NodeRectangle(
            Along(face, face.Up, face.Rows, Part(face.Normal, face.First[face.Normal])),
            Along(face, face.Across, face.Columns, 0)));
    }

    private int Last(int axis) => axis < Dimensions && Grid.HasWalls(Axes[axis]) ? Points(axis) - 1 : Points(axis);

    private int Samples(int axis, int[] first)
    {
        int stride = (Points(axis) - 1) / Detail + 1;
        return axis < Dimensions ? Math.Max(0, Last(axis) - first[axis] - 1) / stride + 2 : 1;
    }
}

/// <summary>
/// A rectangle of samples, from the node First to the upper ends of two axes, stored row by row from Offset.
/// </summary>
internal sealed record Face(int Across, int Up, IReadOnlyList<int> First, int Columns, int Rows, int Offset)
{
    public int Normal => 3 - Across - Up;

    public int IndexOf(int column, int row) => Offset + row * Columns + column;
}

/// <summary>How deeply the near corner of a box is cut away, to show structure that does not reach its faces.</summary>
internal enum Cutaway
{
    None = 0,
    ToCentre = 1,

    /// <summary>For a field that is odd about the centre, and so zero on the planes through it.</summary>
    PastCentre = 2,
}
