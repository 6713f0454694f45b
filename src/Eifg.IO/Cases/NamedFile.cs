using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>A file that a case names. Its errors point at the line that names it.</summary>
internal record NamedFile(Setting Setting, string Location)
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

    /// <summary>Where the file that a setting names is, or should be.</summary>
    public static string Locate(Setting setting, string caseFolder)
    {
        string typed = setting.AsText();
        // The case may have been written on Windows, so the path is also tried with / for \. A path from --set is also
        // tried from the working folder, because that is where a shell completes it.
        string[] places =
        [
            Path.Combine(caseFolder, typed),
            Path.Combine(caseFolder, typed.Replace('\\', '/')),
            .. setting.Source.IsOption ? [typed] : Array.Empty<string>(),
        ];
        return places.FirstOrDefault(File.Exists) is string found ? Path.GetFullPath(found)
            : typed.Length > 0 && !typed.Any(char.IsControl) ? places[0]
            : throw setting.Refuse("This needs the name of a file. Write a path with / or in 'single quotes'.");
    }
}
