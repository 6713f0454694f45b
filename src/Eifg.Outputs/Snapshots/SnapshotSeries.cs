using System.Diagnostics;
using System.Globalization;
using Eifg.IO;
using Eifg.IO.Snapshots;
using Eifg.Outputs.Folders;
using Eifg.Outputs.Pictures;
using Eifg.Problems;

namespace Eifg.Outputs.Snapshots;

/// <summary>
/// The snapshots folder: numbered files, and indexes that name a file only once it is whole and on disk.
/// </summary>
internal sealed class SnapshotSeries
{
    // The indexes are rewritten in full, which is slow with thousands of quick snapshots. So the time between rewrites
    // is at least this many times what the last rewrite took.
    private const int IndexDelayFactor = 10;

    private readonly RunFolder folder;
    private readonly Model model;
    private readonly ImageGrid grid;
    private readonly IReadOnlyList<SnapshotFormat> formats;
    private readonly StoredField[] spools;
    private readonly List<Stamp> stamps;
    private readonly Stopwatch sinceIndexed = new();
    private TimeSpan indexingTook;
    private int indexed;

    /// <summary>Goes on from the snapshots that a checkpoint knows of, and forgets any later ones.</summary>
    public SnapshotSeries(
        RunFolder folder,
        Model model,
        IReadOnlyList<SnapshotFormat> formats,
        IEnumerable<Stamp> taken)
    {
        (this.folder, this.model, this.formats) = (folder, model, formats);
        (grid, stamps) = (new ImageGrid(model.Grid), [.. taken]);
        spools =
        [
            .. model.Outputs.Select((field, index) => new StoredField(
                field.Name, FinalFields.ElementOf(field, model), folder.PathOf(SnapshotNames.Spool(index)))),
        ];
        Fields =
        [
            .. model.Outputs.Zip(spools).SelectMany(
                each => each.First.Grids,
                (each, grid) =>
                    each.Second with { Name = grid.Name, GridsAfter = (grid.Field.Count ?? 1) - 1 - grid.Member }),
        ];
        WriteIndexes();
    }

    /// <summary>
    /// One for each of <see cref="Model.OutputGrids"/>. Only .npy files keep a family's members together.
    /// </summary>
    public IReadOnlyList<StoredField> Fields { get; }

    public IReadOnlyList<Stamp> Stamps => stamps;

    /// <summary>The file for a field's next values; null if only pictures are wanted.</summary>
    public FileStream? OpenSpool(int field) =>
        formats.Any(format => format != SnapshotFormat.Png)
            ? new FileStream(
                folder.Claim(SnapshotNames.Spool(field)),
                FileMode.Create,
                FileAccess.Write,
                FileShare.Read,
                bufferSize: 0)
            : null;

    /// <summary>The files of one snapshot.</summary>
    public static IEnumerable<string> NamesOf(int number, Model model, IReadOnlyList<SnapshotFormat> formats) =>
        formats.SelectMany(format => format switch
        {
            SnapshotFormat.Vti => [SnapshotNames.Vti(number)],
            SnapshotFormat.Hdf5 => [SnapshotNames.Hdf5(number)],
            SnapshotFormat.Npy => model.Outputs.Select(field => SnapshotNames.Numbered(field.Name, number, "npy")),
            _ => model.OutputGrids.Select(grid => SnapshotNames.Numbered(grid.Name, number, "png")),
        });

    /// <summary>Writes the PNG file of a field.</summary>
    public void Draw(Stream file, Stamp stamp, int field, FieldSample picture)
    {
        string time = Numerals.Resolving(stamp.Time, model.Timing.SnapshotGap, leastDigits: 4);
        FieldPicture.Write(file, picture, Fields[field].Name, time);
    }

    /// <summary>Makes the next snapshot from the spool files.</summary>
    /// <param name="stamp">Its step and time.</param>
    /// <param name="writePng">Writes a field's picture, if pictures are wanted.</param>
    /// <param name="isBegun">Whether an earlier try failed. The files that it finished are kept.</param>
    public void Add(Stamp stamp, Action<Stream, int> writePng, bool isBegun = false)
    {
        int number = stamps.Count;
        void Make(SnapshotFormat format, string name, Action<string> make)
        {
            if (formats.Contains(format) && !(isBegun && File.Exists(folder.Claim(name))))
                make(name);
        }

        Make(SnapshotFormat.Vti, SnapshotNames.Vti(number), name =>
            folder.Write(name, file => VtiFile.Write(file, grid, Fields, stamp)));
        Make(SnapshotFormat.Hdf5, SnapshotNames.Hdf5(number), name =>
            folder.Write(name, file => Hdf5File.Write(file, grid, Fields, stamp)));
        foreach (StoredField field in spools)
            Make(SnapshotFormat.Npy, SnapshotNames.Numbered(field.Name, number, "npy"), name => KeepSpool(field, name));
        RemoveSpools();
        foreach ((int index, StoredField field) in Fields.Index())
        {
            Make(SnapshotFormat.Png, SnapshotNames.Numbered(field.Name, number, "png"), name =>
                folder.Write(name, file => writePng(file, index)));
        }

        stamps.Add(stamp);
        if (sinceIndexed.Elapsed >= IndexDelayFactor * indexingTook)
            WriteIndexes();
    }

    /// <summary>
    /// Prepares a snapshot that has failed for a checkpoint. Its spools are put on the disk, and all its files are
    /// claimed, so that no later rollback removes those that a resume makes from the spools.
    /// </summary>
    public void SecureBegun()
    {
        foreach (string name in NamesOf(stamps.Count, model, formats))
            folder.Claim(name);
        foreach (StoredField field in spools.Where(field => File.Exists(field.SpoolPath)))
            FlushSpool(field);
    }

    /// <summary>Whether each field of a begun snapshot still has its spool, or needs it no more.</summary>
    public bool CanComplete() => spools.All(field =>
        File.Exists(field.SpoolPath) || formats.All(format => format switch
        {
            SnapshotFormat.Vti => Exists(SnapshotNames.Vti(stamps.Count)),
            SnapshotFormat.Hdf5 => Exists(SnapshotNames.Hdf5(stamps.Count)),
            SnapshotFormat.Npy => Exists(SnapshotNames.Numbered(field.Name, stamps.Count, "npy")),
            _ => true,
        }));

    /// <summary>Gives up a begun snapshot. It keeps its number, which the tables of grains share.</summary>
    public void Skip(Stamp stamp) => stamps.Add(stamp);

    public void WriteIndexes()
    {
        if (indexed == stamps.Count)
            return;
        sinceIndexed.Restart();
        if (formats.Contains(SnapshotFormat.Vti))
            WriteIndex(SnapshotNames.Pvd, VtiFile.Index(stamps).ToString());
        if (formats.Contains(SnapshotFormat.Hdf5))
            WriteIndex(SnapshotNames.Xdmf, XdmfIndex.Of(grid, Fields, stamps).ToString());
        IEnumerable<string> rows = stamps.Select(
            (stamp, i) => string.Create(CultureInfo.InvariantCulture, $"{i},{stamp.Step},{stamp.Time}\n"));
        WriteIndex(SnapshotNames.Times, string.Concat(rows.Prepend("snapshot,step,time\n")));
        (indexed, indexingTook) = (stamps.Count, sinceIndexed.Elapsed);
    }

    public void RemoveSpools()
    {
        for (int field = 0; field < spools.Length; field++)
            folder.TryRemove(SnapshotNames.Spool(field));
    }

    private static void FlushSpool(StoredField field)
    {
        using var spool = new FileStream(field.SpoolPath, FileMode.Open, FileAccess.Write);
        spool.Flush(flushToDisk: true);
    }

    private bool Exists(string name) => File.Exists(folder.PathOf(name));

    private void WriteIndex(string name, string text) => folder.Late.Write(name, () => folder.WriteText(name, text));

    private void KeepSpool(StoredField field, string name)
    {
        FlushSpool(field);
        Renaming.Replace(field.SpoolPath, folder.Claim(name));
    }
}
