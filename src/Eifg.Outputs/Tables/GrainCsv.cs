using System.Globalization;
using Eifg.Grains.Maps;
using Eifg.IO.Snapshots;
using Eifg.IO.Text;

namespace Eifg.Outputs.Tables;

/// <summary>
/// The table of a family's grains, with a row for each grain. The numbers of a grain's neighbours share one cell,
/// separated by spaces.
/// </summary>
internal static class GrainCsv
{
    public static string FinalName(GrainNames family) => $"final/{family.Count}.csv";

    public static string NameAt(GrainNames family, int snapshot) =>
        SnapshotNames.Numbered(family.Count, snapshot, "csv");

    public static void Write(RunContext run, int family, string name)
    {
        Grain[] grains = GrainTable.Of(run.Simulation.FindGrains(family));
        string axes = "x,y,z"[..(2 * run.Case.Model.Grid.Dimensions - 1)];
        run.Folder.Write(name, stream =>
        {
            using var writer = new StreamWriter(stream, leaveOpen: true) { NewLine = "\n" };
            writer.WriteLine($"number,volume,radius,{axes},neighbours,neighbour_numbers");
            foreach (Grain grain in grains)
                writer.WriteLine(string.Join(',', Cells(grain)));
        });
    }

    private static string[] Cells(Grain grain) =>
    [
        Whole(grain.Number),
        CsvTable.Cell(grain.Volume),
        CsvTable.Cell(grain.Radius),
        .. grain.Centroid.Select(CsvTable.Cell),
        Whole(grain.Neighbours.Length),
        string.Join(' ', grain.Neighbours.Select(Whole)),
    ];

    private static string Whole(int number) => number.ToString(CultureInfo.InvariantCulture);
}
