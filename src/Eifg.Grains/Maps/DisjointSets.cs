namespace Eifg.Grains.Maps;

/// <summary>Union-find over the numbers below a count. A set's root is its least member.</summary>
internal sealed class DisjointSets(int count)
{
    private readonly int[] parents = [.. Enumerable.Range(0, count)];

    public int Root(int member)
    {
        for (; parents[member] != member; member = parents[member])
            parents[member] = parents[parents[member]];
        return member;
    }

    public void Join(int first, int second)
    {
        (int a, int b) = (Root(first), Root(second));
        parents[Math.Max(a, b)] = Math.Min(a, b);
    }
}
