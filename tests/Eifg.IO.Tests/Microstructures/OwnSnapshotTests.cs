using Eifg.IO.Arrays;
using Eifg.IO.Microstructures;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Snapshots;
using Eifg.IO.Tests.Pictures;
using Eifg.Testing;

namespace Eifg.IO.Tests.Microstructures;

public sealed class OwnSnapshotTests
{
    [Test]
    public void ASnapshotIsReadBackWhateverItsFieldsAreCalled()
    {
        using var scratch = new ScratchFolder();
        int[] points = [5, 4, 2];
        string[] names = ["φ", "<AppendedData> & \"_\""];
        using (FileStream spool = File.Create(scratch.PathOf("spool")))
        {
            Fields.Stream(Fields.UnitBox(points), (i, j, k) => i + 5 * j + 20 * k - 1)(
                new NpyWriter(spool, points, NpyElement.Int32).Write);
        }
        using (FileStream file = File.Create(scratch.PathOf("a.vti")))
        {
            StoredField[] fields =
                [.. names.Select(name => new StoredField(name, NpyElement.Int32, scratch.PathOf("spool")))];
            VtiFile.Write(file, new ImageGrid(Fields.UnitBox(points)), fields, new Stamp(0, 0));
        }

        IReadOnlyList<FileArray> arrays = MicrostructureFormats.Open(scratch.PathOf("a.vti"), new ScanOptions()).Arrays;

        Assert.That(arrays.Select(array => array.Name), Is.EqualTo(names));
        foreach (FileArray array in arrays)
        {
            Assert.That(array.Grid.IsPointData);
            Assert.That(array.Grid.Counts, Is.EqualTo(points));
            Assert.That(array.Grid.Spacing, Is.EqualTo([0.2, 0.25, 0.5]));
            Assert.That(array.Read().Values, Is.EqualTo(Enumerable.Range(-1, 40)));
        }
    }
}
