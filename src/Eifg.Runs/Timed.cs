using System.Diagnostics;

namespace Eifg.Runs;

internal static class Timed
{
    public static double Seconds(Action work)
    {
        long start = Stopwatch.GetTimestamp();
        work();
        return Stopwatch.GetElapsedTime(start).TotalSeconds;
    }

    /// <summary>The mean time of some steps. A device only queues them, so the batch ends in a wait.</summary>
    public static double Steps(Simulation simulation, int count) => Seconds(() =>
    {
        for (int step = 0; step < count; step++)
            simulation.Step();
        simulation.Synchronize();
    }) / count;

    /// <summary>
    /// Steps until the kernels are compiled and tuned. Returns how many steps make a batch worth timing.
    /// </summary>
    public static int WarmUp(Simulation simulation, double seconds)
    {
        const double ShortestBatch = 0.02;
        Steps(simulation, 1);
        int batch = 1;
        var clock = Stopwatch.StartNew();
        do
        {
            batch = (int)Math.Clamp(Math.Ceiling(ShortestBatch / Steps(simulation, batch)), 1, 4 * batch);
        }
        while (clock.Elapsed.TotalSeconds < seconds);
        return batch;
    }
}
