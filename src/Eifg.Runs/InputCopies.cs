using Eifg.IO;
using Eifg.IO.Arrays;
using Eifg.IO.Cases;
using Eifg.Outputs.Folders;

namespace Eifg.Runs;

/// <summary>The copies of a case's inputs in a run's folder, with which the run needs no other file.</summary>
internal static class InputCopies
{
    public static void Write(RunFolder folder, Case @case)
    {
        CopyFiles(folder, [.. @case.Inputs.NpyFiles]);
        foreach ((NodeInput input, Func<ReadOnlyMemory<double>> values) in @case.Inputs.Values)
        {
            bool isLabels = @case.InitialFiles.GetValueOrDefault(input)?.Import?.IsGrains == true;
            NpyElement element = isLabels ? NpyElement.Int32 : NpyElement.Float64;
            folder.Write(
                input.CopyName,
                file => new NpyWriter(file, input.ShapeIn(@case.Problem), element).Write(0, values().Span));
        }
        foreach ((string field, PropertyTable table) in @case.Inputs.Tables)
            folder.WriteText(PropertyTable.CopyName(field), table.ToCsv());
    }

    /// <summary>That of each family's table; null if there is none.</summary>
    public static Dictionary<string, string>? Checksums(Case @case) =>
        @case.Inputs.Tables is { Count: > 0 } tables ? tables.ToDictionary(t => t.Key, t => t.Value.Checksum) : null;

    /// <summary>Refuses to go on with other tables than the run began with.</summary>
    public static void RequireUnchanged(Case @case, IReadOnlyDictionary<string, string>? checksums)
    {
        foreach ((string field, string now) in Checksums(@case) ?? [])
        {
            if (checksums?.GetValueOrDefault(field) != now)
            {
                throw @case.Inputs.TableFiles[field].Setting.Refuse(
                    "Its values have changed since the run began. Put the original file back, or start a new run.");
            }
        }
    }

    // Every copy is written before any is renamed into place, since one may replace the source of another.
    private static void CopyFiles(RunFolder folder, KeyValuePair<NodeInput, InitialFile>[] files)
    {
        if (files is not [var (input, file), .. var rest])
            return;
        folder.Write(input.CopyName, copy =>
        {
            using (FileStream source = File.OpenRead(file.Location))
                source.CopyTo(copy);
            CopyFiles(folder, rest);
        });
    }
}
