using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Eifg.IO.Snapshots;

/// <summary>A block of the grid, by its first node and its size along x, y and z. Its values have x fastest.</summary>
internal sealed record Tile<T>(int[] First, int[] Size, Memory<T> Values);

/// <summary>Reads a field that is stored with z fastest, and hands it on with x fastest, a tile at a time.</summary>
internal static class Transposer
{
    /// <summary>
    /// Each read or write covers about this many values, so a tile holds at most the square of this many.
    /// </summary>
    public const int DefaultRun = 1024;

    // This many planes of constant x are transposed together, so that whole cache lines are written.
    private const int Slices = 16;

    /// <summary>
    /// Reads a grid's values as tiles. The file ends with them, or with so many more grids after them. All tiles share
    /// one buffer, so each is valid only until the next is read.
    /// </summary>
    public static IEnumerable<Tile<T>> Tiles<T>(string path, ImageGrid grid, int run = DefaultRun, int gridsAfter = 0)
        where T : unmanaged
    {
        (int nx, int ny, int nz) = (grid.Points[0], grid.Points[1], grid.Points[2]);
        int bx = Math.Min(nx, run), bz = Math.Min(nz, run), by = Math.Clamp(run / Math.Min(bx, bz), 1, ny);
        T[] tile = new T[bx * by * bz], slices = new T[Math.Min(Slices, bx) * by * bz];
        using var file = new FileStream(path, FileMode.Open, FileAccess.Read, FileShare.Read, bufferSize: 0);
        long start = file.Length - (1 + gridsAfter) * grid.Nodes * Unsafe.SizeOf<T>();

        foreach ((int z, int sz) in Blocks(nz, bz))
        {
            foreach ((int y, int sy) in Blocks(ny, by))
            {
                foreach ((int x, int sx) in Blocks(nx, bx))
                {
                    foreach ((int i, int si) in Blocks(sx, Slices))
                    {
                        foreach ((long node, int at, int length) in Runs([x + i, y, z], [si, sy, sz], [nx, ny, nz]))
                        {
                            file.Position = start + node * Unsafe.SizeOf<T>();
                            file.ReadExactly(MemoryMarshal.AsBytes(slices.AsSpan(at, length)));
                        }
                        Transpose<T>(slices, tile.AsSpan(i), si, sx, sy, sz);
                    }
                    yield return new Tile<T>([x, y, z], [sx, sy, sz], tile.AsMemory(0, sx * sy * sz));
                }
            }
        }
    }

    /// <summary>The contiguous stretches of a block in an array, both with their last axis fastest.</summary>
    public static IEnumerable<(long InArray, int InBlock, int Length)> Runs(int[] first, int[] size, int[] whole)
    {
        int rows = size[2] < whole[2] ? 1 : size[1] < whole[1] ? size[1] : size[0] * size[1];
        for (int row = 0; row < size[0] * size[1]; row += rows)
        {
            long line = (long)(first[0] + row / size[1]) * whole[1] + first[1] + row % size[1];
            yield return (line * whole[2] + first[2], row * size[2], rows * size[2]);
        }
    }

    private static IEnumerable<(int First, int Length)> Blocks(int whole, int block)
    {
        for (long first = 0; first < whole; first += block)
            yield return ((int)first, (int)Math.Min(block, whole - first));
    }

    private static void Transpose<T>(ReadOnlySpan<T> slices, Span<T> tile, int count, int sx, int sy, int sz)
    {
        for (int j = 0; j < sy; j++)
        {
            for (int k = 0; k < sz; k++)
            {
                Span<T> line = tile.Slice((k * sy + j) * sx, count);
                for (int i = 0; i < line.Length; i++)
                    line[i] = slices[(i * sy + j) * sz + k];
            }
        }
    }
}
