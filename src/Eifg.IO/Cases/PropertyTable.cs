using System.IO.Hashing;
using System.Text;
using Eifg.Crystals;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Text;

namespace Eifg.IO.Cases;

/// <summary>A family's <see cref="Field.Properties"/>, and their CSV file.</summary>
internal sealed record PropertyTable(OrderedDictionary<string, IReadOnlyList<double>> Columns)
{
    private const int MostBytes = 1 << 29;

    // A run's own table has lists in this column, and some of them are a single number.
    private const string Neighbours = "neighbour_numbers";

    /// <summary>Depends on the names and the values alone, and not on how a file spells them.</summary>
    public string Checksum => Convert.ToHexStringLower(XxHash3.Hash(Encoding.UTF8.GetBytes(ToCsv())));

    /// <summary>Where a run's folder keeps a family's table.</summary>
    public static string CopyName(string field) => $"initial/{field}.csv";

    public static PropertyTable Read(string path) => FileChecks.Read(path, file =>
    {
        byte[] bytes = file.Length <= MostBytes
            ? new byte[file.Length]
            : throw new InvalidDataException("is larger than the 512 MiB that a table may have. Remove some columns.");
        file.ReadExactly(bytes);
        string text = CaseEncoding.Tidy(CaseEncoding.Readings(bytes).First().Text);
        return text.Contains('\0', StringComparison.Ordinal)
            ? throw new InvalidDataException("is not plain text. Save the sheet as CSV.")
            : Parse(text);
    });

    /// <summary>A table that was built in code, as a resume will read it from the run's folder.</summary>
    public static PropertyTable Of(OrderedDictionary<string, IReadOnlyList<double>> columns, string key)
    {
        // This refuses columns of different lengths.
        _ = new GrainProperties(columns, default, null, key);
        try
        {
            return Parse(new PropertyTable(columns).ToCsv());
        }
        catch (InvalidDataException error)
        {
            throw new InputException(key, $"As a CSV file, the table {error.Message}");
        }
    }

    /// <summary>With round-trip digits.</summary>
    public string ToCsv()
    {
        var text = new StringBuilder().AppendJoin(',', Columns.Keys.Select(CsvText.Cell)).Append('\n');
        for (int row = 0; row < Columns[GrainProperties.Number].Count; row++)
            text.AppendJoin(',', Columns.Values.Select(column => CsvTable.Cell(column[row]))).Append('\n');
        return text.ToString();
    }

    private static PropertyTable Parse(string text)
    {
        var sheet = Spreadsheet.Parse(text, GrainProperties.Number);
        string[] names = [.. sheet.Header.Cells];
        RespellAll(names, [GrainProperties.Number]);
        RespellAll(names, BungeAngles.Names);
        RequireNamedCells(sheet, names);
        var numbers = new SheetNumbers(sheet);
        OrderedDictionary<string, IReadOnlyList<double>> columns = [];
        foreach ((int column, string name) in names.Index())
        {
            // Angles that were taken for text would leave the grains with other orientations, and nobody the wiser.
            bool isNeeded = name == GrainProperties.Number || BungeAngles.Names.Contains(name);
            if (name is "" or Neighbours || !(isNeeded || numbers.HasNumber(column)))
                continue;
            if (!columns.TryAdd(name, numbers.Column(column)))
                throw new InvalidDataException($"has two columns '{name}'. Rename or remove one.");
        }
        numbers.RequireOneMeaning();
        RequireLabels(sheet, columns.GetValueOrDefault(GrainProperties.Number));
        return new PropertyTable(columns);
    }

    // `phi` alone is a name like any other, so the angles are known in another case only if all three are there.
    private static void RespellAll(string[] names, IReadOnlyList<string> known)
    {
        bool Is(int column, string name) => names.Contains(name)
            ? names[column] == name
            : names[column].Equals(name, StringComparison.OrdinalIgnoreCase);
        int[][] matches =
            [.. known.Select(name => Enumerable.Range(0, names.Length).Where(column => Is(column, name)).ToArray())];
        for (int i = 0; i < known.Count && matches.All(found => found.Length == 1); i++)
            names[matches[i][0]] = known[i];
    }

    // Columns before the first name are let be, since pandas writes its index there.
    private static void RequireNamedCells(Spreadsheet sheet, string[] names)
    {
        int first = Array.FindIndex(names, name => name.Length > 0);
        foreach (SheetRow row in sheet.Rows)
        {
            for (int column = first; column < row.Cells.Length; column++)
            {
                if (row[column].Length > 0 && sheet.Header[column].Length == 0)
                {
                    throw new InvalidDataException(
                        $"has a value on line {row.Line}, in column {column + 1}, which has no name. " +
                        "Name it. If the numbers have decimal commas, put semicolons between the cells.");
                }
            }
        }
    }

    private static void RequireLabels(Spreadsheet sheet, IReadOnlyList<double>? labels)
    {
        if (labels is null)
            throw new InvalidDataException("has several columns that may be 'number'. Keep one.");
        if (labels.Count == 0)
            throw new InvalidDataException("has no row below its names. Add one for each grain.");
        Dictionary<double, int> lineOf = [];
        foreach ((SheetRow row, double label) in sheet.Rows.Zip(labels))
        {
            if ((int)label != label)
                throw new InvalidDataException($"has no whole 'number' on line {row.Line}. Give the grain's label.");
            if (!lineOf.TryAdd(label, row.Line))
            {
                throw new InvalidDataException(FormattableString.Invariant(
                    $"has grain {label} on line {lineOf[label]} and again on line {row.Line}. Remove one."));
            }
        }
    }
}
