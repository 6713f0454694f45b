using Eifg.IO.Microstructures.Common;
using Eifg.IO.Microstructures.Ebsd;
using Eifg.IO.Microstructures.Hdf5;
using Eifg.IO.Microstructures.Images;
using Eifg.IO.Microstructures.Neper;
using Eifg.IO.Microstructures.Numpy;
using Eifg.IO.Microstructures.Vtk;

namespace Eifg.IO.Microstructures;

/// <summary>Chooses a file's reader by the ending of its name.</summary>
internal static class MicrostructureFormats
{
    private static readonly OrderedDictionary<string, Func<string, ScanOptions, MicrostructureFile>> Readers =
        new(StringComparer.OrdinalIgnoreCase)
        {
            [".vti"] = VtiReader.Open,
            [".vtk"] = LegacyVtkReader.Open,
            [".npz"] = (path, _) => NpzReader.Open(path),
            [".tif"] = (path, _) => TiffReader.Open(path),
            [".tiff"] = (path, _) => TiffReader.Open(path),
            [".png"] = (path, _) => PngReader.Open(path),
            [".dream3d"] = Hdf5Reader.Open,
            [".h5"] = Hdf5Reader.Open,
            [".hdf5"] = Hdf5Reader.Open,
            [".tesr"] = TesrReader.Open,
            [".ang"] = AngReader.Open,
            [".ctf"] = CtfReader.Open,
        };

    public static IEnumerable<string> Extensions => Readers.Keys;

    public static bool Knows(string path) => Readers.ContainsKey(Path.GetExtension(path));

    /// <exception cref="InputException">The message starts with the path, and says what to do.</exception>
    public static MicrostructureFile Open(string path, ScanOptions scan) =>
        Readers[Path.GetExtension(path)](path, scan);
}
