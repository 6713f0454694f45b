using System.Runtime.InteropServices;
using Eifg.IO.Text;

namespace Eifg.IO.Snapshots;

/// <summary>
/// VTK's XML image data, with the values appended raw, and the .pvd file that makes a series of them.
/// </summary>
internal static class VtiFile
{
    public static void Write(Stream file, ImageGrid grid, IReadOnlyList<StoredField> fields, Stamp stamp)
    {
        string extent = ImageGrid.List(grid.Points.SelectMany(points => new[] { 0, points - 1 }));
        Markup xml = new Markup()
            .Line($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>")
            .Line($"<VTKFile type=\"ImageData\" version=\"1.0\" byte_order=\"LittleEndian\" header_type=\"UInt64\">")
            .Line($"  <ImageData WholeExtent=\"{extent}\" Origin=\"{ImageGrid.List(grid.Origin)}\"" +
                $" Spacing=\"{ImageGrid.List(grid.Spacing)}\">")
            .Line($"    <FieldData>")
            .Line($"      <DataArray type=\"Float64\" Name=\"TimeValue\" NumberOfTuples=\"1\"" +
                $" format=\"ascii\">{stamp.Time}</DataArray>")
            .Line($"    </FieldData>")
            .Line($"    <Piece Extent=\"{extent}\">")
            .Line($"      <PointData Scalars=\"{fields[0].Name}\">");
        long offset = 0;
        foreach (StoredField field in fields)
        {
            // NpyElement's names are VTK's too.
            xml.Line($"        <DataArray type=\"{field.Element}\" Name=\"{field.Name}\" format=\"appended\"" +
                $" offset=\"{offset}\"/>");
            offset += sizeof(ulong) + grid.Nodes * field.ElementBytes;
        }
        xml.Line($"      </PointData>")
            .Line($"    </Piece>")
            .Line($"  </ImageData>")
            .Line($"  <AppendedData encoding=\"raw\">");

        file.Write([.. xml.ToUtf8(), (byte)'_']);
        foreach (StoredField field in fields)
        {
            file.Write(BitConverter.GetBytes(grid.Nodes * field.ElementBytes));
            if (field.ElementBytes == sizeof(long))
                Append<long>(file, grid, field);
            else
                Append<int>(file, grid, field);
        }
        file.Write("\n  </AppendedData>\n</VTKFile>\n"u8);
    }

    public static Markup Index(IReadOnlyList<Stamp> stamps)
    {
        Markup xml = new Markup()
            .Line($"<?xml version=\"1.0\" encoding=\"UTF-8\"?>")
            .Line($"<VTKFile type=\"Collection\" version=\"1.0\" byte_order=\"LittleEndian\">")
            .Line($"  <Collection>");
        foreach ((int number, Stamp stamp) in stamps.Index())
        {
            xml.Line($"    <DataSet timestep=\"{stamp.Time}\" part=\"0\"" +
                $" file=\"{Path.GetFileName(SnapshotNames.Vti(number))}\"/>");
        }

        return xml.Line($"  </Collection>").Line($"</VTKFile>");
    }

    private static void Append<TBits>(Stream file, ImageGrid grid, StoredField field)
        where TBits : unmanaged
    {
        static int[] SlowestFirst(int[] xyz) => [xyz[2], xyz[1], xyz[0]];
        long start = file.Position;
        foreach (Tile<TBits> tile in Transposer.Tiles<TBits>(field.SpoolPath, grid, gridsAfter: field.GridsAfter))
        {
            int[] first = SlowestFirst(tile.First), size = SlowestFirst(tile.Size);
            foreach ((long node, int at, int length) in Transposer.Runs(first, size, SlowestFirst(grid.Points)))
            {
                file.Position = start + node * field.ElementBytes;
                file.Write(MemoryMarshal.AsBytes(tile.Values.Span.Slice(at, length)));
            }
        }
        file.Position = start + grid.Nodes * field.ElementBytes;
    }
}
