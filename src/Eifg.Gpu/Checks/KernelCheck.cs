using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Boxes;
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
    private const int Classes = 3, MostMembers = 3, Searches = 100;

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

        // The launcher will fold the profiles at the nodes.
        Plan folding = fullPlan with { Block = grid.Block, Walls = fullPass.Space == Space.Nodes ? fullPlan.Walls : 0 };
        double[] Spread(Profile profile, int[] sources) =>
            [.. sources.Select((_, node) => profile.Values[sources[folding.PlaceOf(profile.Axis, node)]])];
        Pass spread = Shrunk(
            fullPass, [.. profiles.Select(each => each with { Values = Spread(each, grid.Sources(each.Axis)) })]);
        Plan onDevice = Shrunk(
            fullPlan, grid.Block, spread,
            line => grid.Sources(StorageAxis.Plane)[line / grid.Block.Rows] * CheckGrid.Miniature.Rows
                + grid.Sources(StorageAxis.Row)[line % grid.Block.Rows]);
        BufferLayout layout = fullLayout.Resized(onDevice, fullKernel.Program.Arrays.Items);
        kernel = fullKernel with { Program = new PassProgram(onDevice, spread, layout, device.Limits) };
        (state, log) = (new DeviceState<T>(memory, onDevice, layout), new ResultLog<TTotal>(memory, onDevice));
        var totals =
            new Totals<TTotal>(memory, [(pass.ResultCount, kernel.Launch(grid.Block, spread, device.Limits).Threads)]);
        launcher = new PassLauncher<T, TTotal>(
            state, log, totals, spread, kernel, [.. pass.BoxFamilies.Select(family => MembersAsBoxes(memory, family))]);
    }

    private PassArrays Arrays => kernel.Program.Arrays;

    private string Fix => kernel.Fft is null ? "--backend cpu" : "another --fft or --backend cpu";

    public static void Run(DeviceSession session, Plan plan, BufferLayout layout, Pass pass, PassKernel kernel)
    {
        using var memory = new DeviceMemory(session);
        var check = new KernelCheck<T, TTotal>(memory, plan, layout, pass, kernel);
        bool isCovered = false;
        foreach ((double, double) range in Ranges)
            isCovered |= check.Try(check.Expect(() => range), isNaN: double.IsNaN(range.Item1));
        if (!isCovered && check.Search() is Trial inDomain)
            check.Try(inDomain, isNaN: false);
    }

    // A family in boxes has no members on the whole grid.
    private static int Shrunk(int members) => members == 0 ? MostMembers : Math.Min(members, MostMembers);

    private static Pass Shrunk(Pass pass, Profile[] profiles) => new()
    {
        Space = pass.Space,
        Receives = pass.Receives,
        Supplied = pass.Supplied,
        Kernels = [.. pass.Kernels.Select(each => each with { Members = Shrunk(each.Members) })],
        Sends = pass.Sends,
        ReceivedSines = pass.ReceivedSines,
        SentSines = pass.SentSines,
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
            Arrays = [.. plan.Arrays.Select(array => array with { Members = Shrunk(array.Members) })],
            Tables = [.. plan.Tables.Select(table => table with { Classes = Classes, ClassOfLine = classOfLine })],
            Passes = [pass],
        };
    }

    // Each member of the miniature is taken as a box that covers it. At the nodes, that includes the lines' padding.
    private BoxTable MembersAsBoxes(IDevice memory, int family)
    {
        LocalBlock block = grid.Block;
        Triple size = pass.Space == Space.Nodes
            ? new(block.Planes, block.Rows, block.Pitch)
            : new(2 * block.Planes - 1, block.Rows, block.ModeColumns);
        var table = new BoxTable(memory, Triple.NodesOf(block));
        PlacedBox[] boxes =
        [
            .. from member in Enumerable.Range(0, MostMembers)
               let slot = member * block.MemberLength
               select new PlacedBox(new Box(member, default, size), slot, slot),
        ];
        GrainValues? values = onHost.Boxes.First(planned => planned.Family == family).Values is IGrainValueSource real
            ? new(boxes, Triple.NodesOf(block), new MadeUpValues(real.GrainWidth, real.PairWidth))
            : null;
        table.Fill(boxes, sizes: null, hasBins: true, (values, onHost.Precision));
        return table;
    }

    // A box keeps its modes' real parts apart from their imaginary ones.
    private IEnumerable<TNumber> AsStored<TNumber>(TNumber[] numbers) => kernel.IsAtModesOfBoxes
        ? numbers.Chunk((int)grid.Block.MemberLength)
            .SelectMany(member => member.Index().OrderBy(each => each.Index % 2), (_, each) => each.Item)
        : numbers;

    private double[] Draw(long count, (double Low, double High) range) =>
        [.. Enumerable.Range(0, (int)count).Select(_ => range.Low + (range.High - range.Low) * random.NextDouble())];

    // A formula such as log(u - 10) is not finite in any of the usual ranges. Its domain most likely ends near one of
    // its own constants, so each array draws from just above or below one of those, until all values are known.
    private Trial? Search()
    {
        double[] edges = [.. kernel.Program.Constants.Where(edge => Math.Abs(edge) is > 1e-30 and < 1e30), 1];
        double[] factors = [0.3, 0.8, 1.05, 2];
        (double, double) Near()
        {
            double low = edges[random.Next(edges.Length)] * factors[random.Next(factors.Length)];
            return random.Next(4) == 0 ? (-1.2 * low, -low) : (low, 1.2 * low);
        }

        return Enumerable.Range(0, Searches).Select(_ => Expect(Near)).FirstOrDefault(trial => trial.IsKnown);
    }

    // Draws the inputs, and works out on the host what the kernel should make of them.
    private Trial Expect(Func<(double Low, double High)> range)
    {
        Dictionary<int, Bounded<T>[]> inputs = Arrays.Stored.ToDictionary(
            array => array,
            array => Draw(onHost.Arrays[array].Members * CheckGrid.Miniature.MemberLength, range())
                .Select(Bounded<T>.Exact).ToArray());
        Dictionary<int, Bounded<T>[]> arrays = inputs.ToDictionary(each => each.Key, each =>
        {
            double error = IsTransformed(each.Key, pass.Receives) ? grid.TransformError(each.Value) : 0;
            return each.Value.Select(value => value with { Error = error }).ToArray();
        });
        foreach (int array in Arrays.Temporaries)
            arrays[array] = new Bounded<T>[CheckGrid.Miniature.MemberLength];
        T[][] tables =
        [
            .. onHost.Tables.Select(
                table => Draw(CheckGrid.Miniature.TableLength(table), Ranges[0]).Select(T.CreateTruncating).ToArray()),
        ];
        // Boxes work out φ(z) in one way below |z| = 1 and in another above. A long step reaches both.
        double[] scalars = Draw(pass.ScalarCount, Ranges[kernel.IsAtModesOfBoxes ? 2 : 1]);
        var host = new HostPass<T, TTotal>(onHost, pass, arrays, tables, scalars, grid);
        host.Run();
        bool isKnown = host.Results.All(result => result.IsKnown) && arrays.All(
            each => each.Value.All(
                value => IsTransformed(each.Key, pass.Sends) ? grid.CanTransform(value) : value.IsKnown));
        return new Trial(inputs, tables, scalars, arrays, host, isKnown);
    }

    // Returns whether every value could be compared.
    private bool Try(Trial trial, bool isNaN)
    {
        foreach ((int array, Bounded<T>[] values) in trial.Inputs)
        {
            Bounded<T>?[] stored = IsTransformed(array, pass.Receives)
                ? grid.Transform(values, isReceived: true, Arrays.ReceivedSines.Contains(array))
                : grid.Spread(values);
            state.Device.Write<T>(
                state.Items[array], 0, [.. AsStored(stored).Select(value => T.CreateTruncating(value?.Value ?? 0))]);
        }
        foreach (int table in Arrays.Tables)
        {
            IEnumerable<T> spread = trial.Tables[table].Chunk(CheckGrid.Miniature.ModeColumns)
                .SelectMany(_ => grid.Sources(StorageAxis.Column), (entry, column) => entry[column]);
            state.Device.Write<T>(state.Table(table), 0, [.. spread]);
        }
        double[] results = new double[pass.ResultCount];

        launcher.Run(new PassArguments { Scalars = trial.Scalars, Results = results });
        log.Fetch();

        Bounded<T>?[] Sent(int array) =>
            grid.Transform(trial.Outputs[array], isReceived: false, Arrays.SentSines.Contains(array));

        // A fused kernel leaves nothing of use in a work array that it does not send.
        foreach (int array in Arrays.Stored)
        {
            if (kernel.Fft is null || onHost.Arrays[array].Kind == ArrayKind.Spectrum)
                Compare("a formula", Read(array), AsStored(grid.Spread(trial.Outputs[array])));
            else if (pass.Sends.Contains(array))
                Compare("a formula or its transform", Read(array), Sent(array));
        }
        Compare("a reduction", results, trial.Host.Results.Cast<Bounded<TTotal>?>());
        bool hasFaulted = log.TakeFault() is not null;
        if (hasFaulted && trial.Host.Guarded.All(value => value.IsKnown))
            throw CheckFailure.Of(device, "it took a finite number for NaN", Fix);
        if (!hasFaulted && isNaN && trial.Host.Guarded.Any(value => double.IsNaN(value.Value)))
            throw CheckFailure.Of(device, "it did not notice a NaN", Fix);
        return trial.IsKnown;
    }

    private bool IsTransformed(int array, IReadOnlyList<int> among) => kernel.Fft is not null && among.Contains(array);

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

    /// <summary>Inputs on the miniature grid, what the host made of them, and whether it knows all of that.</summary>
    private sealed record Trial(
        Dictionary<int, Bounded<T>[]> Inputs, T[][] Tables, double[] Scalars, Dictionary<int, Bounded<T>[]> Outputs,
        HostPass<T, TTotal> Host, bool IsKnown);
}
