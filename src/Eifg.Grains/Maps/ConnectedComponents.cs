namespace Eifg.Grains.Maps;

/// <summary>
/// The connected components of a map of dominant order parameters. A component is a connected region in which the
/// dominant order parameter is the same. Components are numbered in the order of their first runs.
/// </summary>
internal sealed class ConnectedComponents
{
    public ConnectedComponents(RunLengthMap dominants)
    {
        int[] values = dominants.Values;
        var sets = new DisjointSets(dominants.Count);
        dominants.ForEachContact((first, second, _) =>
        {
            if (values[first] == values[second])
                sets.Join(first, second);
        });

        int[] componentOfRun = new int[dominants.Count];
        for (int run = 0; run < dominants.Count; run++)
        {
            componentOfRun[run] = values[run] == RunLengthMap.None ? RunLengthMap.None
                : sets.Root(run) == run ? Count
                : componentOfRun[sets.Root(run)];
            if (componentOfRun[run] < Count)
                continue;
            Dominants.Add(values[run]);
            FirstRuns.Add(run);
        }
        Runs = dominants with { Values = componentOfRun };
    }

    /// <summary>Each node's component.</summary>
    public RunLengthMap Runs { get; }

    public List<int> Dominants { get; } = [];

    public List<int> FirstRuns { get; } = [];

    public int Count => Dominants.Count;
}
