using Eifg.Grids;

namespace Eifg.Backends;

/// <summary>Values from the user, such as an initial state, in the order in which backends store nodes.</summary>
/// <param name="Read">May be called from several threads at once.</param>
/// <param name="File">What it reads from, if that has to be closed.</param>
internal sealed record GivenNodes(NodeSource Read, IDisposable? File = null) : IDisposable
{
    /// <param name="given">Gives the values, in the user's order.</param>
    /// <param name="grid">The whole grid.</param>
    /// <param name="block">The part of it whose nodes are read.</param>
    /// <param name="misfit">The error for a number of values that is not the number of nodes.</param>
    public static GivenNodes Open(
        Func<ReadOnlyMemory<double>> given, Grid grid, LocalBlock block, Func<int, InputException> misfit)
    {
        // A program may have replaced the values or the grid of a loaded problem, so the function itself is asked.
        if (given.Target is INodeFile file
            && file.Points.SequenceEqual(grid.Points) && block == grid.Shape.Whole
            && file.Open(grid.Shape.Order) is GivenNodes streamed)
        {
            return streamed;
        }
        ReadOnlyMemory<double> values = given();
        return values.Length == grid.Nodes
            ? new GivenNodes(new NodeOrder(grid).Source(block, node => values.Span[(int)node]))
            : throw misfit(values.Length);
    }

    public void Dispose() => File?.Dispose();
}

/// <summary>The owner of a function that gives node values, if it can give them a few at a time.</summary>
internal interface INodeFile
{
    IReadOnlyList<int> Points { get; }

    /// <summary>Opens the values, checked, in an <see cref="AxisOrder"/>; null if they must be read whole.</summary>
    GivenNodes? Open(IReadOnlyList<int> order);
}
