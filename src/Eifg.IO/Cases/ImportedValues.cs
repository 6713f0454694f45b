using Eifg.Convergence;
using Eifg.Problems;

namespace Eifg.IO.Cases;

/// <summary>The values of another program's file at the nodes of a domain.</summary>
internal sealed class ImportedValues(InitialFile file, Domain domain) : IResampledFile
{
    public ReadOnlyMemory<double> Read() => At(domain, keepsCells: true);

    // On a periodic axis, keeping the cells would put one run of a study half a cell from the others.
    public Func<ReadOnlyMemory<double>>? On(Domain other) =>
        file.Import!.Grid.IsBareShape ? null : () => At(other, keepsCells: false);

    private double[] At(Domain nodes, bool keepsCells) =>
        file.Placed(() => file.Import!.AtNodes(nodes.Points, Boundaries.WallsOf(nodes), keepsCells));
}
