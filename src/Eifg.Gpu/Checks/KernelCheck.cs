using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Grids;

namespace Eifg.Gpu.Checks;

/// <summary>
/// Runs a pass's compiled kernel on a small grid of random numbers, and compares its stores, transforms, reductions and
/// guards with the host's. The grid's size is an argument of the kernel, but for the length of a fused axis, so this
/// checks the same code that the run uses.
/// </summary>
internal sealed class KernelCheck<T, TTotal>
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTotal : unmanaged, IFloatingPointIeee754<TTotal>
{
    private const int Classes = 3, MostMembers = 3;

    // Inputs are drawn from several ranges, so that some lie in the domain of a user's log or root. The last range is
    // all NaN, which must trip the guards.
    private static readonly (double Low, double High)[] Ranges =
        [(-0.9, 0.9), (0.1, 0.9), (1.1, 4), (double.NaN, double.NaN)];

    private readonly Random random = new(1);
    private readonly GpuDevice device;
    private readonly CheckGrid grid;
    private readonly PassKernel kernel;
    private readonly Plan onHost;
    private readonly Pass pass;
    private readonly DeviceState<T> state;
    private readonly ResultLog<TTotal> log;
    private readonly PassLauncher<T, TTotal> launcher;

    private KernelCheck(
        DeviceMemory memory, Plan fullPlan, BufferLayout fullLayout, Pass fullPass, PassKernel fullKernel)
    {
        (device, grid) = (memory.Session.Device, new CheckGrid(fullKernel));
        Profile[] profiles =
            [
                .. fullPass.Profiles.Select(
                    each => each with { Values = Draw(CheckGrid.Miniature.LongestAxis, Ranges[1]) }),
            ];
        pass = Shrunk(fullPass, profiles);
        onHost = Shrunk(fullPlan, CheckGrid.Miniature, pass, line => line);

        Pass spread = Shrunk(
            fullPass,
            [
                .. profiles.Select(
                    each => each with { Values = [.. grid.Sources(each.Axis).Select(i => each.Values[i])] }),
            ]);
        Plan onDevice = Shrunk(
            fullPlan, grid.Block, spread,
            line => grid.Sources(StorageAxis.Plane)[line / grid.Block.Rows] * CheckGrid.Miniature.Rows
                + grid.Sources(StorageAxis.Row)[line % grid.Block.Rows]);
        BufferLayout layout = fullLayout.Resized(onDevice, fullKernel.Program.Arrays.Items);
        kernel = fullKernel with { Program = new PassProgram(onDevice, spread, layout, device.Limits) };
        (state, log) = (new DeviceState<T>(memory, onDevice, layout), new ResultLog<TTotal>(memory, onDevice));
        var totals =
            new Totals<TTotal>(memory, [(pass.ResultCount, kernel.Launch(grid.Block, spread, device.Limits).Threads)]);
        launcher = new PassLauncher<T, TTotal>(state, log, totals, spread, kernel);
    }

    private PassArrays Arrays => kernel.Program.Arrays;

    private string Fix => kernel.Fft is null ? "--backend cpu" : "another --fft or --backend cpu";

    public static void Run(DeviceSession session, Plan plan, BufferLayout layout, Pass pass, PassKernel kernel)
    {
        using var memory = new DeviceMemory(session);
        var check = new KernelCheck<T, TTotal>(memory, plan, layout, pass, kernel);
        foreach ((double, double) range in Ranges)
            check.Try(range);
    }

    private static Pass Shrunk(Pass pass, Profile[] profiles) => new()
    {
        Space = pass.Space,
        Receives = pass.Receives,
        Supplied = pass.Supplied,
        Kernels = [.. pass.Kernels.Select(each => each with { Members = Math.Min(each.Members, MostMembers) })],
        Sends = pass.Sends,
        Delivered = pass.Delivered,
        Profiles = profiles,
        ScalarCount = pass.ScalarCount,
    };

    private static Plan Shrunk(Plan plan, LocalBlock block, Pass pass, Func<int, int> miniatureLine)
    {
        int[] classOfLine =
            [.. Enumerable.Range(0, (int)block.Lines).Select(miniatureLine).Select(line => line * line % 5 % Classes)];
        return plan with
        {
            Block = block,
            Arrays = [.. plan.Arrays.Select(array => array with { Members = Math.Min(array.Members, MostMembers) })],
            Tables = [.. plan.Tables.Select(table => table with { Classes = Classes, ClassOfLine = classOfLine })],
            Passes = [pass],
        };
    }

    private double[] Draw(long count, (double Low, double High) range) =>
        [.. Enumerable.Range(0, (int)count).Select(_ => range.Low + (range.High - range.Low) * random.NextDouble())];

    private void Try((double Low, double High) range)
    {
        Dictionary<int, Bounded<T>[]> arrays =
            Arrays.Stored.Concat(Arrays.Temporaries).ToDictionary(array => array, array => Fill(array, range));
        T[][] tables = [.. onHost.Tables.Select((_, table) => Arrays.Tables.Contains(table) ? FillTable(table) : [])];
        double[] scalars = Draw(pass.ScalarCount, Ranges[1]), results = new double[pass.ResultCount];

        launcher.Run(new PassArguments { Scalars = scalars, Results = results });
        log.Fetch();
        var host = new HostPass<T, TTotal>(onHost, pass, arrays, tables, scalars, grid);
        host.Run();

        // A fused kernel leaves nothing of use in a work array that it does not send.
        foreach (int array in Arrays.Stored)
        {
            if (kernel.Fft is null || onHost.Arrays[array].Kind == ArrayKind.Spectrum)
                Compare("a formula", Read(array), grid.Spread(arrays[array]));
            else if (pass.Sends.Contains(array))
                Compare("a formula or its transform", Read(array), grid.Transform(arrays[array], isReceived: false));
        }
        Compare("a reduction", results, host.Results.Cast<Bounded<TTotal>?>());
        bool hasFaulted = log.TakeFault() is not null;
        if (hasFaulted && host.Guarded.All(value => value.IsKnown))
            throw CheckFailure.Of(device, "it took a finite number for NaN", Fix);
        if (!hasFaulted && double.IsNaN(range.Low) && host.Guarded.Any(value => double.IsNaN(value.Value)))
            throw CheckFailure.Of(device, "it did not notice a NaN", Fix);
    }

    // Returns the values that the formulas will find in the array.
    private Bounded<T>[] Fill(int array, (double Low, double High) range)
    {
        Bounded<T>[] values =
            [.. Draw(onHost.Arrays[array].Members * CheckGrid.Miniature.MemberLength, range).Select(Bounded<T>.Exact)];
        if (Arrays.Temporaries.Contains(array))
            return [.. values.Select(_ => Bounded<T>.Exact(0))];
        bool isTransformed = kernel.Fft is not null && pass.Receives.Contains(array);
        Bounded<T>?[] stored = isTransformed ? grid.Transform(values, isReceived: true) : grid.Spread(values);
        state.Device.Write<T>(
            state.Items[array], 0, [.. stored.Select(value => T.CreateTruncating(value?.Value ?? 0))]);
        double error = isTransformed ? grid.TransformError(values) : 0;
        return [.. values.Select(value => value with { Error = error })];
    }

    private T[] FillTable(int table)
    {
        int columns = CheckGrid.Miniature.ModeColumns;
        T[] values =
            [.. Draw(CheckGrid.Miniature.TableLength(onHost.Tables[table]), Ranges[0]).Select(T.CreateTruncating)];
        state.Device.Write<T>(
            state.Table(table), 0,
            [
                .. values.Chunk(columns).SelectMany(
                    _ => grid.Sources(StorageAxis.Column), (entry, column) => entry[column]),
            ]);
        return values;
    }

    private IEnumerable<double> Read(int array)
    {
        var stored = new T[state.Items[array].Length];
        state.Device.Read(state.Items[array], 0, stored.AsSpan());
        return stored.Select(double.CreateTruncating);
    }

    private void Compare<TNumber>(string what, IEnumerable<double> results, IEnumerable<Bounded<TNumber>?> expected)
        where TNumber : unmanaged, IFloatingPointIeee754<TNumber>
    {
        foreach ((double got, Bounded<TNumber>? wanted) in results.Zip(expected))
        {
            if (wanted?.Admits(got) == false)
                throw CheckFailure.Of(device, what, got, wanted.Value.Value, Fix);
        }
    }
}
