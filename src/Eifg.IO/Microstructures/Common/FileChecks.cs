using Eifg.Backends;
using Eifg.IO.Files;

namespace Eifg.IO.Microstructures.Common;

/// <summary>What every reader does with a damaged or oversized file.</summary>
internal static class FileChecks
{
    /// <summary>
    /// Reads a file. An <see cref="InvalidDataException"/> has a sentence without its subject, and gets the path in
    /// front.
    /// </summary>
    public static T Read<T>(string path, Func<FileStream, T> read)
    {
        T Explained(FileStream stream)
        {
            try
            {
                return stream.CanSeek
                    ? read(stream)
                    : throw new InvalidDataException("is a pipe or a device. Save it as a file.");
            }
            catch (InvalidDataException error)
            {
                throw new InputException($"{path} {error.Message}", error);
            }
            catch (EndOfStreamException error)
            {
                throw new InputException($"{path} is cut short. Copy or save it again.", error);
            }
        }
        return InputFile.Read(path, Explained);
    }

    /// <summary>The counts that a header states, as a <see cref="FileGrid"/> has them.</summary>
    public static int[] Counts(long x, long y, long z) =>
        x < 1 || y < 1 || z < 1
            ? throw new InvalidDataException($"states an empty grid, {x} x {y} x {z}. Save it again.")
        : (double)x * y * z > Array.MaxLength
            ? throw new InvalidDataException(
                $"states a grid of {x} x {y} x {z}, and at most {Array.MaxLength} values can be read. " +
                "Crop or coarsen it, or if that is not its size, save it again.")
        : [(int)x, (int)y, (int)z];

    /// <summary>Room for a grid's values, if there is memory for them and for a copy.</summary>
    public static double[] Allocate(FileGrid grid)
    {
        (long needed, long free) = (2 * sizeof(double) * grid.Count, HostMemory.AvailableBytes);
        return needed <= free ? new double[grid.Count] : throw new InvalidDataException(
            $"has {grid.Count} values, which take {MemoryPlan.Describe(needed)} to read, and " +
            $"{MemoryPlan.Describe(free)} is free. Crop or coarsen it.");
    }
}
