namespace Eifg.Grids;

/// <summary>A whole number for each <see cref="StorageAxis"/>.</summary>
internal readonly record struct Triple(int Plane, int Row, int Column)
{
    public long Product => (long)Plane * Row * Column;

    public int Sum => Plane + Row + Column;

    public int this[int axis] => axis == 0 ? Plane : axis == 1 ? Row : Column;

    public static Triple Of(Func<int, int> ofAxis) => new(ofAxis(0), ofAxis(1), ofAxis(2));

    public static Triple NodesOf(LocalBlock block) => new(block.Planes, block.Rows, block.Columns);
}

/// <summary>
/// The nodes on which one grain's order parameter is kept; it is 0 on all others. The box is a small periodic grid of
/// its own, and may lie across the whole grid's faces. Its real transform is along the planes, so it has the first half
/// of the modes along that axis, and all of them along the other two.
/// <para>
/// A box never crosses a wall. One that meets a wall is mirrored along that axis: its nodes are followed by as many
/// ghosts, which repeat them backwards before each forward transform. Its Fourier series is then a cosine series, or a
/// sine series where the ghosts change sign. Ghosts are no part of the grid, so kernels at the nodes leave them out.
/// </para>
/// </summary>
/// <param name="Grain">The member of the family, which stays the same through a run.</param>
/// <param name="First">The whole grid's indices of the first node.</param>
/// <param name="Size">The length of the transform along each axis, which counts the ghosts.</param>
/// <param name="Mirrors">Has a bit for each axis along which it is mirrored.</param>
internal readonly record struct Box(int Grain, Triple First, Triple Size, int Mirrors = 0)
{
    public int ModePlanes => Size.Plane / 2 + 1;

    /// <summary>The lines of modes. Each has a mode for every column.</summary>
    public int ModeLines => ModePlanes * Size.Row;

    public bool IsMirrored(int axis) => Mirrors.HasAxis(axis);

    /// <summary>The whole grid's nodes that it holds along an axis.</summary>
    public int Nodes(int axis) => Size[axis] >> (Mirrors >> axis & 1);

    /// <summary>The place in this box of an index of the whole grid. If outside, it is past the nodes.</summary>
    public int Local(int axis, int index, Triple grid) => index - First[axis] + (index < First[axis] ? grid[axis] : 0);

    /// <summary>Whether the two boxes share a node.</summary>
    public bool Meets(in Box other, Triple grid)
    {
        for (int axis = 0; axis < 3; axis++)
        {
            if (Local(axis, other.First[axis], grid) >= Nodes(axis)
                && other.Local(axis, First[axis], grid) >= other.Nodes(axis))
                return false;
        }
        return true;
    }

    /// <summary>The whole grid's index of a place in this box.</summary>
    public int Global(int axis, int place, Triple grid) => (First[axis] + place) % grid[axis];
}
