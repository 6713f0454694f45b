using System.Globalization;

namespace Eifg.IO.Tests.Importing;

/// <summary>Cases and small text files, to test how a case uses a file. The readers have their own tests.</summary>
internal static class ImportScratch
{
    /// <summary>Grains that are too slow to move, and have the double well that a void needs.</summary>
    public const string SlowGrains = "count = 'auto'\nnonlinear = '1e-9*u*(1 - u^2)'";

    /// <summary>Nothing moves, so every state is the first.</summary>
    public static RunScratch Still(string keys, string tables = "") => new($$"""
        time = { end = 1, steps = 4 }
        {{tables}}
        [fields.u]
        {{keys}}
        """);

    /// <summary>A legacy VTK file with the origin (1, 2) and the spacing (0.5, 0.25).</summary>
    public static void WriteVtk(
        this RunScratch scratch, string name, (int X, int Y) counts, bool isCells,
        params (string Name, Func<int, int, double> At)[] arrays)
    {
        int extra = isCells ? 1 : 0;
        IEnumerable<string> blocks = arrays.Select(array => $"SCALARS {array.Name} double\nLOOKUP_TABLE default\n" +
            string.Join(' ', Enumerable.Range(0, counts.X * counts.Y)
                .Select(cell => array.At(cell % counts.X, cell / counts.X).ToString(CultureInfo.InvariantCulture))));
        File.WriteAllText(scratch[name], $"""
            # vtk DataFile Version 3.0
            test
            ASCII
            DATASET STRUCTURED_POINTS
            DIMENSIONS {counts.X + extra} {counts.Y + extra} 1
            ORIGIN 1 2 0
            SPACING 0.5 0.25 1
            {(isCells ? "CELL" : "POINT")}_DATA {counts.X * counts.Y}
            {string.Join('\n', blocks)}

            """);
    }

    /// <summary>
    /// A scan of 24 x 16 points, 0.5 apart, in three stripes along x whose φ1 is 10°, 13° and 40°. The corner of
    /// 4 x 4 points is not indexed.
    /// </summary>
    /// <param name="scratch">Where it goes.</param>
    /// <param name="name">Its name.</param>
    /// <param name="symmetry">TSL's code: 43 is cubic, and 62 hexagonal.</param>
    /// <param name="last">That of the last stripe, which is a phase of its own.</param>
    public static void WriteScan(this RunScratch scratch, string name, int symmetry = 43, int? last = null)
    {
        static double Phi1(int i) => double.DegreesToRadians(i < 8 ? 10 : i < 16 ? 13 : 40);
        static string Row(int i, int j) => i < 4 && j < 4
            ? FormattableString.Invariant($"12.56637 12.56637 12.56637 {i / 2.0} {j / 2.0} 0 -1 0 0 180")
            : FormattableString.Invariant(
                $"{Phi1(i)} 0.5 0.25 {i / 2.0} {j / 2.0} 100 0.9 {1 + i / 16} 0 1");
        File.WriteAllText(scratch[name], $"""
            # Phase 1
            # MaterialName Test
            # Symmetry {symmetry}
            # Phase 2
            # MaterialName Other
            # Symmetry {last ?? symmetry}
            # GRID: SqrGrid
            # XSTEP: 0.5
            # YSTEP: 0.5
            # NCOLS_ODD: 24
            # NCOLS_EVEN: 24
            # NROWS: 16
            {string.Join('\n', Enumerable.Range(0, 24 * 16).Select(point => Row(point % 24, point / 24)))}

            """);
    }

    public static Case Load(this RunScratch scratch, params string[] settings) => Case.Load(scratch.CasePath, settings);

    public static string Refusal(this RunScratch scratch, params string[] settings) =>
        Cli.Expect(2, scratch.Command("refused", settings)).Errors;

    public static double[] Start(this Case @case) => @case.Problem.Fields["u"].InitialValues!().ToArray();

    /// <summary>A function's values with the last axis the fastest.</summary>
    public static double[] Table(int nx, int ny, Func<int, int, double> at) =>
        [.. Enumerable.Range(0, nx * ny).Select(node => at(node / ny, node % ny))];
}
