using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Execution;

/// <summary>
/// One family's boxes on a device. Their values leave it only for a checkpoint: a refit reads a word for every sixteen
/// planes, rows and columns of a box, and writes the table of boxes.
/// </summary>
internal sealed class DeviceBoxStore<T> : BoxStore
    where T : unmanaged, INumber<T>
{
    private readonly DeviceState<T> state;
    private readonly IDevice device;
    private readonly BoxTable refitted, sources;
    private readonly GroupLaunch move, survey, count;
    private readonly KernelArguments arguments =
        new(new object[BoxKernel.Views], new long[BoxKernel.Integers], new double[BoxKernel.Numbers]);
    private DeviceArray<long> integers;

    public DeviceBoxStore(DeviceState<T> state, PlannedBoxes planned)
        : base(state.Plan, planned, BoxTable.SlotLength)
    {
        (this.state, device) = (state, state.Device);
        (Triple grid, int walls, Precision precision) = (planned.Sizes.Grid, planned.Sizes.Walls, state.Plan.Precision);
        (Table, refitted, sources) = (new(device, grid, walls), new(device, grid, walls), new(device, grid, walls));
        Transform = new BoxTransform<T>(device, planned.Sizes, precision);
        move = device.Load(new MoveKernel(precision));
        survey = device.Load(new SurveyKernel(precision));
        count = device.Load(new CountKernel(precision));
        integers = device.Allocate<long>(0);
    }

    public BoxTable Table { get; }

    public BoxTransform<T> Transform { get; }

    protected override (string Place, long AvailableBytes) Memory => device.Memory;

    protected override long LargestArrayBytes => device.Limits.LargestBufferBytes;

    public BoxTable TableFor(Pass pass) => pass.IsForRefitted ? refitted : Table;

    public override void Survey(double lower, double upper, byte[] levels) => device.Use(() =>
    {
        (arguments.Numbers[0], arguments.Numbers[1]) = (lower, upper);
        long[] words = new long[Table.Total(BoxWork.Levels)];
        RunOnSlices(survey, state.Items[Planned.NodeArray], words);
        for (int box = 0, at = 0; box < Boxes.Length; box++)
        {
            int first = Table.Before(box, BoxWork.Levels);
            for (int slice = 0; slice < Boxes[box].Box.Size.Sum; slice++)
            {
                (int word, int digit) = Math.DivRem(slice, BoxTable.LevelsInAWord);
                levels[at++] = (byte)(words[first + word] >> 2 * digit & 3);
            }
        }
    });

    /// <inheritdoc cref="DeviceWorkspace.CountNodes"/>
    public void CountNodes(int array, Span<long> counts)
    {
        arguments.Integers[BoxKernel.Pitch] = state.Plan.Block.Pitch;
        arguments.Integers[BoxKernel.ArrayOffset] = state.Items[array].Offset;
        RunOnSlices(count, state.Items[array], counts);
    }

    public override void ReadModes(int array, PlacedBox box, long firstLine, Span<double> modes)
    {
        var part = new T[modes.Length / 2];
        for (int imaginary = 0; imaginary < 2; imaginary++)
        {
            device.Use(() => device.Read(state.Items[array], PlaceOf(box, firstLine, imaginary), part.AsSpan()));
            for (int i = 0; i < part.Length; i++)
                modes[2 * i + imaginary] = double.CreateTruncating(part[i]);
        }
    }

    public override void WriteModes(int array, PlacedBox box, long firstLine, ReadOnlySpan<double> modes)
    {
        var part = new T[modes.Length / 2];
        for (int imaginary = 0; imaginary < 2; imaginary++)
        {
            for (int i = 0; i < part.Length; i++)
                part[i] = T.CreateTruncating(modes[2 * i + imaginary]);
            device.Use(() => device.Write<T>(state.Items[array], PlaceOf(box, firstLine, imaginary), part));
        }
    }

    protected override void Resize(int array, long length) =>
        device.Use(() => state.Items[array] = device.Resize(state.Items[array], length));

    protected override void Move(IReadOnlyList<(PlacedBox From, PlacedBox To)> moves) => device.Use(() =>
    {
        sources.Fill([.. moves.Select(each => each.From)], Planned.Sizes, hasBins: false);
        refitted.Fill([.. moves.Select(each => each.To)], Planned.Sizes, hasBins: false);
        Launch(move, refitted.Total(BoxWork.Nodes), state.Items[Planned.NodeArray], refitted, sources.OnDevice);
    });

    protected override void BoxesChanged() => device.Use(() =>
    {
        Table.Fill(Boxes, Planned.Sizes, hasBins: true, (Values, state.Plan.Precision));
        refitted.Fill(Refitted, Planned.Sizes, hasBins: false);
    });

    private static long PlaceOf(PlacedBox box, long line, int imaginary) =>
        box.InSpectra + ((long)imaginary * box.Box.ModeLines + line) * box.Box.Size.Column;

    private void RunOnSlices(GroupLaunch kernel, DeviceArray<T> array, Span<long> results)
    {
        long needed = Table.Total(BoxWork.Levels) * (BoxTable.LevelsInAWord + 1L);
        if (integers.Length < needed)
            integers = device.Resize(integers, needed + needed / 4);
        arguments.Integers[BoxKernel.Results] = results.Length;
        Launch(kernel, Table.Count, array, Table, integers);
        device.Read(integers, 0, results);
    }

    private void Launch(GroupLaunch kernel, int groups, DeviceArray<T> array, BoxTable table, DeviceArray<long> more)
    {
        object[] views = arguments.Views;
        (views[BoxKernel.ArrayView], views[BoxKernel.TableView], views[BoxKernel.IntegerView]) =
            (array.Buffer, table.OnDevice.Buffer, more.Buffer);
        if (groups > 0)
            kernel(groups, 1, arguments);
    }
}
