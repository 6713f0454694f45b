using System.Globalization;
using System.Text.RegularExpressions;
using CsvHelper;
using CsvHelper.Configuration;

namespace Eifg.IO.Text;

/// <summary>The cells of a CSV file as a spreadsheet saved it, from its row of names down.</summary>
/// <param name="Separator">What stands between its cells.</param>
/// <param name="Header">The row of names.</param>
/// <param name="Rows">Those below that are neither empty nor comments.</param>
internal sealed partial record Spreadsheet(string Separator, SheetRow Header, SheetRow[] Rows)
{
    private const int MostTitleRows = 100;

    /// <summary>Finds the separator and the row of names, below any title.</summary>
    /// <param name="text">The file, with \n at the ends of its lines.</param>
    /// <param name="key">A name that the row has, in any letter case, for a column of numbers.</param>
    /// <exception cref="InvalidDataException">The message is a sentence without its subject.</exception>
    public static Spreadsheet Parse(string text, string key)
    {
        Match stated = SeparatorLine().Match(text);
        string[] separators = stated.Success ? [stated.Groups[1].Value] : [",", ";", "\t", "|"];
        text = text[stated.Length..];
        var headers =
            from separator in separators
            let rows = RowsOf(text, separator).Take(MostTitleRows).ToArray()
            from row in rows.Index()
            let column = Array.FindIndex(
                NamesIn(row.Item), name => name.Equals(key, StringComparison.OrdinalIgnoreCase))
            where column >= 0
            // A title may have the word too, but has no number under it.
            let isOverNumber = rows.ElementAtOrDefault(row.Index + 1)?[column] is [>= '0' and <= '9' or '-', ..]
            orderby isOverNumber descending, row.Item.Cells.Length descending
            select (separator, row.Item);
        if (headers.FirstOrDefault() is not (string found, SheetRow header))
        {
            throw new InvalidDataException(
                $"has no column '{key}'. Put a row of names above the values, with commas, semicolons or tabs " +
                $"between them, and '{key}' over the grains' labels.");
        }
        IEnumerable<SheetRow> below = RowsOf(text, found).Where(row => row.Line > header.Line);
        return new Spreadsheet(
            found, header with { Cells = NamesIn(header) }, [.. below.Where(row => !row[0].StartsWith('#'))]);
    }

    // numpy.savetxt writes the names as a comment.
    private static string[] NamesIn(SheetRow row) =>
        [.. row.Cells.Select((cell, column) => column == 0 ? cell.TrimStart('#', ' ') : CsvText.Unguarded(cell))];

    private static IEnumerable<SheetRow> RowsOf(string text, string separator)
    {
        // A quote inside a text, as in 5" bar, does no harm: such a cell is no number.
        var format = new CsvConfiguration(CultureInfo.InvariantCulture)
        {
            Delimiter = separator,
            TrimOptions = separator == " " ? TrimOptions.None : TrimOptions.Trim,
            WhiteSpaceChars = separator == " " ? [] : [' '],
            IgnoreBlankLines = false,
            BadDataFound = null,
        };
        using var parser = new CsvParser(new StringReader(text), format);
        for (int line = 1; parser.Read(); line = parser.RawRow + 1)
        {
            string[] cells = Array.ConvertAll(parser.Record!, cell => cell.Trim());
            if (cells.Any(cell => cell.Length > 0))
                yield return new SheetRow(line, cells);
        }
    }

    // Excel's way to state the separator. The end of the line stays, so that the lines keep their numbers.
    [GeneratedRegex("""\A"?sep=([^"\n])"?[,; \t]*(?=\n)""", RegexOptions.IgnoreCase)]
    private static partial Regex SeparatorLine();
}

/// <summary>A row's cells, without the spaces round them, and the line on which it starts.</summary>
internal sealed record SheetRow(int Line, string[] Cells)
{
    /// <summary>Spreadsheets may leave out the empty cells at the end of a row.</summary>
    public string this[int column] => column < Cells.Length ? Cells[column] : "";
}
