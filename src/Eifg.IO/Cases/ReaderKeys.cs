using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;
using Eifg.Problems;

namespace Eifg.IO.Cases;

/// <summary>What becomes of the points of a scan that were not indexed.</summary>
internal enum Unindexed
{
    Fill,
    Void,
}

/// <summary>The keys of a field that say how its initial_file is read. A run's copy of the file needs none.</summary>
internal static class ReaderKeys
{
    public const string Array = "initial_array";
    public const string Threshold = "grain_threshold", Gaps = "unindexed", LeastPoints = "min_grain_points";

    private const string TooFew = "Give a number of points, from 1.";

    public static IReadOnlyList<string> OfScans { get; } = [Threshold, Gaps, LeastPoints];

    public static IReadOnlyList<string> All { get; } = [Array, .. OfScans];

    /// <param name="top">The case, for its parameters.</param>
    /// <param name="table">The field's.</param>
    public static ScanOptions ReadScan(Setting top, Setting table)
    {
        var scan = new ScanOptions(
            FillsUnindexed: ProblemReader.Optional(table, Gaps)?.AsChoice<Unindexed>() != Unindexed.Void,
            Symmetry: ProblemReader.Optional(table, "symmetry")?.AsChoice<CrystalSymmetry>());
        if (ProblemReader.Optional(table, Threshold) is Setting threshold)
            scan = scan with { Threshold = RequireThreshold(Constant(top, threshold), threshold.Key) };
        if (ProblemReader.Optional(table, LeastPoints) is Setting least)
            scan = scan with { LeastPoints = least.AsInt() is > 0 and int n ? n : throw least.Refuse(TooFew) };
        return scan;
    }

    public static double RequireThreshold(double degrees, string key) => degrees is > 0 and < 180
        ? degrees
        : throw new InputException(key, "Give an angle in degrees, above 0 and below 180.");

    /// <summary>
    /// Refuses those of some keys that a field has. The file's own are let be if --set has named another file, since
    /// --set cannot remove a key.
    /// </summary>
    public static void Refuse(Setting table, IEnumerable<string> names, string reason)
    {
        bool isReplaced = (ProblemReader.Optional(table, "initial_file") ?? ProblemReader.Optional(table, "initial"))
            is { Source.IsOption: true };
        foreach (string name in names)
        {
            if (ProblemReader.Optional(table, name) is not Setting key)
                continue;
            if (key.Source.IsOption || !isReplaced)
                throw key.RefuseName($"{reason} Remove this key.");
            table.AsTable().Remove(name);
        }
    }

    // The model cannot be made before the file has been read, so this has a scope of the parameters alone.
    private static double Constant(Setting top, Setting key) => key.Value switch
    {
        long whole => whole,
        double real => real,
        _ => new Scope(new Problem
        {
            Domain = new Domain { Points = [1, 1, 1], Upper = [] },
            Parameters = ProblemReader.ReadFormulas(ProblemReader.Optional(top, "parameters")),
            Time = new TimeSettings { End = 1 },
        }).Constant(key.AsFormula(), key.Key),
    };
}
