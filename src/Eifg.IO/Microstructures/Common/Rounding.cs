using System.Globalization;

namespace Eifg.IO.Microstructures.Common;

/// <summary>Finds the number that somebody typed, from what a file has kept of it.</summary>
internal static class Rounding
{
    /// <summary>The number with the fewest digits within an error, so that 0.3499999 becomes 0.35.</summary>
    public static double Shortest(double number, double error) => Enumerable.Range(1, 17)
        .Select(digits => ToDigits(number, digits))
        .FirstOrDefault(rounded => Math.Abs(rounded - number) <= error, number);

    /// <summary>The shortest decimal that rounds to a float: 0.35, and not 0.3499999940395355.</summary>
    public static double AsTyped(float number) => Parse(number.ToString(CultureInfo.InvariantCulture));

    /// <summary>Rounds to a number of significant digits.</summary>
    public static double ToDigits(double number, int digits) =>
        Parse(number.ToString($"G{digits}", CultureInfo.InvariantCulture));

    private static double Parse(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
