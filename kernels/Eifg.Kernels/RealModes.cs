using System.Numerics;
using ILGPU;

namespace Eifg.Kernels;

/// <param name="Lines">Lines of Half + 1 complex numbers.</param>
/// <param name="Factors">-i exp(-πi k/Half).</param>
/// <param name="Sign">1 forward, -1 inverse.</param>
/// <param name="Scale">½ forward, 1 inverse.</param>
/// <param name="Half">Half the nodes in a line.</param>
/// <param name="IsInverse">0 or 1.</param>
internal readonly record struct Untangling<T>(
    Slice<T> Lines, Slice<T> Factors, T Sign, T Scale, int Half, int IsInverse)
    where T : unmanaged, INumber<T>;

/// <param name="Modes">The spectra of all members.</param>
/// <param name="MemberLength">The numbers from one member to the next.</param>
/// <param name="Planes">The planes in a member.</param>
/// <param name="Rows">The lines in a plane.</param>
/// <param name="ModeColumns">The modes in a line.</param>
/// <param name="Edges">
/// How many columns store both k and -k: the first does, and so does the last if a line has an even number of nodes.
/// </param>
internal readonly record struct Mirroring<T>(
    Slice<T> Modes, long MemberLength, int Planes, int Rows, int ModeColumns, int Edges)
    where T : unmanaged, INumber<T>;

/// <summary>Kernels that use the symmetry X(-k) = conj X(k) of a real field's modes.</summary>
internal static class RealModes
{
    /// <summary>
    /// A real line of even length is transformed as half as many complex numbers. This turns that transform into the
    /// line's own modes, or back, in place: one thread for each pair of modes k and Half - k.
    /// </summary>
    public static void Untangle<T>(Index1D thread, Untangling<T> step)
        where T : unmanaged, INumber<T>
    {
        int pairs = step.Half / 2 + 1, line = thread / pairs, k = thread - line * pairs;
        long low = line * (step.Half + 1L) + k, high = low + step.Half - 2 * k;
        Complex<T> a = step.Lines.ComplexAt(low), b = step.Lines.ComplexAt(high).Conjugate;
        if (k == 0 && step.IsInverse == 0)
            b = a.Conjugate;
        else if (k == 0)
            (a, b) = (new(a.Re, T.Zero), new(b.Re, T.Zero));
        Complex<T> even = a + b, odd = (a - b) * step.Factors.ComplexAt(k).Oriented(step.Sign);
        step.Lines.ComplexAt(low) = step.Scale * (even + odd);
        step.Lines.ComplexAt(high) = step.Scale * (even - odd).Conjugate;
    }

    /// <summary>
    /// Makes the symmetry exact in the columns that store both k and -k: one thread for each such mode.
    /// </summary>
    public static void Mirror<T>(Index1D thread, Mirroring<T> step)
        where T : unmanaged, INumber<T>
    {
        int lines = step.Planes * step.Rows, allLines = thread / step.Edges;
        int column = (thread - allLines * step.Edges) * (step.ModeColumns - 1);
        int member = allLines / lines, line = allLines - member * lines;
        int plane = line / step.Rows, row = line - plane * step.Rows;
        int image = (step.Planes - plane) % step.Planes * step.Rows + (step.Rows - row) % step.Rows;
        if (image < line)
            return;
        Slice<T> modes = new(step.Modes.Buffer, step.Modes.Offset + member * step.MemberLength);
        int here = line * step.ModeColumns + column, there = image * step.ModeColumns + column;
        Complex<T> a = modes.ComplexAt(here), b = modes.ComplexAt(there);
        Complex<T> mean =
            T.One / (T.One + T.One) * (image == line ? new Complex<T>(a.Re + a.Re, T.Zero) : a + b.Conjugate);
        modes.ComplexAt(here) = mean;
        modes.ComplexAt(there) = mean.Conjugate;
    }
}
