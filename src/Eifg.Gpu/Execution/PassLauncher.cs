using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Boxes;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;
using Eifg.Kernels;

namespace Eifg.Gpu.Execution;

/// <summary>A pass's compiled kernel, tied to one simulation's buffers.</summary>
internal sealed class PassLauncher<T, TTotal>
    where T : unmanaged, INumber<T>
    where TTotal : unmanaged, INumber<TTotal>
{
    private readonly DeviceState<T> state;
    private readonly ResultLog<TTotal> log;
    private readonly Totals<TTotal> totals;
    private readonly GroupLaunch launch;
    private readonly KernelArguments arguments;
    private readonly (int Row, int Sign)[] rows;
    private readonly int[] errorCodes;
    private readonly BoxTable[] tables;
    private readonly int mostGroups, members, groupThreads, sums;

    public PassLauncher(
        DeviceState<T> state,
        ResultLog<TTotal> log,
        Totals<TTotal> totals,
        Pass pass,
        PassKernel kernel,
        BoxTable[] tables)
    {
        (this.state, this.log, this.totals, this.tables, Kernel) = (state, log, totals, tables, kernel);
        (IDevice device, LocalBlock block, PassProgram program) = (state.Device, state.Plan.Block, kernel.Program);
        launch = device.Load(kernel);
        (mostGroups, members, _) = kernel.Launch(block, pass, device.Limits);
        groupThreads = kernel.GroupThreads(device.Limits);
        rows = [.. program.ReductionKinds.Select((kind, i) => (program.RowOf(i), kind == ReductionKind.Max ? -1 : 1))];
        (sums, errorCodes) = (program.Sums, PassProgram.ErrorCodes(pass));
        arguments = new KernelArguments(
            new object[(int)PassView.Count + program.ViewItems.Length + tables.Length],
            new long[(int)PassInteger.Count],
            [.. new double[program.Scalars], .. program.Constants]);

        DeviceArray<T> inputs = UploadInputs(pass, arguments.Numbers[program.Arguments..]);
        Set(PassView.Inputs, inputs.Buffer);
        Set(
            PassView.Twiddles,
            (kernel.Fft is null ? inputs : ComplexTable.Twiddles<T>(device, kernel.Fft, kernel.Mixes)).Buffer);
        Set(PassView.Classes, state.Classes.Buffer);
        Set(PassView.Faults, log.Buffer.Buffer);
        Set(PassView.Partials, totals.Partials.Buffer);
        Set(PassInteger.Lines, block.Lines);
        Set(PassInteger.Rows, block.Rows);
        Set(PassInteger.Columns, block.ColumnsIn(pass.Space));
        Set(PassInteger.Pitch, block.Pitch / pass.Space.Parts);
        Set(PassInteger.RowsDivisor, Divisor.Of(block.Rows));
        Set(PassInteger.PitchDivisor, Divisor.Of(block.Pitch / pass.Space.Parts));
        Set(PassInteger.MemberLength, block.MemberLength);
        Set(PassInteger.ProfileLength, ProfileLength(pass));
    }

    public PassKernel Kernel { get; }

    /// <summary>Only queues work. The results come with the log's next fetch.</summary>
    public void Run(in PassArguments given)
    {
        int[] items = Kernel.Program.ViewItems;
        for (int i = 0; i < items.Length; i++)
            arguments.Views[(int)PassView.Count + i] = state.Items[items[i]].Buffer;
        for (int i = 0; i < tables.Length; i++)
            arguments.Views[(int)PassView.Count + items.Length + i] = tables[i].OnDevice.Buffer;
        int groups = Kernel.IsAtModesOfBoxes ? Math.Clamp(tables[0].Total(BoxWork.Modes), 1, mostGroups) : mostGroups;
        int threads = (int)Math.Min((long)groups * members * groupThreads, int.MaxValue);
        Set(PassInteger.Groups, groups);
        Set(PassInteger.Threads, threads);
        Set(PassView.Offsets, state.Offsets().Buffer);
        given.Scalars[..Kernel.Program.Scalars].CopyTo(arguments.Numbers);
        (int firstFlag, DeviceArray<TTotal> results) = log.Begin(given.Tag, errorCodes, rows, given.Results);
        Set(PassInteger.FirstFault, firstFlag);
        launch(groups, members, arguments);
        if (rows.Length > 0)
            totals.Finish(threads, sums, results);
    }

    private DeviceArray<T> UploadInputs(Pass pass, double[] constants)
    {
        int stride = ProfileLength(pass);
        IEnumerable<double> AsStored(Profile profile) => pass.Space == Space.Nodes
            ? profile.Values.Select((_, place) => profile.Values[state.Plan.NodeAt(profile.Axis, place)])
            : profile.Values;
        IEnumerable<double> profiles = pass.Profiles.SelectMany(
            profile => AsStored(profile).Concat(Enumerable.Repeat(0.0, stride - profile.Values.Length)));
        return state.Device.Upload<T>(
            (long)pass.Profiles.Count * stride + constants.Length,
            () => [.. profiles.Concat(constants).Select(T.CreateTruncating)]);
    }

    private int ProfileLength(Pass pass) =>
        pass.Profiles.Select(profile => profile.Values.Length).Append(state.Plan.Block.LongestAxis).Max();

    private void Set(PassView slot, object view) => arguments.Views[(int)slot] = view;

    private void Set(PassInteger slot, long value) => arguments.Integers[(int)slot] = value;
}
