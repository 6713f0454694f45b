using System.Diagnostics;
using Eifg.Backends;
using Eifg.Problems;
using Eifg.Runs;
using Eifg.Text;

namespace Eifg.Cli.Bench;

/// <summary>The grid, and about how long each measurement takes.</summary>
internal sealed record BenchSettings(int Points, double Seconds)
{
    public const int FewestPoints = 8, MostPoints = 4096;
}

/// <summary>Times the standard job's step on a device, alternating with a yardstick.</summary>
internal sealed class StepBench(BenchDevice device, Precision precision, BenchSettings settings)
{
    public const int Rounds = 9;

    private readonly SimulationPlan plan = Plan(settings.Points, precision);

    public Subject Subject { get; } =
        new(
            device.Backend.Name,
            device.Number,
            device.Backend.Device,
            device.Backend.Threads,
            Words.Of(precision),
            settings.Points);

    public void RequireRoom()
    {
        MemoryPlan memory = device.Backend.PlanMemory(plan.Plan);
        long needed = memory.NeededBytes + IYardstick.MostBytes;
        if (needed > memory.AvailableBytes)
        {
            throw new ResourceException(
                $"Timing {Subject} needs {MemoryPlan.Describe(needed)}, and {memory.Place} has " +
                $"{MemoryPlan.Describe(memory.AvailableBytes)} free. Try fewer --points.");
        }
    }

    public Measurement Measure()
    {
        using IYardstick yardstick = device.OpenYardstick();
        Round[] rounds = [.. Enumerable.Range(0, Rounds).Select(_ => TimeRound(yardstick, settings.Seconds / Rounds))];
        return new Measurement
        {
            Subject = Subject,
            Fft = rounds[0].Fft,
            SecondsPerStep = rounds.Select(round => round.Seconds).Median(),
            BytesPerSecond = rounds.Select(round => round.Bandwidth).Median(),
            RelativeTimes = [.. rounds.Select(round => round.Relative)],
        };
    }

    private static SimulationPlan Plan(int points, Precision precision)
    {
        try
        {
            return new SimulationPlan(Model.Compile(StandardJob.Endless([points, points, points], precision)));
        }
        catch (ResourceException error)
        {
            throw new ResourceException($"This machine cannot hold {points}³ nodes. Try fewer --points.", error);
        }
    }

    // Each round makes a new simulation, so that the rounds also sample the noise from where its memory and threads
    // happen to be placed.
    private Round TimeRound(IYardstick yardstick, double seconds)
    {
        using var simulation = new Simulation(plan, device.Backend);
        int batch = Timed.WarmUp(simulation, seconds / 10);
        List<(double Step, double Yardstick)> pairs = [];
        for (var clock = Stopwatch.StartNew(); pairs.Count == 0 || clock.Elapsed.TotalSeconds < seconds;)
            pairs.Add((Timed.Steps(simulation, batch), yardstick.Seconds()));
        return new Round(
            simulation.Fft,
            pairs.Select(pair => pair.Step).Median(),
            pairs.Select(pair => pair.Step / pair.Yardstick).Median(),
            yardstick.Bandwidth());
    }

    private sealed record Round(string Fft, double Seconds, double Relative, double Bandwidth);
}
