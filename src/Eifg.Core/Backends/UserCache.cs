namespace Eifg.Backends;

/// <summary>
/// Keeps on disk what was learnt by timing this machine, in one file for each key. If the cache cannot be read or
/// written, the only cost is time.
/// </summary>
internal sealed class UserCache(string folder)
{
    public string Folder => folder;

    /// <summary>A folder under EIFG_CACHE if that is set, or else in the user's local application data.</summary>
    public static UserCache Named(string name) => new(Path.Combine(
        Environment.GetEnvironmentVariable("EIFG_CACHE") is { Length: > 0 } chosen
            ? chosen
            : Path.Combine(
                Environment.GetFolderPath(
                    Environment.SpecialFolder.LocalApplicationData, Environment.SpecialFolderOption.DoNotVerify),
                "eifg"),
        name));

    public string? Read(string key)
    {
        try
        {
            return File.ReadAllText(Path.Combine(folder, key));
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }

    public void Write(string key, string text)
    {
        try
        {
            string partial = Path.Combine(Directory.CreateDirectory(folder).FullName, Path.GetRandomFileName());
            File.WriteAllText(partial, text);
            File.Move(partial, Path.Combine(folder, key), overwrite: true);
        }
        catch (Exception exception) when (exception is IOException or UnauthorizedAccessException)
        {
            // The next run measures again.
        }
    }
}
