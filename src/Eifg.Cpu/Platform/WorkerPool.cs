using System.Diagnostics;
using System.Runtime.ExceptionServices;

namespace Eifg.Cpu.Platform;

/// <summary>
/// Shares numbered work items among threads, including the calling thread. Unlike Parallel.For it allocates nothing,
/// and its threads spin between the sweeps of a step, which on a small grid last only microseconds. A thread mostly
/// gets the same range of items each time, so their data is in its own caches and it can prefetch the next item.
/// </summary>
/// <remarks>
/// Arm reorders plain reads and writes, so each handoff goes through an ordered access. The job and the caller's data
/// are written before the releasing writes to <c>unclaimed</c>, and read only after a claim, which is a full fence.
/// Results are written before the increment of <c>finished</c>, and read after an acquiring read of it. <c>runs</c>
/// and <c>sleepers</c> are each incremented, with a fence, before the other is read, so no wake-up is lost.
/// </remarks>
internal sealed class WorkerPool : IDisposable
{
    // The threads' counters are this many ints apart, so that they do not share cache lines.
    private const int CounterStride = 32;

    // Some microseconds. On a small grid the last item ends sooner than a call to the system would return.
    private const int SpinsBeforeYielding = 256;

    private static readonly long SpinTicks = Stopwatch.Frequency / 2000;

    private readonly Thread[] helpers;
    private readonly int[] unclaimed, finished;
    private readonly object sleepLock = new();
    private Action<int, int>? work;
    private int items, runs, sleepers;
    private volatile bool isStopping;
    private ExceptionDispatchInfo? failure;

    public WorkerPool(int threads)
    {
        (unclaimed, finished) = (new int[threads * CounterStride], new int[threads * CounterStride]);
        helpers =
        [
            .. Enumerable.Range(1, threads - 1)
                .Select(worker => new Thread(() => Serve(worker)) { IsBackground = true, Name = "Eifg worker" }),
        ];
        Array.ForEach(helpers, helper => helper.Start());
    }

    public int Threads => helpers.Length + 1;

    /// <summary>
    /// Calls <paramref name="action"/> with each item and the number of the thread that has it, and waits.
    /// </summary>
    public void Run(int count, Action<int, int> action)
    {
        // The fences of a handoff would be a good part of a tiny grid's sweep.
        if (Threads == 1)
        {
            for (int item = 0; item < count; item++)
                action(item, 0);
            return;
        }
        (work, items) = (action, count);
        int before = Finished();
        for (int worker = 0; worker < Threads; worker++)
            Volatile.Write(ref unclaimed[worker * CounterStride], FirstItemOf(worker + 1) - FirstItemOf(worker));
        Interlocked.Increment(ref runs);
        if (count > 1 && Volatile.Read(ref sleepers) > 0)
            WakeAll();
        Drain(worker: 0);
        for (int i = 0; i < SpinsBeforeYielding && Finished() - before != count; i++)
            Thread.SpinWait(1);
        for (var spin = default(SpinWait); Finished() - before != count;)
            spin.SpinOnce(sleep1Threshold: -1);
        work = null;
        Interlocked.Exchange(ref failure, null)?.Throw();
    }

    public void Dispose()
    {
        isStopping = true;
        WakeAll();
        Array.ForEach(helpers, helper => helper.Join());
    }

    // A thread takes its own share in order, and then helps with the others'.
    private void Drain(int worker)
    {
        for (int turn = 0; turn < Threads; turn++)
        {
            int owner = (worker + turn) % Threads;
            ref int count = ref unclaimed[owner * CounterStride];
            int done = 0;
            for (int left; (left = Volatile.Read(ref count)) > 0;)
            {
                // Run cannot return until a claimed item is counted, so `work` and `items` cannot change after a claim.
                if (Interlocked.CompareExchange(ref count, left - 1, left) != left)
                    continue;
                Do(FirstItemOf(owner + 1) - left, worker);
                done++;
            }

            // Counting once, not after each item, leaves the counter's cache line with the caller while it waits.
            if (done > 0)
                Interlocked.Add(ref finished[worker * CounterStride], done);
        }
    }

    private void Do(int item, int worker)
    {
        try
        {
            if (failure is null)
                work!(item, worker);
        }
        catch (Exception exception)
        {
            Interlocked.CompareExchange(ref failure, ExceptionDispatchInfo.Capture(exception), null);
        }
    }

    private int FirstItemOf(int worker) => (int)(((long)items * worker + Threads - 1) / Threads);

    private int Finished()
    {
        int total = 0;
        for (int worker = 0; worker < Threads; worker++)
            total += Volatile.Read(ref finished[worker * CounterStride]);
        return total;
    }

    private void Serve(int worker)
    {
        while (!isStopping)
        {
            int served = Volatile.Read(ref runs);
            Drain(worker);
            long spinUntil = Stopwatch.GetTimestamp() + SpinTicks;
            while (Volatile.Read(ref runs) == served && Stopwatch.GetTimestamp() < spinUntil)
                Thread.SpinWait(4);
            if (Volatile.Read(ref runs) == served)
                Sleep(served);
        }
    }

    private void Sleep(int served)
    {
        lock (sleepLock)
        {
            Interlocked.Increment(ref sleepers);
            if (Volatile.Read(ref runs) == served && !isStopping)
                Monitor.Wait(sleepLock);
            Interlocked.Decrement(ref sleepers);
        }
    }

    private void WakeAll()
    {
        lock (sleepLock)
            Monitor.PulseAll(sleepLock);
    }
}
