using Eifg.Problems;

namespace Eifg.IO.Cases;

/// <summary>The values of another program's file at the nodes of a domain.</summary>
internal sealed class ImportedValues(InitialFile file, Domain domain)
{
    public ReadOnlyMemory<double> Read() =>
        file.Placed(() => file.Import!.AtNodes(domain.Points, Boundaries.WallsOf(domain)));
}
