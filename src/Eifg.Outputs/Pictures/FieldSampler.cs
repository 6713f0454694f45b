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

    private readonly long[] nodes;
    private readonly int[] places;

    public FieldSampler(View view)
    {
        (View, nodes, places) = (view, view.Nodes(), [.. Enumerable.Range(0, view.Count)]);
        Array.Sort(nodes, places);
    }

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
        return new FieldSample(View, picked, isLabels);
    }

    private void Pick(long firstNode, ReadOnlySpan<double> values, double[] picked)
    {
        int at = Array.BinarySearch(nodes, firstNode);
        at = at < 0 ? ~at : at;
        while (at > 0 && nodes[at - 1] == firstNode)
            at--;
        for (; at < nodes.Length && nodes[at] < firstNode + values.Length; at++)
            picked[places[at]] = values[(int)(nodes[at] - firstNode)];
    }
}
