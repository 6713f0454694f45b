using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>Finds the start and the step of positions that were even before they were rounded.</summary>
internal static class EvenAxis
{
    public static (double Start, double Step) Of(double[] positions, bool isSingle, char axis)
    {
        (double start, double end, int steps) = (positions[0], positions[^1], positions.Length - 1);
        (double step, double size) = (steps == 0 ? 1 : (end - start) / steps, Math.Max(Math.Abs(start), Math.Abs(end)));

        // Text often has only six digits, or six decimals.
        double slack = Math.Min(Math.Abs(step) / 100 + 1e-5 * size, Math.Abs(step) / 4);
        if (!positions.Index().All(position => Math.Abs(position.Item - (start + position.Index * step)) <= slack))
        {
            throw new InvalidDataException(
                $"has points that are not evenly spaced along {axis}. Put it on an even grid, as ParaView's Resample " +
                "To Image does.");
        }
        double rounding = (isSingle ? 2.4e-7 : 4.5e-16) * size;
        return (Rounding.Shortest(start, rounding), Rounding.Shortest(step, rounding / Math.Max(1, steps)));
    }
}
