using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Checks;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Gpu.Transforms;
using Eifg.Grids;

namespace Eifg.Gpu;

/// <summary>One plan on one device. Everything is allocated, compiled and checked before the first pass runs.</summary>
/// <typeparam name="T">The type of the fields.</typeparam>
/// <typeparam name="TTotal">The type of the reductions: double wherever the device has it.</typeparam>
internal sealed class GpuWorkspace<T, TTotal> : DeviceWorkspace
    where T : unmanaged, IFloatingPointIeee754<T>
    where TTotal : unmanaged, IFloatingPointIeee754<TTotal>
{
    private readonly DeviceSession session;
    private readonly DeviceMemory memory;
    private readonly DeviceJob<T, TTotal> job;
    private readonly DeviceState<T> state;
    private readonly HostTransfer<T> transfer;
    private readonly GridTransform<T>? transform;
    private bool isDisposed;

    public GpuWorkspace(DeviceSession session, Plan plan, JobKernels kernels, TransformEngine engine)
    {
        this.session = session;
        Fft = engine.Name;
        memory = new DeviceMemory(session);
        try
        {
            transform = plan.TransformedArrays.Any() ? engine.Prepare<T>(memory, plan) : null;
            job = new DeviceJob<T, TTotal>(memory, plan, kernels);
            (state, transfer) = (job.State, new HostTransfer<T>(job.State));
            if (transform is not null)
                TransformCheck<T>.Run(session.Device, state, transform, Fft);
            foreach (DeviceBoxStore<T> boxes in job.Boxes.Values)
            {
                BoxCheck<T>.Run(session, boxes.Transform, boxes.Planned.Sizes);
                boxes.Open();
            }
            foreach ((Pass pass, PassKernel kernel) in kernels.OfPass)
                KernelCheck<T, TTotal>.Run(session, plan, kernels.Layout, pass, kernel);
            foreach ((int table, TableFiller<T> filler) in (job.Tables ?? []).Index())
                TableCheck.Run(session.Device, state, table, filler);
        }
        catch
        {
            memory.Dispose();
            throw;
        }
        session.Retain();
    }

    public override string Fft { get; }

    public override void Run(Pass pass, in PassArguments arguments)
    {
        try
        {
            using Lock.Scope scope = Enter();

            PassLauncher<T, TTotal>? launcher = job.Launchers.GetValueOrDefault(pass);
            bool isFused = launcher?.Kernel.Fft is not null;
            for (int i = 0; i < pass.Receives.Count; i++)
                Receive(pass, pass.Receives[i], isFused);
            for (int i = 0; i < pass.Supplied.Count; i++)
                transfer.Supply(pass.Supplied[i], arguments.Sources![i]);
            launcher?.Run(arguments);
            for (int i = 0; i < pass.Delivered.Count; i++)
            {
                if (arguments.Sinks?[i] is NodeSink sink)
                    transfer.Deliver(pass.Delivered[i], sink);
            }
            for (int i = 0; i < pass.Sends.Count && !isFused; i++)
                Send(pass, pass.Sends[i]);
        }
        catch (Exception failure) when (DeviceSession.IsFailure(failure))
        {
            throw session.Fail(failure);
        }
    }

    public override void AwaitResults()
    {
        if (job.Log.HasResults)
            OnDevice(job.Log, static log => log.Fetch());
    }

    public override void Swap(int first, int second) => state.Swap(first, second);

    public override void FillTable(int table, double stepSize) => OnDevice(stepSize, size =>
    {
        if (job.Tables is null)
            transfer.FillTable(table, size);
        else
            job.Tables[table].Fill(size);
    });

    public override Fault? TakeFault(bool wait)
    {
        if (!wait && !job.Log.IsDue)
            return null;
        OnDevice(job.Log, static log => log.Fetch());
        return job.Log.TakeFault();
    }

    public override void Sample(int array, IEnumerable<NodeRectangle> rectangles, Span<double> values) =>
        OnDevice(values, picked => job.Sampler!.Sample(state.Items[array], rectangles, picked));

    public override void ReadModes(int array, int member, long firstLine, Span<double> modes) =>
        OnDevice(modes, values => transfer.ReadModes(array, member, firstLine, values));

    public override void WriteModes(int array, int member, long firstLine, ReadOnlySpan<double> modes) =>
        OnDevice(modes, values => transfer.WriteModes(array, member, firstLine, values));

    public override BoxStore BoxesOf(int family) => job.Boxes[family];

    public override void CountNodes(int family, int array, Span<long> counts) =>
        OnDevice(counts, results => job.Boxes[family].CountNodes(array, results));

    public override void Dispose()
    {
        if (isDisposed)
            return;
        DeviceSession.Attempt(() =>
        {
            using (Enter())
                memory.Dispose();
        });
        isDisposed = true;
        session.Release();
    }

    private void Receive(Pass pass, int number, bool isFused)
    {
        (DeviceArray<T> array, int sines) = (state.Items[number], pass.ReceivedSines.GetValueOrDefault(number));
        if (pass.HasBoxes)
        {
            TransformBoxes(pass, Space.Modes, array, sines);
            return;
        }
        transform!.Continue(pass.Space, array, sines);
        if (!isFused)
            transform.Finish(pass.Space, array, sines);
    }

    private void Send(Pass pass, int number)
    {
        (DeviceArray<T> array, int sines) = (state.Items[number], pass.SentSines.GetValueOrDefault(number));
        if (pass.HasBoxes)
            TransformBoxes(pass, Space.Nodes, array, sines);
        else
            transform!.Begin(pass.Space == Space.Nodes ? Space.Modes : Space.Nodes, array, sines);
    }

    // Boxes are transformed wholly by their mode passes.
    private void TransformBoxes(Pass pass, Space target, DeviceArray<T> array, int sines)
    {
        if (pass.Space == Space.Modes && job.Boxes[pass.BoxFamilies[0]] is var boxes)
            boxes.Transform.Run(target, array, boxes.TableFor(pass), sines);
    }

    private Lock.Scope Enter()
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        return session.Enter();
    }

    private void OnDevice<TArgument>(TArgument argument, Action<TArgument> work)
        where TArgument : allows ref struct
    {
        ObjectDisposedException.ThrowIf(isDisposed, this);
        session.Use(argument, work);
    }
}
