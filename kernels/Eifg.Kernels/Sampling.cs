using System.Numerics;
using ILGPU;

namespace Eifg.Kernels;

/// <summary>Picks a rectangle of values out of an array, with one thread for each.</summary>
/// <param name="Array">The array to pick from.</param>
/// <param name="Offsets">The offset of each column within a row, and then that of each row.</param>
/// <param name="Values">Receives the values, row by row.</param>
/// <param name="Columns">The values in a row.</param>
internal readonly record struct Sampling<T>(Slice<T> Array, Slice<long> Offsets, Slice<T> Values, int Columns)
    where T : unmanaged, INumber<T>
{
    public static void Run(Index1D thread, Sampling<T> sampling)
    {
        int row = thread / sampling.Columns, column = thread - row * sampling.Columns;
        sampling.Values[thread] = sampling.Array[sampling.Offsets[sampling.Columns + row] + sampling.Offsets[column]];
    }
}
