using Eifg.Backends;
using Eifg.IO.Microstructures.Common;

namespace Eifg.IO.Imports;

/// <summary>The array of another program's file that a case uses, or one for each member of a plain family.</summary>
/// <param name="path">The file.</param>
/// <param name="members">The arrays, all on one grid.</param>
/// <param name="isGrains">Whether they are a family's first grains.</param>
internal sealed class ImportedArray(string path, FileArray[] members, bool isGrains)
{
    private FileValues? unused;

    public FileArray First => members[0];

    public FileGrid Grid => First.Grid;

    public bool IsGrains => isGrains;

    private bool IsLabels => isGrains || First.IsScan || UsualNames.IsLabels(First.Name);

    /// <summary>The different labels among some values.</summary>
    public static HashSet<int> LabelsIn(IEnumerable<double> values)
    {
        HashSet<int> labels = [];
        double last = double.NaN;
        foreach (double value in values)
        {
            if (value != last)
                labels.Add((int)(last = value));
        }
        return labels;
    }

    /// <summary>Reads the first array, and keeps it for the next call of <see cref="AtNodes"/>.</summary>
    public FileValues Preview() => unused ??= Read(First);

    /// <summary>The values at a grid's nodes, one member after another. This object does not keep them.</summary>
    /// <param name="points">The nodes along each axis.</param>
    /// <param name="walls">Has a bit for each axis with walls.</param>
    /// <param name="keepsCells">Whether, on the file's own grid, node i has value i wherever it is in its cell.</param>
    public double[] AtNodes(IReadOnlyList<int> points, int walls, bool keepsCells)
    {
        points = Grid.IsBareShape ? Grid.Counts : points;
        var resampling = new Resampling(Grid, points, walls);
        double[] nodes = Allocate(points);
        int each = nodes.Length / members.Length;
        foreach ((int member, FileArray array) in members.Index())
        {
            double[] values = (Interlocked.Exchange(ref unused, null) ?? Read(array)).Values;
            if (IsLabels || (keepsCells && resampling.IsOneToOne))
                resampling.Pick(values, nodes.AsSpan(member * each, each));
            else
                resampling.Interpolate(values, nodes.AsSpan(member * each, each));
        }
        return nodes;
    }

    private double[] Allocate(IReadOnlyList<int> points)
    {
        double count = points.Aggregate((double)members.Length, (product, length) => product * length);
        string need = $"{path} would have {count:G4} values on {string.Join(" x ", points)} nodes";
        if (count > Array.MaxLength)
            throw new InputException($"{need}, and at most {Array.MaxLength} can be held. Use fewer domain.points.");
        (long bytes, long free) = (sizeof(double) * (long)count, HostMemory.AvailableBytes);
        return bytes <= free ? GC.AllocateUninitializedArray<double>((int)count) : throw new ResourceException(
            $"{need}, which take {MemoryPlan.Describe(bytes)}, and {MemoryPlan.Describe(free)} is free. " +
            "Use fewer domain.points, or a machine with more memory.");
    }

    private FileValues Read(FileArray array)
    {
        FileValues read = array.Read();
        if (Array.FindIndex(read.Values, value => !double.IsFinite(value)) is not (>= 0 and int at))
            return read;
        int[] counts = Grid.Counts, index = [at % counts[0], at / counts[0] % counts[1], at / counts[0] / counts[1]];
        throw new InputException(
            $"{path} has NaN or infinity in '{array.Name}', at " +
            $"[{string.Join(", ", index.Take(FileBox.PointsOf(Grid).Length))}]. Every value must be finite.");
    }
}
