using Eifg.IO.Arrays;
using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>A field's initial_file, or the file of an array. Its errors point at the line that names it.</summary>
internal sealed record InitialFile(Setting Setting, string Location)
{
    private const string CopiedFrom = "# copied from ";

    /// <summary>The name that the user gave, also when this is a run's copy of that file.</summary>
    public string GivenName =>
        TomlWriter.CommentAfter(Setting).Trim() is var comment
            && comment.StartsWith(CopiedFrom, StringComparison.Ordinal)
            && TomlReader.ReadScalar(comment[CopiedFrom.Length..]) is string original
            ? original
            : Setting.AsText();

    /// <summary>The comment that keeps <see cref="GivenName"/> beside the name of a copy.</summary>
    public string CommentForCopy => $"   {CopiedFrom}{QuotedText.Quote(GivenName)}";

    /// <summary>Every file that a case names.</summary>
    public static Dictionary<NodeInput, InitialFile> FindAll(Setting top, string caseFolder)
    {
        Dictionary<NodeInput, InitialFile> files = [];
        foreach ((string field, Setting table) in ProblemReader.Optional(top, "fields")?.AsTable() ?? [])
        {
            if (ProblemReader.Optional(table, "initial_file") is Setting setting)
                files.Add(new NodeInput(field), new InitialFile(setting, Locate(setting, caseFolder)));
        }

        foreach ((string name, Setting setting) in ProblemReader.Optional(top, "arrays")?.AsTable() ?? [])
            files.Add(new NodeInput(name, IsArray: true), new InitialFile(setting, Locate(setting, caseFolder)));
        return files;
    }

    public void Check(NodeInput input, Problem problem) => Placed(() =>
    {
        NpyReader.Check(Location, input.ShapeIn(problem), input.MembersIn(problem) is null ? null : "(count, *points)");
        return true;
    });

    /// <summary>Does some reading, and points any error at the key.</summary>
    public T Placed<T>(Func<T> read)
    {
        try
        {
            return read();
        }
        catch (InputException error)
        {
            throw Setting.Refuse(error.Message);
        }
    }

    private static string Locate(Setting setting, string caseFolder)
    {
        string typed = setting.AsText();
        if (typed.Length == 0 || typed.Any(char.IsControl))
            throw setting.Refuse("This needs the name of a .npy file. Write a path with / or in 'single quotes'.");
        // The case may have been written on Windows, so the path is also tried with / for \. A path from --set is also
        // tried from the working folder, because that is where a shell completes it.
        string[] places =
        [
            Path.Combine(caseFolder, typed),
            Path.Combine(caseFolder, typed.Replace('\\', '/')),
            .. setting.Source.IsOption ? [typed] : Array.Empty<string>(),
        ];
        return places.FirstOrDefault(File.Exists) is string found ? Path.GetFullPath(found) : places[0];
    }
}
