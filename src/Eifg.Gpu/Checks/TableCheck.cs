using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;

namespace Eifg.Gpu.Checks;

/// <summary>Compares some classes of a table, as the device fills it, with the host's values.</summary>
internal static class TableCheck
{
    // The step is such that no term of z is larger than this. Each method for the φ functions then gets its turn, and
    // an error of a few ε in z changes none of them by more than a few hundred ε.
    private const double LargestZ = 30;

    // Any other symbol may have functions of its own, which multiply the error in z.
    private const double ErrorOfOtherSymbols = 1e-9;

    private const int MostColumns = 1024;

    public static void Run<T>(GpuDevice device, DeviceState<T> state, int table, TableFiller<T> filler)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int width, int classes, _, TableSource source) = state.Plan.Tables[table];
        double size = source.Bound();
        double stepSize = size > 0 ? LargestZ / size : 1;
        double tolerance = Bounded<T>.Epsilon + 20 * LargestZ * Bounded<double>.Epsilon;
        filler.Fill(stepSize);

        int columns = state.Plan.Block.ModeColumns;
        double[] expected = new double[columns * width];
        var stored = new T[Math.Min(columns, MostColumns)];
        foreach (int lineClass in ((int[])[0, classes / 2, classes - 1]).Distinct())
        {
            source.Fill(lineClass, stepSize, expected);
            for (int entry = 0; entry < width; entry++)
            {
                int first = columns - stored.Length;
                state.Device.Read(
                    state.Table(table), ((long)lineClass * width + entry) * columns + first, stored.AsSpan());
                foreach ((int i, T value) in stored.Index())
                {
                    (double got, double wanted) =
                        (double.CreateTruncating(value), expected[(first + i) * width + entry]);

                    // The parts of a complex entry pass through 0, so they are judged beside the mode's other entries.
                    double largest = expected.Skip((first + i) * width).Take(width).Max(Math.Abs);
                    double allowed =
                        source.IsRealPolynomial ? tolerance * wanted : (tolerance + ErrorOfOtherSymbols) * largest;
                    if (!(Math.Abs(got - wanted) <= allowed))
                        throw CheckFailure.Of(device, "a φ function", got, wanted, "--backend cpu");
                }
            }
        }
    }
}
