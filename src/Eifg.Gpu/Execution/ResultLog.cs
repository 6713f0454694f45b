using System.Numerics;
using Eifg.Backends;
using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;

namespace Eifg.Gpu.Execution;

/// <summary>
/// What the passes since the last fetch have to tell the host: their reductions, and flags that they set when a value
/// is not finite. Reductions fill one buffer from its middle downwards, and rows of flags fill it upwards, so that one
/// copy and one wait fetch them all.
/// </summary>
internal sealed class ResultLog<TTotal>
    where TTotal : unmanaged, INumber<TTotal>
{
    /// <summary>
    /// Reading the log waits for the device, so this also bounds how far the host can run ahead of it.
    /// </summary>
    public const int PassesBetweenFetches = 64;

    private readonly IDevice device;
    private readonly Entry[] entries = new Entry[2 * PassesBetweenFetches];
    private readonly TTotal[] copy;
    private readonly int middle, width;
    private int count, results;
    private Fault? earliest;

    public ResultLog(IDevice device, Plan plan)
    {
        this.device = device;
        middle = plan.Passes.Sum(pass => pass.ResultCount);
        width = plan.Passes.Select(pass => PassProgram.ErrorCodes(pass).Length).Append(1).Max();
        copy = new TTotal[middle + entries.Length * width];
        Buffer = device.Allocate<TTotal>(copy.Length);
    }

    public DeviceArray<TTotal> Buffer { get; }

    public bool IsDue => count >= PassesBetweenFetches || earliest is not null;

    public bool HasResults => results > 0;

    /// <summary>
    /// Reserves places for a pass. It waits for the device only if the log is full, which happens when it is left
    /// unread long after it was due.
    /// </summary>
    /// <param name="tag">Identifies the run of the pass.</param>
    /// <param name="errorCodes">The code of each of its flags.</param>
    /// <param name="rows">For each result, its row on the device, and -1 if that holds it negated or else 1.</param>
    /// <param name="target">Where the results go.</param>
    public (int FirstFlag, DeviceArray<TTotal> Results) Begin(
        long tag, int[] errorCodes, (int Row, int Sign)[] rows, Memory<double> target)
    {
        if (count == entries.Length || results + rows.Length > middle)
            Fetch();
        results += rows.Length;
        entries[count] = new Entry(tag, errorCodes, middle - results, rows, target);
        return (middle + width * count++, Buffer.Part(middle - results, rows.Length));
    }

    /// <summary>
    /// Hands out the results, and reads and clears the flags. It waits for any pass that is under way.
    /// </summary>
    public void Fetch()
    {
        if (count == 0)
            return;
        device.Read(Buffer, middle - results, copy.AsSpan(middle - results, results + width * count));
        foreach (Entry entry in entries.AsSpan(0, count))
        {
            for (int i = 0; i < entry.Rows.Length; i++)
                entry.Target.Span[i] =
                    entry.Rows[i].Sign * double.CreateTruncating(copy[entry.First + entry.Rows[i].Row]);
        }
        int raised = copy.AsSpan(middle, width * count).IndexOfAnyExcept(TTotal.Zero);
        (count, results) = (0, 0);
        if (raised < 0)
            return;
        earliest ??= new Fault(entries[raised / width].Tag, entries[raised / width].ErrorCodes[raised % width]);
        device.Clear(Buffer);
    }

    /// <summary>Returns the earliest fault that has been fetched, and forgets it.</summary>
    public Fault? TakeFault()
    {
        (Fault? fault, earliest) = (earliest, null);
        return fault;
    }

    private readonly record struct Entry(
        long Tag, int[] ErrorCodes, int First, (int Row, int Sign)[] Rows, Memory<double> Target);
}
