using Eifg.Backends;
using Eifg.Grids;

namespace Eifg.Gpu.Devices;

/// <summary>
/// How arrays are stored on a device. Each line of nodes is padded to the size of its modes, so that it can be
/// transformed in place.
/// </summary>
internal static class ArrayShapes
{
    extension(Space space)
    {
        /// <summary>The real numbers per grid point: one at a node, and two at a mode.</summary>
        public int Parts => space == Space.Nodes ? 1 : 2;
    }

    extension(LocalBlock block)
    {
        /// <summary>The real numbers in a line, including its padding.</summary>
        public int Pitch => 2 * block.ModeColumns;

        /// <summary>The numbers in one member of an array.</summary>
        public long MemberLength => 2 * block.Modes;

        public int LongestAxis => Math.Max(block.Columns, Math.Max(block.Planes, block.Rows));

        /// <summary>
        /// The axis lengths to give an FFT library, the contiguous one last. A plane or row count of 1 is left out,
        /// because some libraries fail on it.
        /// </summary>
        public long[] TransformLengths =>
            [.. ((long[])[block.Planes, block.Rows]).Where(length => length > 1), block.Columns];

        public int ColumnsIn(Space space) => space == Space.Nodes ? block.Columns : block.ModeColumns;

        public long TableLength(PlannedTable table) => (long)table.Classes * table.Width * block.ModeColumns;
    }
}
