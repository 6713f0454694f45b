using Eifg.Crystals;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Ebsd;

/// <summary>
/// Reads a scan in Oxford's Channel Text File format: a header of keys and values, a line for each phase, the names of
/// the columns, and a line for each point. Phase 0 is unindexed.
/// </summary>
internal sealed class CtfReader
{
    private static readonly string[] Columns = ["Phase", "Euler1", "Euler2", "Euler3", "X", "Y", "Z"];

    private readonly Dictionary<string, double?> header = new(StringComparer.OrdinalIgnoreCase);
    private readonly List<LaueClass> phases = [];

    public static MicrostructureFile Open(string path, ScanOptions options) =>
        FileChecks.Read(path, file => new CtfReader().Read(file).List(path, "EBSD scan (Oxford)", options));

    private Scan Read(FileStream file)
    {
        using var text = new ScanText(file);
        List<ScanRow> rows = ReadPoints(text, ReadHeader(text));

        // Oxford's 3D scans are in radians, and nothing in them says so.
        if (Cells('Z') > 1 && rows.TrueForAll(row => row.Point is (0, _) or (_, ( < 6.29, < 3.15, < 6.29))))
            rows = rows.ConvertAll(row => row with { Point = row.Point with { Angles = InDegrees(row.Point.Angles) } });
        Scan scan = ScanLayout.Of(rows, [.. "XYZ".Select(Step)], "µm", phase => phases.ElementAtOrDefault(phase - 1));
        double stated = Cells('X') * Cells('Y') * Cells('Z');
        return stated > scan.Grid.Sites
            ? throw new InvalidDataException(FormattableString.Invariant(
                $"is cut short: it states {stated:0} points, and has {rows.Count}. Copy or export it again."))
            : scan;
    }

    private static BungeAngles InDegrees(BungeAngles radians) =>
        Angles.OfRadians(radians.Phi1, radians.Phi, radians.Phi2);

    // A phase has its lattice's lengths and angles, a name that may have spaces, and its Laue class.
    private static LaueClass ClassOfPhase(string[] fields) =>
        LaueClass.OfOxford((int)(ScanText.Number(fields.ElementAtOrDefault(3)) ?? 0)) ?? LaueClass.Unknown;

    private double Cells(char axis) => header.GetValueOrDefault($"{axis}Cells") ?? 1;

    private double? Step(char axis) => header.GetValueOrDefault($"{axis}Step");

    // Returns where each of the columns is.
    private int[] ReadHeader(ScanText text)
    {
        if (!text.MoveNext() || !text.Line.StartsWith("Channel Text File", StringComparison.OrdinalIgnoreCase))
            throw new InvalidDataException("does not start with 'Channel Text File'. Export it as .ctf again.");
        while (text.MoveNext())
        {
            string line = text.Line.ToString();
            string[] words = line.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
            if (words[0] == Columns[0])
            {
                int[] places = [.. Columns.Select(name => Array.IndexOf(words, name))];
                int missing = Array.IndexOf(places, -1, 0, Columns.Length - 1);
                return missing < 0 ? places : throw text.Fault($"names no column {Columns[missing]}");
            }
            if (words[0].Count(letter => letter == ';') == 2)
                phases.Add(ClassOfPhase(line.Contains('\t', StringComparison.Ordinal) ? line.Split('\t') : words));
            else if (words.Length > 1)
                header[words[0]] = ScanText.Number(words[1]);
        }
        throw new InvalidDataException("ends before the line that names its columns. Copy or export it again.");
    }

    private List<ScanRow> ReadPoints(ScanText text, int[] places)
    {
        List<ScanRow> rows = [];
        Span<double> values = stackalloc double[places.Length];
        double perSlice = Cells('X') * Cells('Y');
        bool countsSlices = places[^1] < 0 && Cells('Z') > 1;

        // A short header may describe no phase.
        int mostPhases = phases.Count > 0 ? phases.Count : byte.MaxValue;
        for (text.CountColumns(); text.MoveNext();)
        {
            text.Read(places, values);
            if (!double.IsInteger(values[0]) || values[0] < 0 || values[0] > mostPhases)
                throw text.Fault($"has a phase that is not among the header's {phases.Count}");
            double z = countsSlices ? Math.Floor(rows.Count / perSlice) * (Step('Z') ?? Step('X') ?? 1) : values[6];
            var angles = new BungeAngles(values[1], values[2], values[3]);
            rows.Add(new(text.LineNumber, values[4], values[5], z, new((int)values[0], angles)));
        }
        return rows;
    }
}
