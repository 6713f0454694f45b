namespace Eifg.Problems;

/// <summary>Values at the nodes that do not change, with the setting that gives them.</summary>
internal sealed record NodeArray(string Name, string Key, Func<ReadOnlyMemory<double>> Values);
