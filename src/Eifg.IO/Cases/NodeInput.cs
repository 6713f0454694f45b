namespace Eifg.IO.Cases;

/// <summary>Node values that a case takes from a file or from code: a field's initial state, or an array.</summary>
internal sealed record NodeInput(string Name, bool IsArray = false)
{
    /// <summary>The parts of the key that names the file.</summary>
    public string[] Path => IsArray ? ["arrays", Name] : ["fields", Name, "initial_file"];

    /// <summary>Where a run's folder keeps the values.</summary>
    public string CopyName => IsArray ? $"arrays/{Name}.npy" : $"initial/{Name}.npy";

    /// <summary>The members of a plain family, which has values for each; else null.</summary>
    public int? MembersIn(Problem problem) =>
        !IsArray && problem.Fields[Name] is { Grains: false } plain ? plain.Count : null;

    public int[] ShapeIn(Problem problem) =>
        MembersIn(problem) is int members ? [members, .. problem.Domain.Points] : [.. problem.Domain.Points];

    public long CountIn(Problem problem) => ShapeIn(problem).Aggregate(1L, (count, length) => count * length);
}
