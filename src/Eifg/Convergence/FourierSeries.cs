using System.Numerics;
using System.Runtime.InteropServices;
using Eifg.Grids;

namespace Eifg.Convergence;

/// <summary>A field's modes, kept on the host: the trigonometric polynomial through its node values.</summary>
/// <remarks>A lifting is left out, since it is the same formula in every run.</remarks>
internal sealed class FourierSeries
{
    private readonly Complex[] modes;

    /// <summary>Copies a lone field's modes from a simulation's present state.</summary>
    public FourierSeries(Simulation simulation, int field)
    {
        Basis = simulation.Model.Fields[field].Basis;
        Grid = simulation.Model.Grid.In(Basis);
        modes = 2 * Shape.Modes <= Array.MaxLength
            ? new Complex[Shape.Modes]
            : throw new ResourceException(
                $"A field of {Grid.Nodes} nodes is too large to compare runs with. Use fewer points, or give `exact`.");
        simulation.ReadModes(field, 0, 0, MemoryMarshal.Cast<Complex, double>(modes.AsSpan()));
    }

    public Grid Grid { get; }

    /// <inheritdoc cref="Formulas.Expr.Basis"/>
    public int Basis { get; }

    private GlobalShape Shape => Grid.Shape;

    public static long Bytes(Grid grid) => 2 * sizeof(double) * grid.Shape.Modes;

    /// <summary>
    /// Gives whole lines of the modes of this series minus a coarser one, which has at most as many points on every
    /// axis.
    /// </summary>
    public void Subtract(FourierSeries coarse, long firstLine, Span<Complex> difference)
    {
        int[] numbers = new int[Grid.Dimensions];
        StorageAxis?[] storage = StorageOfAxes(), coarseStorage = coarse.StorageOfAxes();
        Complex Interpolated(int line, int column)
        {
            (int plane, int row) = Math.DivRem(line, Shape.Rows);
            double weight = 1;
            for (int axis = 0; axis < numbers.Length; axis++)
            {
                numbers[axis] = storage[axis] is StorageAxis along
                    ? Grid.Axes[axis].ModeNumber(
                        along switch { StorageAxis.Plane => plane, StorageAxis.Row => row, _ => column })
                    : 0;
                weight *= coarse.Grid.Axes[axis].InterpolationWeight(numbers[axis], Grid.Axes[axis]);
            }

            return weight == 0 ? 0 : weight * coarse.Mode(numbers, coarseStorage);
        }

        for (int i = 0; i < difference.Length; i++)
        {
            (int line, int column) = Math.DivRem((int)firstLine * Shape.ModeColumns + i, Shape.ModeColumns);
            difference[i] = modes[line * Shape.ModeColumns + column] - Interpolated(line, column);
            if (Grid.IsPacked && column > 0 && 2 * column < Shape.Columns)
                difference[i] -= Complex.ImaginaryOne * Interpolated(line, Shape.Columns - column);
        }
    }

    // Two grids of one problem may store their axes in different orders.
    private StorageAxis?[] StorageOfAxes() => [.. Enumerable.Range(0, Grid.Dimensions).Select(Shape.StorageOf)];

    // Modes m and -m are complex conjugates, so only those with a column mode number of 0 or more are stored.
    private Complex Mode(ReadOnlySpan<int> numbers, StorageAxis?[] storage)
    {
        Span<int> stored = [0, 0, 0];
        for (int axis = 0; axis < numbers.Length; axis++)
        {
            if (storage[axis] is StorageAxis along)
                stored[(int)along] = numbers[axis];
        }
        int sign = stored[2] < 0 ? -1 : 1;
        int IndexOf(StorageAxis axis, int number) =>
            Shape.BasisAlong(axis).IndexOf(Shape.BasisAlong(axis).HasWalls ? number : sign * number);
        int line = IndexOf(StorageAxis.Plane, stored[0]) * Shape.Rows + IndexOf(StorageAxis.Row, stored[1]);
        int column = IndexOf(StorageAxis.Column, stored[2]);
        Complex mode = modes[line * Shape.ModeColumns + Math.Min(column, Shape.Columns - column)];
        return Grid.IsPacked ? (2 * column > Shape.Columns ? mode.Imaginary : mode.Real)
            : sign < 0 ? Complex.Conjugate(mode)
            : mode;
    }
}
