using Eifg.Backends;
using Eifg.Grids;

namespace Eifg.Outputs.Pictures;

/// <summary>Has a device pick the nodes, and says whether there was one to do it.</summary>
internal delegate bool DevicePicker(IEnumerable<NodeRectangle> rectangles, Span<double> values);

/// <summary>Picks a view's nodes out of a field, on a device or as the field streams past the host.</summary>
internal sealed class FieldSampler
{
    // This coarse sampling is enough to tell whether a face shows any variation.
    private const int TrialDetail = 32;

    private readonly SortedFace[] faces;

    public FieldSampler(View view) =>
        (View, faces) = (view, [.. view.Faces.Zip(view.Rectangles(), (face, nodes) => new SortedFace(face, nodes))]);

    public View View { get; }

    /// <summary>The shallowest cut that shows at least half as wide a range of values as the best one.</summary>
    public static Cutaway ChooseCut(Grid grid, Action<NodeSink> stream, bool isLabels, DevicePicker? device = null)
    {
        if (View.AxesOf(grid).Length < 3)
            return Cutaway.None;
        FieldSampler[] trials =
        [
            .. Enum.GetValues<Cutaway>().Select(cut => new FieldSampler(new View(grid, TrialDetail, cut))),
        ];
        double[][] seen = [.. trials.Select(trial => new double[trial.View.Count])];
        if (!trials.Zip(seen).All(each => device?.Invoke(each.First.View.Rectangles(), each.Second) == true))
        {
            stream((firstNode, values) =>
            {
                for (int i = 0; i < trials.Length; i++)
                    trials[i].Pick(firstNode, values, seen[i]);
            });
        }
        double[] ranges =
        [
            .. seen.Select(values => values.Max() - values.Min())
                .Select(range => isLabels ? Math.Min(range, 1) : range),
        ];
        return trials[Math.Max(0, Array.FindIndex(ranges, range => range >= ranges.Max() / 2))].View.Cut;
    }

    /// <param name="stream">Sends the field's values to the sink that it is given.</param>
    /// <param name="isLabels">Whether it is a family's labels.</param>
    /// <param name="spare">The values of an earlier sample, to be written over.</param>
    /// <param name="device">Is tried before the stream.</param>
    public FieldSample Sample(
        Action<NodeSink> stream, bool isLabels, double[]? spare = null, DevicePicker? device = null)
    {
        double[] picked = spare ?? new double[View.Count];
        if (device?.Invoke(View.Rectangles(), picked) != true)
            stream((firstNode, values) => Pick(firstNode, values, picked));

        // A derived field may be undefined in places. A picture shows them as its least value.
        if (!Array.TrueForAll(picked, double.IsFinite))
        {
            double least = picked.Where(double.IsFinite).DefaultIfEmpty().Min();
            foreach (ref double value in picked.AsSpan())
                value = double.IsFinite(value) ? value : least;
        }

        return new FieldSample(View, picked, isLabels);
    }

    private void Pick(long firstNode, ReadOnlySpan<double> values, double[] picked)
    {
        foreach (SortedFace face in faces)
            face.Pick(firstNode, values, picked);
    }

    /// <summary>
    /// A face's nodes, each the sum of an offset for its row and one for its column. Columns are further apart than
    /// the first row and the last, so a stretch of nodes is found without a list of them all.
    /// </summary>
    private sealed class SortedFace
    {
        private readonly Face face;
        private readonly long[] rowOffsets, columnOffsets;
        private readonly int[] rows, columns;

        public SortedFace(Face face, NodeRectangle nodes)
        {
            (this.face, rowOffsets, columnOffsets) = (face, [.. nodes.Rows], [.. nodes.Columns]);
            (rows, columns) = ([.. Enumerable.Range(0, face.Rows)], [.. Enumerable.Range(0, face.Columns)]);
            Array.Sort(rowOffsets, rows);
            Array.Sort(columnOffsets, columns);
        }

        public void Pick(long firstNode, ReadOnlySpan<double> values, double[] picked)
        {
            for (int column = FirstFrom(columnOffsets, firstNode - rowOffsets[^1]); column < columns.Length; column++)
            {
                long start = firstNode - columnOffsets[column], end = start + values.Length;
                if (rowOffsets[0] >= end)
                    return;
                for (int row = FirstFrom(rowOffsets, start); row < rows.Length && rowOffsets[row] < end; row++)
                    picked[face.IndexOf(columns[column], rows[row])] = values[(int)(rowOffsets[row] - start)];
            }
        }

        // An offset may come twice, since a face ends with the periodic image of node 0.
        private static int FirstFrom(long[] offsets, long least)
        {
            int at = offsets.AsSpan().BinarySearch(least);
            while (at > 0 && offsets[at - 1] == least)
                at--;
            return at < 0 ? ~at : at;
        }
    }
}
