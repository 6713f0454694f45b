using Eifg.Backends;
using Eifg.IO;
using Eifg.IO.Arrays;
using Eifg.Outputs.Tables;
using Eifg.Problems;

namespace Eifg.Outputs.Snapshots;

/// <summary>
/// final/FIELD.npy: each field and derived field at the end, or a family's grain labels, with the table of its grains.
/// </summary>
internal static class FinalFields
{
    public static IEnumerable<string> Names(Case @case) =>
        [.. Written(@case).Select(NameOf), .. GrainNames.Of(@case.Model).Select(names => GrainCsv.FinalName(names))];

    public static long Bytes(Case @case) =>
        Written(@case)
            .Sum(field => BytesOf(field, @case.Model));

    public static long BytesOf(OutputField field, Model model) =>
        (field.Count ?? 1) * model.Grid.Nodes * (ElementOf(field, model) == NpyElement.Float64 ? 8 : 4);

    public static void Write(RunContext run)
    {
        Model model = run.Case.Model;
        foreach (OutputField field in Written(run.Case))
        {
            run.Folder.Write(NameOf(field), stream =>
                run.Simulation.StreamField(field, SinkFor(stream, field, model)));
        }
        foreach (GrainNames names in GrainNames.Of(model))
            GrainCsv.Write(run, names, GrainCsv.FinalName(names));
    }

    /// <summary>Starts a field's .npy file.</summary>
    public static NodeSink SinkFor(FileStream file, OutputField field, Model model) =>
        new NpyWriter(file, field.ShapeOn(model.Grid.Points), ElementOf(field, model)).Write;

    private static IReadOnlyList<OutputField> Written(Case @case) => @case.Output.Final ? @case.Model.Outputs : [];

    public static string NameOf(OutputField field) => $"final/{field.Name}.npy";

    public static NpyElement ElementOf(OutputField field, Model model) =>
        field.IsLabels ? NpyElement.Int32
        : model.Precision == Precision.Single ? NpyElement.Float32
        : NpyElement.Float64;
}
