using System.Globalization;
using System.Text.RegularExpressions;

namespace Eifg.IO.Text;

/// <summary>
/// Reads a spreadsheet's columns as numbers, with a decimal point or a decimal comma. Its errors are
/// <see cref="InvalidDataException"/>s with a sentence that lacks its subject.
/// </summary>
internal sealed partial class SheetNumbers(Spreadsheet sheet)
{
    private const string Plain = "Save the numbers with one decimal mark and no thousands separator.";

    private (SheetRow Row, int Column)? firstPoint, firstComma;
    private bool isMarkCertain;

    /// <summary>A number with thousands separators counts, so that it is refused and not taken for text.</summary>
    public bool HasNumber(int column) =>
        sheet.Rows.Any(row => Parse(row[column]) is not null || Grouped().IsMatch(row[column]));

    /// <summary>An empty cell is NaN.</summary>
    public double[] Column(int column) => Array.ConvertAll(sheet.Rows, row =>
    {
        string cell = row[column];
        if (cell.Length == 0)
            return double.NaN;
        NoteMark(row, column);
        return Parse(cell) is double value && !double.IsInfinity(value) ? value : throw new InvalidDataException(
            $"has {Place((row, column))}, which is not a finite number. " +
            "Write one, with no unit and no thousands separator, or leave the cell empty.");
    });

    /// <summary>Refuses the columns that were read if a mark in them may separate thousands.</summary>
    public void RequireOneMeaning()
    {
        if ((firstPoint, firstComma) is ({ } point, { } comma))
            throw new InvalidDataException($"has {Place(point)}, but {Place(comma)}. {Plain}");
        // Semicolons go with decimal commas, and the other separators with decimal points.
        if (!isMarkCertain && (sheet.Separator == ";" ? firstPoint : firstComma) is { } doubtful)
        {
            throw new InvalidDataException(
                $"has {Place(doubtful)}, where the mark may separate either decimals or thousands. " +
                "Remove it if it is for thousands; if not, add a 0 to the decimals.");
        }
    }

    private static double? Parse(string cell) => double.TryParse(
        cell.Replace(',', '.').Replace('−', '-'), NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        ? value
        : null;

    private void NoteMark(SheetRow row, int column)
    {
        string cell = row[column];
        if (cell.Contains('.', StringComparison.Ordinal))
            firstPoint ??= (row, column);
        else if (cell.Contains(',', StringComparison.Ordinal))
            firstComma ??= (row, column);
        else
            return;
        isMarkCertain = isMarkCertain || !Thousands().IsMatch(cell);
    }

    private string Place((SheetRow Row, int Column) at)
    {
        string cell = at.Row[at.Column];
        return $"'{(cell.Length > 40 ? $"{cell[..40]}..." : cell)}' on line {at.Row.Line}, " +
            $"in column {at.Column + 1} ({sheet.Header[at.Column]})";
    }

    [GeneratedRegex("^[-+−]?[1-9][0-9]{0,2}[.,][0-9]{3}$")]
    private static partial Regex Thousands();

    [GeneratedRegex(@"^[-+−]?[1-9][0-9]{0,2}([.,'’\u00A0\u202F][0-9]{3})+([.,][0-9]+)?$")]
    private static partial Regex Grouped();
}
