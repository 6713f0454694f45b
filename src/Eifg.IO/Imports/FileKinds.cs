using Eifg.IO.Arrays;
using Eifg.IO.Microstructures;

namespace Eifg.IO.Imports;

/// <summary>Tells NumPy's files, which are read in place, from the formats that are converted.</summary>
internal static class FileKinds
{
    /// <summary>A real .npy file may have any ending, and a file of an unknown ending is taken for one.</summary>
    public static bool IsConverted(string path) => MicrostructureFormats.Knows(path) && StartsAsNpy(path) != true;

    /// <summary>Refuses a file that is neither named nor written as a .npy file is.</summary>
    public static void RequireNpy(string path)
    {
        if (!Path.GetExtension(path).Equals(".npy", StringComparison.OrdinalIgnoreCase) && StartsAsNpy(path) == false)
        {
            throw new InputException(
                $"{path} is not a NumPy .npy file, and its ending is none of " +
                $"{string.Join(", ", MicrostructureFormats.Extensions)}. Save or rename it as one of these.");
        }
    }

    // Null for a file that cannot be looked into, which its reader then explains. A pipe has no length, and opening it
    // here would use it up.
    private static bool? StartsAsNpy(string path)
    {
        try
        {
            if (!File.Exists(path) || new FileInfo(path) is { LinkTarget: null, Length: 0 })
                return null;
            using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.ReadWrite);
            Span<byte> start = stackalloc byte[NpyHeader.Magic.Length];
            return file.CanSeek ? start[..file.Read(start)].SequenceEqual(NpyHeader.Magic) : null;
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            return null;
        }
    }
}
