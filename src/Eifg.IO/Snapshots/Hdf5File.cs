using System.Reflection;
using System.Runtime.ExceptionServices;
using Eifg.IO.Arrays;
using PureHDF;
using PureHDF.Selections;

namespace Eifg.IO.Snapshots;

/// <summary>One snapshot as HDF5: a dataset for each field, indexed [z, y, x] as XDMF needs it.</summary>
internal static class Hdf5File
{
    public const int FormatVersion = 1;

    public static void Write(Stream stream, ImageGrid grid, IReadOnlyList<StoredField> fields, Stamp stamp)
    {
        var file = new H5File
        {
            Attributes = new()
            {
                ["format_version"] = FormatVersion,
                ["step"] = stamp.Step,
                ["time"] = stamp.Time,
                ["origin_xyz"] = grid.Origin,
                ["spacing_xyz"] = grid.Spacing,
            },
        };
        Action<H5NativeWriter>[] fillers =
        [
            .. fields.Select(field => field.Element switch
            {
                NpyElement.Float64 => Declare<double>(file, grid, field),
                NpyElement.Float32 => Declare<float>(file, grid, field),
                _ => Declare<int>(file, grid, field),
            }),
        ];
        try
        {
            // The compact layout is switched off, because it stores the values in the dataset's header, and the header
            // is written before the values are available.
            using H5NativeWriter writer = file.BeginWrite(
                stream,
                new H5WriteOptions(PreferCompactDatasetLayout: false));
            foreach (Action<H5NativeWriter> fill in fillers)
                fill(writer);
        }
        catch (TargetInvocationException wrapped)
        {
            // PureHDF writes through reflection, which wraps exceptions. The run needs the inner one to recognise a
            // full disk.
            ExceptionDispatchInfo.Throw(wrapped.GetBaseException());
        }
    }

    /// <summary>
    /// A second, ASCII name for a field's dataset. ParaView's XDMF 2 reader crashes on a name such as φ.
    /// </summary>
    public static string AsciiName(StoredField field) => Uri.EscapeDataString(field.Name);

    private static Action<H5NativeWriter> Declare<T>(H5File file, ImageGrid grid, StoredField field)
        where T : unmanaged
    {
        static ulong[] SlowestFirst(int[] xyz) => [(ulong)xyz[2], (ulong)xyz[1], (ulong)xyz[0]];
        var dataset = new H5Dataset<Memory<T>>(SlowestFirst(grid.Points)) { Attributes = new() { ["axes"] = "zyx" } };
        file[field.Name] = file[AsciiName(field)] = dataset;
        return writer =>
        {
            foreach (Tile<T> tile in Transposer.Tiles<T>(field.SpoolPath, grid, gridsAfter: field.GridsAfter))
            {
                writer.Write(
                    dataset,
                    tile.Values,
                    fileSelection: new HyperslabSelection(3, SlowestFirst(tile.First), SlowestFirst(tile.Size)));
            }
        };
    }
}
