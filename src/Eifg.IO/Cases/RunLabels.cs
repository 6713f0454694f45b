using System.Text.RegularExpressions;
using Eifg.Grains.Maps;
using Eifg.IO.Arrays;
using Eifg.IO.Files;
using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>
/// Recognises an initial file that holds a run's own grain labels, in which one label stands for no grain. In any other
/// map every label is a grain, unless the case says otherwise.
/// </summary>
internal static partial class RunLabels
{
    /// <summary>The label that stands for no grain; null if the file is not a run's own.</summary>
    public static int? NoGrainIn(InitialFile file) =>
        file.Placed(() => NoGrainIn(file.Location, file.Import?.First.Name));

    /// <param name="location">The file.</param>
    /// <param name="array">The array that is used, if the file may have several.</param>
    public static int? NoGrainIn(string location, string? array)
    {
        // The run's list of files is not read: it is also the folder's lock, and the run may still be going on.
        if (TargetOf(location) is not string path
            || new FileInfo(path).Directory is not { Parent.FullName: string run } folder
            || LabelFile().Match($"{folder.Name}/{Path.GetFileName(path)}") is not { Success: true } match
            || !File.Exists(Path.Combine(run, "eifg-files.txt")))
        {
            return null;
        }
        try
        {
            // An HDF5 snapshot also has each field under an ASCII name.
            Group field = match.Groups["field"];
            return NoGrainOf(run, field.Success ? field.Value : Uri.UnescapeDataString(array ?? ""));
        }
        catch (InputException error)
        {
            throw new InputException(
                "This is a run's output, but its folder no longer tells which label stands for no grain. " +
                $"Add no_grain to the field; it is -1 unless that run had a grain -1. {error.Message}");
        }
    }

    // Null for a file that cannot be reached, which is refused when it is read.
    private static string? TargetOf(string path)
    {
        try
        {
            return File.Exists(path) ? File.ResolveLinkTarget(path, returnFinalTarget: true)?.FullName ?? path : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    // A run chose its label from the grains that it started with, so the choice is made again here. Its case.toml is
    // not loaded as a case, because the user may have edited it to start from these very labels.
    private static int? NoGrainOf(string run, string name)
    {
        string casePath = Path.Combine(run, "case.toml"), copy = Path.Combine(run, new NodeInput(name).CopyName);
        string text = InputFile.Read(casePath, stream => new StreamReader(stream).ReadToEnd());
        Setting top = TomlReader.Read(new Source(casePath, CaseEncoding.Tidy(text)));
        Problem problem = ProblemReader.Read(top, (_, _) => () => default);
        if (problem.Fields.GetValueOrDefault(name) is not { HasGrains: true } family)
            return null;
        SortedSet<int> negative = [];
        if (File.Exists(copy) || top.Nearest($"fields.{name}.initial_file").Value.Equals(new NodeInput(name).CopyName))
        {
            NpyReader.Scan(copy, problem.Domain.Points, (_, labels) =>
            {
                foreach (double label in labels)
                {
                    if (label < 0 && label != family.NoGrain && family.Void?.Contains((int)label) != true)
                        negative.Add((int)label);
                }
            });
        }
        return GrainMap.FreeLabel([.. negative]);
    }

    [GeneratedRegex(
        @"^((final/(?<field>.+)|snapshots/(?<field>.+)_[0-9]{4,})\.npy|snapshots/snapshot_[0-9]{4,}\.(vti|h5))$")]
    private static partial Regex LabelFile();
}
