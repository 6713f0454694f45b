using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;

namespace Eifg.Gpu.Checks;

/// <summary>
/// The grid on which a kernel is checked. The host works on a miniature one. A fused kernel needs a few lines of the
/// run's full length, so on the device each point copies a point of the miniature, in a random pattern along those
/// lines. The transform of such a line is a sum of a few known ones: those of the places that copy each point.
/// </summary>
internal sealed class CheckGrid
{
    private readonly Space space;
    private readonly int fusedAxis;
    private readonly int[][] sources;
    private readonly Complex[][] ofCosines = [], ofSines = [];

    public CheckGrid(PassKernel kernel)
    {
        (space, Block) = (kernel.Program.Space, Miniature);
        fusedAxis = kernel.Fft is null ? -1 : (int)(space == Space.Nodes ? StorageAxis.Column : StorageAxis.Plane);
        if (kernel.Fft is GroupFftPlan fft)
        {
            (int first, int second) = kernel.HasPartialGroup ? (3, 3) : (2, fft.Lines);
            Block = space == Space.Nodes
                ? LocalBlock.Whole(first, second, fft.Length, fft.Length / 2 + 1)
                : LocalBlock.Whole(fft.Length, first, 2 * second - 1, second);
        }
        var random = new Random(1);
        sources =
        [
            .. Enum.GetValues<StorageAxis>().Select(axis => Enumerable.Range(0, Block.Along(space, axis).Count)
                .Select(i => ((int)axis == fusedAxis ? random.Next() : i) % Miniature.Along(space, axis).Count)
                    .ToArray()),
        ];
        if (fusedAxis < 0)
            return;
        int points = Miniature.Along(space, (StorageAxis)fusedAxis).Count;
        ofCosines = Spectra(sources[fusedAxis], points, kernel.Mixes ? false : null);
        ofSines = kernel.Mixes ? Spectra(sources[fusedAxis], points, isSine: true) : ofCosines;
    }

    public static LocalBlock Miniature { get; } = LocalBlock.Whole(2, 3, 4, modeColumns: 3);

    /// <summary>The grid on the device.</summary>
    public LocalBlock Block { get; }

    /// <summary>For each index along an axis on the device, the one that it copies.</summary>
    public int[] Sources(StorageAxis axis) => sources[(int)axis];

    /// <summary>How many points on the device copy one of the miniature.</summary>
    public int Copies(int line, int column) =>
        sources[0].Count(line / Miniature.Rows) * sources[1].Count(line % Miniature.Rows) * sources[2].Count(column);

    /// <summary>A miniature array as it lies on the device. Null marks the padding.</summary>
    public Bounded<T>?[] Spread<T>(Bounded<T>[] miniature)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        var spread = new Bounded<T>?[miniature.Length / Miniature.MemberLength * Block.MemberLength];
        foreach ((int member, int[] at) in Points(miniature.Length, Block.ColumnsIn(space)))
        {
            for (int part = 0; part < space.Parts; part++)
            {
                spread[Offset(Block, member, at, space.Parts) + part] =
                    miniature[Offset(Miniature, member, Copied(at), space.Parts) + part];
            }
        }
        return spread;
    }

    /// <summary>
    /// The same, but transformed along the fused axis to the other space. That is what the kernel sends; or, divided by
    /// the length, what it must receive.
    /// </summary>
    public Bounded<T>?[] Transform<T>(Bounded<T>[] miniature, bool isReceived, bool isSine)
        where T : unmanaged, IFloatingPointIeee754<T>
    {
        (int length, Complex[][] spectra) = (sources[fusedAxis].Length, isSine ? ofSines : ofCosines);
        double scale = isReceived ? 1.0 / length : 1;
        double error = miniature.All(CanTransform)
            ? scale * length * (2 * miniature.Max(value => value.Error) + TransformError(miniature))
            : double.PositiveInfinity;
        var transformed = new Bounded<T>?[miniature.Length / Miniature.MemberLength * Block.MemberLength];
        foreach ((int member, int[] at) in Points(miniature.Length, Block.ModeColumns))
        {
            (int[] copied, Complex sum) = (Copied(at), 0);
            for (int point = 0; point < spectra.Length; point++)
            {
                copied[fusedAxis] = point;
                long from = Offset(Miniature, member, copied, space.Parts);
                sum += space == Space.Nodes
                    ? miniature[from].Value * spectra[point][at[fusedAxis]]
                    : new Complex(miniature[from].Value, miniature[from + 1].Value)
                        * Complex.Conjugate(spectra[point][at[fusedAxis]]);
            }
            long to = Offset(Block, member, at, parts: 2);
            (transformed[to], transformed[to + 1]) = (new(scale * sum.Real, error), new(scale * sum.Imaginary, error));
        }
        return transformed;
    }

    /// <summary>Whether a value is known, and so small that no sum in a transform of such values overflows.</summary>
    public bool CanTransform<T>(Bounded<T> value)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        value.IsKnown && Bounded<T>.Exact(4.0 * sources[fusedAxis].Length * value.Value).IsKnown;

    /// <summary>The most that a transform's rounding adds to a value, where it is normalised.</summary>
    public double TransformError<T>(Bounded<T>[] miniature)
        where T : unmanaged, IFloatingPointIeee754<T> =>
        (8 + 4 * Math.Log2(sources[fusedAxis].Length)) * Bounded<T>.Epsilon
        * miniature.Max(value => Math.Abs(value.Value));

    private static long Offset(LocalBlock block, int member, int[] at, int parts) =>
        member * block.MemberLength + ((long)at[0] * block.Rows + at[1]) * block.Pitch + at[2] * parts;

    // For each point of the miniature, the forward transform of a line that is 1 where it is copied. Between walls, the
    // line is mixed first; isSine is null without them.
    private static Complex[][] Spectra(int[] pattern, int points, bool? isSine)
    {
        int n = pattern.Length;
        Complex[] roots = [.. Enumerable.Range(0, n).Select(k => ComplexTable.Root(-k, n))];
        Complex[][] spectra = [.. Enumerable.Range(0, points).Select(_ => new Complex[n])];
        for (int j = 0; j < n; j++)
        {
            (Complex own, Complex other) = isSine is bool sine ? CosineTransform.Mixing(j, n, sine, true) : (1, 0);
            for (int k = 0; k < n; k++)
            {
                spectra[pattern[j]][k] += Complex.Conjugate(own) * roots[j * k % n];
                if (isSine is not null)
                    spectra[pattern[(n - j) % n]][k] += Complex.Conjugate(other) * roots[j * k % n];
            }
        }

        return spectra;
    }

    private int[] Copied(int[] at) => [sources[0][at[0]], sources[1][at[1]], sources[2][at[2]]];

    private IEnumerable<(int Member, int[] At)> Points(int miniatureLength, int columns) =>
        from member in Enumerable.Range(0, (int)(miniatureLength / Miniature.MemberLength))
        from line in Enumerable.Range(0, (int)Block.Lines)
        from column in Enumerable.Range(0, columns)
        select (member, (int[])[line / Block.Rows, line % Block.Rows, column]);
}
