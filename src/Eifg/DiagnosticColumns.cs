using Eifg.Problems;

namespace Eifg;

/// <summary>A column of diagnostics.csv, and how its value follows from a simulation and its diagnostics.</summary>
internal sealed record Column(string Name, Func<Simulation, Diagnostics, double> Value);

/// <summary>The columns of diagnostics.csv. Whatever writes or reads a built-in one takes its name from here.</summary>
internal static class DiagnosticColumns
{
    public const string Step = "step", Time = "time", StepSize = "dt";

    /// <summary>
    /// The name of a built-in column. If a user's integral has the same name, the integral keeps it and the built-in
    /// column gains "-builtin". So adding a built-in column never changes what an existing case's columns mean.
    /// </summary>
    public static string Builtin(string name, Problem problem) =>
        problem.Integrals.ContainsKey(name) ? Builtin($"{name}-builtin", problem) : name;

    public static string Statistic(ModelField field, string statistic) => $"{field.Name}_{statistic}";

    public static string Length(ModelField field) => $"{field.Name}_length";

    /// <summary>
    /// The fields that get a column for their characteristic length. Unless output.length is set, an integral with
    /// "energy" in its name is taken as the sign of a phase-field problem, and switches these columns on.
    /// </summary>
    public static IEnumerable<ModelField> FieldsWithLengths(Model model)
    {
        bool hasEnergy =
            model.Problem.Integrals.Keys.Any(name => name.Contains("energy", StringComparison.OrdinalIgnoreCase));
        return model.Fields.Where(
            field => (model.Problem.Output.Length ?? hasEnergy)
                && !field.HasGrains && !field.IsSteady && field.Lifting.Is(0));
    }

    /// <summary>
    /// A new run's columns. Those that release 1.0.0 did not write come last, so that the others keep their positions.
    /// </summary>
    public static Column[] Of(Model model) => [.. OfFirstRelease(model), .. Lengths(model, isRenamed: true)];

    /// <summary>
    /// The columns of a run that was started by release 1.0.0. That release left out a length column if an integral had
    /// the same name.
    /// </summary>
    public static IEnumerable<Column> OfFirstRelease(Model model)
    {
        Column Named(string name, Func<Simulation, Diagnostics, double> value) =>
            new(Builtin(name, model.Problem), value);

        yield return Named(Step, (_, row) => row.Step);
        yield return Named(Time, (_, row) => row.Time);
        yield return Named(StepSize, (_, row) => row.StepSize);
        foreach (ModelField field in model.Fields)
        {
            yield return Named(Statistic(field, "min"), (_, row) => row.Fields[field.Name].Min);
            yield return Named(Statistic(field, "max"), (_, row) => row.Fields[field.Name].Max);
            yield return Named(Statistic(field, "mean"), (_, row) => row.Fields[field.Name].Mean);
        }
        foreach (string integral in model.Problem.Integrals.Keys)
            yield return new Column(integral, (_, row) => row.Integrals[integral]);
        foreach (GrainNames names in GrainNames.Of(model))
        {
            yield return Named(names.Count, (now, _) => now.MeasureGrains(names.Family.Index).Count);
            yield return Named(names.MeanRadius, (now, _) => now.MeasureGrains(names.Family.Index).MeanRadius);
        }
        foreach (Column length in Lengths(model, isRenamed: false))
            yield return length;
    }

    private static IEnumerable<Column> Lengths(Model model, bool isRenamed) =>
        from field in FieldsWithLengths(model)
        let name = Builtin(Length(field), model.Problem)
        where isRenamed == (name != Length(field))
        select new Column(name, (now, _) => now.MeasureLength(field.Index));
}
