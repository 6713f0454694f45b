namespace Eifg.Convergence;

/// <summary>The owner of a function that gives node values, if it can give them on other grids too.</summary>
internal interface IResampledFile
{
    /// <summary>The same field at a domain's nodes; null if the values fit only their own grid.</summary>
    Func<ReadOnlyMemory<double>>? On(Domain other);

    static Func<ReadOnlyMemory<double>>? Resample(Func<ReadOnlyMemory<double>>? values, Domain domain) =>
        (values?.Target as IResampledFile)?.On(domain);
}
