using System.Numerics;
using Eifg.Cpu.Simd;
using Eifg.Grids;

namespace Eifg.Cpu.Boxes;

/// <summary>Fills the ghosts of a mirrored <see cref="Box"/> from its nodes.</summary>
internal static unsafe class Ghosts
{
    /// <param name="work">The box in a work array, at the nodes.</param>
    /// <param name="box">The box.</param>
    /// <param name="lanes">The SIMD vector's width and precision.</param>
    /// <param name="sines">Has a bit for each axis along which the ghosts change sign.</param>
    /// <param name="share">The planes of nodes whose ghosts to fill.</param>
    public static void Fill(nint work, Box box, Lanes lanes, int sines, Share share)
    {
        nint lineBytes = new BoxLayout(box, lanes).LineBytes;
        if (lanes.IsDouble)
            Fill((double*)work, box, (int)(lineBytes / sizeof(double)), sines, share);
        else
            Fill((float*)work, box, (int)(lineBytes / sizeof(float)), sines, share);
    }

    private static void Fill<T>(T* work, Box box, int pitch, int sines, Share share)
        where T : unmanaged, INumber<T>
    {
        (int planes, int rows, int columns) = box.Size;
        (int realRows, int realColumns) = (box.Nodes(1), box.Nodes(2));
        Span<T> Line(int plane, int row) => new(work + ((long)plane * rows + row) * pitch, columns);
        bool IsSine(int axis) => sines.HasAxis(axis);
        for ((int plane, int end) = share.Of(box.Nodes(0)); plane < end; plane++)
        {
            for (int row = 0; row < realRows && box.IsMirrored(2); row++)
            {
                Span<T> line = Line(plane, row);
                Copy(line[..realColumns], line[realColumns..], IsSine(2));
                line[realColumns..].Reverse();
            }
            for (int row = 0; row < realRows && box.IsMirrored(1); row++)
                Copy(Line(plane, row), Line(plane, rows - 1 - row), IsSine(1));
            for (int row = 0; row < rows && box.IsMirrored(0); row++)
                Copy(Line(plane, row), Line(planes - 1 - plane, row), IsSine(0));
        }
    }

    private static void Copy<T>(Span<T> from, Span<T> to, bool negates)
        where T : INumber<T>
    {
        from.CopyTo(to);
        for (int i = 0; negates && i < to.Length; i++)
            to[i] = -to[i];
    }
}
