using Eifg.IO;
using Eifg.IO.Checkpoints;
using Eifg.Outputs.Folders;

namespace Eifg.Runs;

/// <summary>
/// A run's latest and previous checkpoints. At every moment at least one of them is complete. While another program
/// has latest.ckpt open, new checkpoints go to previous.ckpt, so their steps say which is the newer.
/// </summary>
internal static class CheckpointStore
{
    private const string Latest = RunFolder.LatestCheckpoint, Previous = RunFolder.PreviousCheckpoint;

    public static void Save(RunFolder folder, CheckpointHeader header, Simulation? simulation) =>
        folder.Write(Latest, stream => CheckpointWriter.Write(stream, header, simulation), keepOldAs: Previous);

    /// <summary>Removes the older of two checkpoints, to make room on a full disk.</summary>
    public static void DropOlder(RunFolder folder)
    {
        if (NewestFirst(folder) is [_, string older])
            folder.Remove(older);
    }

    /// <summary>
    /// Opens the newest intact checkpoint and parses the case stored in it. If a newer one was skipped because it is
    /// damaged, Damage says which, and what is wrong with it.
    /// </summary>
    public static (Checkpoint Checkpoint, Case Original, Damage? Damage) Open(RunFolder folder)
    {
        List<Damage> damage = [];
        foreach (string name in NewestFirst(folder))
        {
            string path = folder.PathOf(name);
            FileStream? stream = null;
            try
            {
                stream = File.OpenRead(path);
                var checkpoint = Checkpoint.Read(stream, path);
                Case original = CaseOf(checkpoint, folder);
                checkpoint.RequireSound(original.Model);
                RequirePossibleOutputs(checkpoint.Header, original, folder);
                stream = null;
                return (checkpoint, original, damage.FirstOrDefault());
            }
            catch (Exception error) when (error is InvalidDataException or IOException && !DiskErrors.IsHeld(error))
            {
                damage.Add(new Damage(name, $"The checkpoint {path} is damaged: {error.Message.TrimEnd('.')}."));
            }
            finally
            {
                stream?.Dispose();
            }
        }
        string trouble = damage.Count == 0
            ? $"{folder.Root} has no checkpoint."
            : string.Join(" ", damage.Select(each => each.Message));
        string fix = File.Exists(folder.PathOf(RunFolder.CaseName))
            ? $"Restore checkpoints/ from a copy, or start again with `eifg run {folder.PathOf(RunFolder.CaseName)}`."
            : "The run was stopped before it began: start it again with `eifg run`.";
        throw new InputException($"{trouble} {fix}");
    }

    private static string[] NewestFirst(RunFolder folder)
    {
        string[] names = [.. ((string[])[Latest, Previous]).Where(name => File.Exists(folder.PathOf(name)))];
        return Checkpoint.StepsIn(folder.PathOf(Previous)) > Checkpoint.StepsIn(folder.PathOf(Latest))
            ? [Previous, Latest]
            : names;
    }

    private static Case CaseOf(Checkpoint checkpoint, RunFolder folder)
    {
        try
        {
            return CaseFile.Parse(checkpoint.Header.Case, folder.PathOf(RunFolder.CaseName), folder.FullPath);
        }
        // A table of grains is a file of its own, whose faults are not the checkpoint's.
        catch (InputException error) when (error.Key?.Split('.') is not ["fields", _, "properties"])
        {
            throw new InvalidDataException($"its copy of the case cannot be read. {error.Message}", error);
        }
    }

    private static void RequirePossibleOutputs(CheckpointHeader header, Case @case, RunFolder folder)
    {
        const string Trouble = "what it says of the run's files does not fit them";
        try
        {
            ObserverCalls.SavedIn(header.Observers);
            if (header.Files < NewRun.OwnFiles(@case).Count()
                || !OutputSet.IsPossible(header, @case, folder.ClaimedAfter(header.Files).ToHashSet()))
            {
                throw new InvalidDataException(Trouble);
            }
        }
        // These are what JsonNode throws for a value of another kind than is asked for.
        catch (Exception error) when (error is InvalidOperationException or FormatException or ArgumentException)
        {
            throw new InvalidDataException(Trouble, error);
        }
    }

    /// <summary>A checkpoint that cannot be used, by its name in the folder, and a sentence that says why.</summary>
    public sealed record Damage(string Name, string Message);
}
