using System.Runtime.InteropServices;
using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>
/// Reads a scan in the .ang format of EDAX TSL. Lines of the header start with #. A point's line has φ1, Φ and φ2 in
/// radians, x, y, the image quality, the confidence index and the phase, and then others that vary.
/// </summary>
internal sealed class AngReader
{
    private const int Columns = 8, LeastColumns = 5;

    private readonly Dictionary<string, double?> header = new(StringComparer.OrdinalIgnoreCase);
    private readonly Dictionary<int, LaueClass?> phases = [];
    private readonly List<ScanRow> rows = [];

    // For each row, what tells whether it is indexed and as which phase.
    private readonly List<(float Eighth, float Last, bool IsRejected, bool HasQuality)> marks = [];
    private string unit = "µm";

    public static MicrostructureFile Open(string path, ScanOptions options) =>
        FileChecks.Read(path, file => new AngReader().Read(file).List(path, "EBSD scan (TSL)", options));

    private Scan Read(FileStream file)
    {
        using var text = new ScanText(file);
        ReadHeader(text);
        if (!text.Line.IsEmpty)
            ReadPoints(text);
        RequireAllRows();
        AssignPhases();
        return ScanLayout.Of(
            rows,
            [header.GetValueOrDefault("XSTEP"), header.GetValueOrDefault("YSTEP"), null],
            unit,
            phase => phases.Count <= 1
                ? phases.Values.SingleOrDefault()
                : phases.GetValueOrDefault(phase - 1) ?? LaueClass.Unknown);
    }

    private void ReadHeader(ScanText text)
    {
        // ASTAR does not number its phases.
        int? phase = null;
        while (text.MoveNext() && text.Line[0] == '#')
        {
            string line = text.Line[1..].ToString().Trim();
            string[] words = line.Split([' ', '\t', ':'], StringSplitOptions.RemoveEmptyEntries);
            if (words is ["Phase", string number] && ScanText.Number(number) is double id)
                phases[(phase = (int)id).Value] = null;
            else if (words is ["Symmetry", string symmetry, ..])
                (phases[phase ?? phases.Count + 1], phase) = (LaueClass.OfTsl(symmetry) ?? LaueClass.Unknown, null);
            else if (words is [string key, string value])
                header[key] = ScanText.Number(value);

            // Scans from a transmission microscope have another unit, and only these lines tell.
            if (line.Contains("ACOM RES", StringComparison.Ordinal) || line == "TEM data")
                unit = "nm";
        }
    }

    private void ReadPoints(ScanText text)
    {
        int columns = text.CountColumns();
        if (columns < LeastColumns)
        {
            throw new InvalidDataException(
                $"is no .ang scan: line {text.LineNumber} does not have three angles, x and y. Export it again.");
        }
        int[] wanted = [.. Enumerable.Range(0, Columns), columns > Columns ? columns - 1 : -1];
        Span<double> values = stackalloc double[wanted.Length];
        do
        {
            if (text.Line[0] == '#')
                continue;
            text.Read(wanted, values);
            BungeAngles angles = Angles.OfRadians(values[0], values[1], values[2]);
            bool isRejected = values[6] < 0 || angles.MarkUnindexed();
            if (angles.Largest() > 720 && !isRejected)
                throw new InvalidDataException($"has an angle over 4π in line {text.LineNumber}. Export radians.");
            rows.Add(new(text.LineNumber, values[3], values[4], 0, new(0, angles)));
            marks.Add(((float)values[7], (float)values[8], isRejected, values[5] != 0 || values[6] != 0));
        }
        while (text.MoveNext());
    }

    // The header of a scan that was cropped or thinned may still be that of the whole. It is trusted only if its
    // columns are those of the first row.
    private void RequireAllRows()
    {
        if (rows.Count == 0 || header.GetValueOrDefault("NROWS") is not double stated)
            return;
        (int first, int found) = (rows.Count(row => row.Y == rows[0].Y), rows.DistinctBy(row => row.Y).Count());
        if (found < stated && (first == header.GetValueOrDefault("NCOLS_ODD") || found == 1))
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"is cut short: it states {stated:0} rows, and has {found}. ") +
                "Copy or export it again, or if it was cropped, mend its NROWS.");
        }
    }

    // A point's phase is stored as 1 more than the file's number, which may be 0.
    private void AssignPhases()
    {
        // Some versions put the fit eighth, and the phase last.
        bool isEighth = marks.TrueForAll(mark => mark.IsRejected || float.IsInteger(mark.Eighth));
        float[] numbers = [.. marks.Select(mark => mark.IsRejected ? -1 : isEighth ? mark.Eighth : mark.Last)];

        // MTEX writes nothing but zeros for an unindexed point. Made-up scans may have no quality at all.
        bool zerosAreUnindexed = marks.Exists(mark => mark.HasQuality);

        // TSL numbers a lone phase 0, and several from 1. Beside other numbers, 0 means unindexed.
        bool zeroIsPhase = phases.ContainsKey(0) || (phases.Count <= 1 && !numbers.Any(number => number > 0));
        Span<ScanRow> all = CollectionsMarshal.AsSpan(rows);
        for (int i = 0; i < all.Length; i++)
        {
            if (!float.IsInteger(numbers[i]) || numbers[i] > ushort.MaxValue)
                throw Damage.Of($"line {all[i].Line} has no phase in its eighth or last column");
            bool isBlank = zerosAreUnindexed && !marks[i].HasQuality && all[i].Point.Angles == default;
            if (!isBlank && numbers[i] >= (zeroIsPhase ? 0 : 1))
                all[i] = all[i] with { Point = new ScanPoint((int)numbers[i] + 1, all[i].Point.Angles) };
        }
    }
}
