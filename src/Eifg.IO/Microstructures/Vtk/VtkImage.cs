using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Microstructures.Vtk;

/// <summary>An array of cell or point data.</summary>
/// <param name="Name">Its name in the file.</param>
/// <param name="IsPointData">Whether it has values for the points, and not for the cells.</param>
/// <param name="Type">How they are stored.</param>
/// <param name="Components">How many each cell or point has.</param>
/// <param name="Read">Reads them from the file, with the components the fastest.</param>
internal sealed record VtkArray(
    string Name, bool IsPointData, SampleType Type, int Components, Func<FileStream, double[]> Read)
{
    /// <summary>Its number, from 1, if the file has several arrays of its name, as it may for each time step.</summary>
    public int? Frame { get; init; }
}

/// <summary>An even grid as both of VTK's formats state it.</summary>
/// <param name="Extent">The first and last index of the points along x, then y, then z.</param>
/// <param name="Origin">Where the point with the indices 0 is, which need not be in the extent.</param>
/// <param name="Spacing">The distance between points.</param>
internal sealed record VtkImage(int[] Extent, double[] Origin, double[] Spacing)
{
    /// <summary>How many cells or points an extent has. An axis with one point has one cell.</summary>
    public static int[] CountsOf(int[] extent, bool isPointData)
    {
        long Along(int axis)
        {
            long points = (long)extent[2 * axis + 1] - extent[2 * axis] + 1;
            return isPointData || points <= 1 ? points : points - 1;
        }
        return FileChecks.Counts(Along(0), Along(1), Along(2));
    }

    public static double[] Allocate(long tuples, int components) =>
        FileChecks.Allocate(new FileGrid(FileChecks.Counts(tuples, components, 1)));

    public static void RequireUnturned(double[] direction)
    {
        if (!direction.Index().All(entry => Math.Abs(entry.Item - (entry.Index % 4 == 0 ? 1 : 0)) < 1e-6))
        {
            throw new InvalidDataException(
                "has a Direction matrix that turns or mirrors its grid. Resample it along x, y and z, as ParaView's " +
                "Resample To Image does.");
        }
    }

    public FileGrid Grid(bool isPointData)
    {
        int[] counts = CountsOf(Extent, isPointData);

        // Some programs give a flat axis no thickness.
        double[] spacing = [.. Spacing.Select((step, axis) => step == 0 && counts[axis] == 1 ? 1 : step)];
        double[] origin = [.. Origin.Select((start, axis) => start + Extent[2 * axis] * Spacing[axis])];
        return spacing.All(step => step > 0) && spacing.Concat(origin).All(double.IsFinite)
            ? new FileGrid(counts) { Spacing = spacing, Origin = origin, IsPointData = isPointData }
            : throw new InvalidDataException(
                "has a spacing that is not positive, or an origin that is not finite. Save it with x, y and z rising.");
    }

    /// <summary>Lists the arrays that have one component, with cell data first.</summary>
    public MicrostructureFile List(string path, string format, IReadOnlyList<VtkArray> arrays, ScanOptions scan)
    {
        arrays =
        [
            .. arrays.GroupBy(array => (array.Name, array.IsPointData)).SelectMany(same =>
                same.Count() == 1 ? same : same.Select((array, index) => array with { Frame = index + 1 })),
        ];

        // The ghost array only marks where pieces overlap.
        VtkArray[] listed =
        [
            .. arrays.Where(array => array.Components == 1 && array.Name != "vtkGhostType")
                .OrderBy(array => array.IsPointData),
        ];
        HashSet<string> ofCells = [.. listed.Where(array => !array.IsPointData).Select(array => array.Name)];
        FileArray Describe(VtkArray array)
        {
            bool isSecond = array.IsPointData && ofCells.Contains(array.Name);
            bool isLabels = UsualNames.IsLabels(array.Name);
            FileValues Read(FileStream file) => isLabels
                ? VtkGrains.Read(file, array, arrays, scan.Symmetry ?? CrystalSymmetry.Cubic)
                : new FileValues(array.Read(file));
            string name = (array.Frame is int frame ? $"frame_{frame}/" : "") + (isSecond ? "PointData/" : "")
                + array.Name;
            return new FileArray(name, Grid(array.IsPointData), array.Type.Name, () => FileChecks.Read(path, Read))
            {
                IsUsual = isLabels && !isSecond,
            };
        }
        return listed.Length > 0 ? new(format, [.. listed.Select(Describe)]) : throw new InvalidDataException(
            "has no array with one number for each cell or point. Save it with the labels as cell or point data.");
    }
}
