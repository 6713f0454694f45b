namespace Eifg.IO.Microstructures.Common;

/// <summary>The symmetry that a file states for a phase.</summary>
/// <param name="Name">In words.</param>
/// <param name="Ours">Null if we do not have it.</param>
internal sealed record LaueClass(string Name, CrystalSymmetry? Ours = null)
{
    // In the order in which Oxford numbers them from 1.
    private static readonly LaueClass[] All =
    [
        new("triclinic"), new("monoclinic"), new("orthorhombic"), new("tetragonal (4/m)"), new("tetragonal"),
        new("trigonal (-3)"), new("trigonal"), new("hexagonal (6/m)"), new("hexagonal", CrystalSymmetry.Hexagonal),
        new("cubic (m-3)"), new("cubic", CrystalSymmetry.Cubic),
    ];

    // TSL's codes for each class, its newer ones for point groups, and the symbols that MTEX and orix write instead.
    private static readonly string[] TslWords =
    [
        "1 100 101 -1",
        "2 20 21 102 103 104 132 133 134 135 136 137 m 2/m 211 121 112 m11 1m1 11m 2/m11 12/m1 112/m",
        "22 105 106 107 222 mm2 m2m 2mm mmm",
        "4 108 109 110 -4 4/m",
        "42 111 112 113 114 422 4mm -42m -4m2 4/mmm",
        "3 115 116 -3",
        "32 117 118 119 321 312 3m 3m1 31m -3m -3m1 -31m",
        "6 120 121 122 -6 6/m",
        "62 123 124 125 126 622 6mm -6m2 -62m 6/mmm",
        "23 127 128 m-3 m3",
        "43 129 130 131 432 -43m m-3m m3m",
    ];

    // Oxford's number for each of DREAM.3D's, which are from 0.
    private static readonly int[] Dream3dOrder = [9, 11, 8, 10, 1, 2, 3, 4, 5, 6, 7];

    /// <summary>For a phase that a header describes in a way that we cannot follow.</summary>
    public static LaueClass Unknown { get; } = new("unknown");

    /// <summary>Like the others, it is null if the code is not known.</summary>
    public static LaueClass? OfOxford(int code) => All.ElementAtOrDefault(code - 1);

    public static LaueClass? OfDream3d(int code) => OfOxford(Dream3dOrder.ElementAtOrDefault(code));

    public static LaueClass? OfTsl(string word) =>
        OfOxford(Array.FindIndex(TslWords, words => words.Split(' ').Contains(word)) + 1);

    /// <summary>Neper writes "triclinic" wherever its user named no symmetry, so that states nothing.</summary>
    public static LaueClass? OfNeper(string word) => All.FirstOrDefault(each => each.Ours != null && each.Name == word);

    /// <summary>Adds what the classes of the phases that occur say of the symmetry.</summary>
    public static FileValues State(FileValues values, IEnumerable<LaueClass?> phases) =>
        phases.OfType<LaueClass>().Distinct().OrderBy(each => each.Name, StringComparer.Ordinal).ToArray() switch
        {
            [] => values,
            [{ Ours: CrystalSymmetry ours }] => values with { Symmetry = ours },
            var several => values with { OtherSymmetry = string.Join(" and ", several.Select(each => each.Name)) },
        };
}
