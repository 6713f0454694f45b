using System.Text;
using Eifg.IO;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;

namespace Eifg.Outputs.Tables;

/// <summary>The first line of diagnostics.csv as release 1.0.0 wrote it, which quoted no name.</summary>
internal static class BareHeader
{
    public static string[] Names(Case @case) =>
        [.. DiagnosticColumns.OfFirstRelease(@case.Model).Select(column => column.Name)];

    /// <summary>Writes the file again with its names quoted, if it has that line and any of them needs it.</summary>
    public static void Mend(RunFolder folder, Case @case)
    {
        static byte[] Line(IEnumerable<string> cells) => Encoding.UTF8.GetBytes(string.Join(',', cells) + "\n");
        byte[] bare = Line(Names(@case)), quoted = Line(Names(@case).Select(CsvText.Cell));
        string path = folder.PathOf(RunFolder.DiagnosticsName);
        if (bare.SequenceEqual(quoted) || !File.Exists(path))
            return;
        using (var reader = new BinaryReader(File.OpenRead(path)))
        {
            if (!reader.ReadBytes(bare.Length).SequenceEqual(bare))
                return;
        }
        folder.Write(RunFolder.DiagnosticsName, mended =>
        {
            using FileStream old = File.OpenRead(path);
            old.Position = bare.Length;
            mended.Write(quoted);
            old.CopyTo(mended);
        });
    }
}
