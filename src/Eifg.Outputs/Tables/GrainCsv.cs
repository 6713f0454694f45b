using System.Globalization;
using Eifg.Crystals;
using Eifg.Grains.Maps;
using Eifg.IO.Snapshots;
using Eifg.IO.Text;

namespace Eifg.Outputs.Tables;

/// <summary>
/// The table of a family's grains, with a row for each grain. The numbers of a grain's neighbours share one cell,
/// separated by spaces. Its properties come last.
/// </summary>
internal static class GrainCsv
{
    public static string FinalName(GrainNames family) => $"final/{family.Count}.csv";

    public static string NameAt(GrainNames family, int snapshot) =>
        SnapshotNames.Numbered(family.Count, snapshot, "csv");

    public static void Write(RunContext run, GrainNames family, string name)
    {
        Grain[] grains = GrainTable.Of(run.Simulation.FindGrains(family.Family.Index));
        GrainProperties properties = family.Family.Properties!;
        string[] axes = ["x", "y", "z"];
        string[] own =
        [
            GrainProperties.Number, "volume", "radius", .. axes[..run.Case.Model.Grid.Dimensions], "neighbours",
            "neighbour_numbers",
        ];

        // Scripts rely on the measured columns, also when an earlier run's table has come back as properties.
        string Free(string column) =>
            own.Contains(column) || properties.Names.Contains(column) ? Free($"{column}-given") : column;
        string[] columns =
            [.. own, .. PropertyNames(properties).Select(each => own.Contains(each) ? Free(each) : each)];
        run.Folder.Write(name, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            writer.WriteLine(string.Join(',', columns.Select(CsvText.Cell)));
            foreach (Grain grain in grains)
                writer.WriteLine(string.Join(',', Cells(grain, properties)));
        });
    }

    // The first is the number, which the table has already.
    private static IEnumerable<string> PropertyNames(GrainProperties properties) => properties.Names.Skip(1);

    private static string[] Cells(Grain grain, GrainProperties properties) =>
    [
        Whole(grain.Number),
        CsvTable.Cell(grain.Volume),
        CsvTable.Cell(grain.Radius),
        .. grain.Centroid.Select(CsvTable.Cell),
        Whole(grain.Neighbours.Length),
        string.Join(' ', grain.Neighbours.Select(Whole)),
        .. PropertyNames(properties).Select((_, i) => CsvTable.Cell(properties.Value(i + 1, grain.Number))),
    ];

    private static string Whole(int number) => number.ToString(CultureInfo.InvariantCulture);
}
