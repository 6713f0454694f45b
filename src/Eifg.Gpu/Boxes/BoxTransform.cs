using System.Numerics;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Boxes;

/// <summary>
/// Queues unnormalised real transforms, in place, of all the boxes of a table: a launch for each axis.
/// </summary>
internal sealed class BoxTransform<T>
    where T : unmanaged, INumber<T>
{
    // Tiles in global memory take about this many points in all, so long axes go in several launches.
    private const int LongPoints = 1 << 21;

    private readonly Triple grid, firstRoots;
    private readonly GroupLaunch launch;
    private readonly GroupLaunch? launchLong;
    private readonly KernelArguments arguments =
        new(new object[BoxFftKernel.Views], new long[BoxFftKernel.Integers], []);
    private readonly int longPoints, longGroups;

    public BoxTransform(IDevice device, BoxSizes sizes, Precision precision)
    {
        grid = sizes.Grid;
        longPoints = Enumerable.Range(0, 3).Max(axis => BoxFftKernel.TilePoints(sizes.Longest[axis], sizes.Longest));
        launch = device.Load(new BoxFftKernel(precision, IsLong: false, HasGhosts: sizes.Walls != 0));
        if (longPoints > BoxFftKernel.SharedPoints)
        {
            launchLong = device.Load(new BoxFftKernel(precision, IsLong: true, HasGhosts: sizes.Walls != 0));
            longGroups = Math.Max(1, LongPoints / 2 / longPoints);
        }
        arguments.Views[BoxFftKernel.TileView] = device.Allocate<T>(4L * longGroups * longPoints).Buffer;
        arguments.Integers[BoxFftKernel.Tile] = longPoints;

        IEnumerable<int> Lengths(int axis) => sizes.AllAlong(axis).Select(each => each.Length);
        firstRoots = Triple.Of(axis => Enumerable.Range(0, axis).Sum(before => Lengths(before).Sum()));
        (int K, int N)[] roots =
        [
            .. Enumerable.Range(0, 3).SelectMany(Lengths).SelectMany(n => Enumerable.Range(0, n), (n, k) => (k, n)),
        ];
        arguments.Views[BoxFftKernel.RootView] =
            ComplexTable.Upload<T>(device, roots.Length, i => ComplexTable.Root(-roots[i].K, roots[i].N)).Buffer;
    }

    /// <param name="target">Where to take the boxes.</param>
    /// <param name="array">Their values.</param>
    /// <param name="table">The boxes.</param>
    /// <param name="sines">Has a bit for each axis along which ghosts change sign on the way to the modes.</param>
    public void Run(Space target, DeviceArray<T> array, BoxTable table, int sines = 0)
    {
        (object[] views, long[] integers, _) = arguments;
        (views[BoxFftKernel.ArrayView], views[BoxFftKernel.TableView]) = (array.Buffer, table.OnDevice.Buffer);
        integers[BoxFftKernel.IsInverse] = target == Space.Nodes ? 1 : 0;
        for (int turn = 0; turn < 3; turn++)
        {
            // Even a single plane takes its turn, which makes its real values complex.
            int axis = target == Space.Modes ? turn : 2 - turn;
            int pieces = axis > 0 && grid[axis] == 1 ? 0 : table.Total((BoxWork)axis);
            bool isLong = table.Longest[axis] > BoxFftKernel.SharedPoints;
            (integers[BoxFftKernel.Axis], integers[BoxFftKernel.RootOffset]) = (axis, firstRoots[axis]);
            integers[BoxFftKernel.IsSine] = sines >> axis & 1;
            for (int first = 0, most = isLong ? longGroups : pieces; first < pieces; first += most)
            {
                integers[BoxFftKernel.FirstPiece] = first;
                (isLong ? launchLong! : launch)(Math.Min(most, pieces - first), 1, arguments);
            }
        }
    }
}
