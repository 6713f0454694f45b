namespace Eifg.IO.Microstructures.Common;

/// <summary>Errors for files that contradict themselves, as <see cref="FileChecks.Read"/> takes them.</summary>
internal static class Damage
{
    public static InvalidDataException Of(string what, Exception? cause = null) =>
        new($"is damaged: {what}. Copy or save it again.", cause);

    /// <summary>Refuses a claim of more data than a file can hold, before any room is made for them.</summary>
    /// <param name="file">The file.</param>
    /// <param name="values">How many values it states.</param>
    /// <param name="leastBytes">What they take if they are packed as tightly as its format allows.</param>
    public static void RequireRoom(Stream file, double values, double leastBytes)
    {
        if (leastBytes > file.Length)
        {
            throw new InvalidDataException(FormattableString.Invariant(
                $"is cut short: it states {values:0} values, which its {file.Length} bytes cannot hold.") +
                " Copy or save it again.");
        }
    }

    /// <summary>Runs a library's decoder, which may throw anything at damaged data.</summary>
    public static T InDecoder<T>(Func<T> decode)
    {
        try
        {
            return decode();
        }
        catch (Exception error) when (error is not (OutOfMemoryException or InputException))
        {
            throw Of("its compressed data cannot be unpacked", error);
        }
    }

    /// <summary>A file's own text, made short and printable for a message.</summary>
    public static string Quote(string? text) =>
        $"'{string.Concat((text ?? "").Take(60).Select(letter => char.IsControl(letter) ? '?' : letter))}'";
}
