using System.Diagnostics;
using System.Globalization;
using Eifg.Backends;
using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Runs;

namespace Eifg.Benchmarks.Targets;

/// <summary>
/// A 256³ step on the first OpenCL device with each engine, and VkFFT's transforms alone, interleaved in a process of
/// its own. On PoCL the clock is the processor time of that process, which other programs disturb less.
/// </summary>
internal sealed record OpenCLStep : Trial
{
    public const string Command = "opencl-step";
    public const string OutsideTransforms = "outside_transforms";
    public const string BuiltinOverVkfft = "builtin_over_vkfft";

    private const int Repeats = 5, Stages = 2;

    public override string Label => "ours on OpenCL";

    /// <summary>The child process's part.</summary>
    public static void Serve(int points)
    {
        var solver = new SimulationPlan(Model.Compile(StandardJob.Endless([points, points, points])));
        Pass[] passes = [.. Enum.GetValues<Space>()
            .Select(space => new Pass { Space = space, Receives = [0], Kernels = [], Sends = [0] })];
        Plan bare = solver.Plan with
        {
            Arrays = [new PlannedArray(ArrayKind.Work, 1)],
            Tables = [],
            Passes = passes,
            StepPasses = [],
        };
        using var simulation = new Simulation(solver, GpuBackend.OpenCL(fft: FftEngine.Vkfft));
        using Workspace vkfft = GpuBackend.OpenCL(fft: FftEngine.Vkfft).Open(bare, null);
        using var builtin = new Simulation(solver, GpuBackend.OpenCL(fft: FftEngine.Builtin));
        void Transforms(Workspace workspace)
        {
            for (int pass = 0; pass < Stages * passes.Length; pass++)
                workspace.Run(passes[pass % passes.Length], default);

            // With no kernel run, only a copy makes the host wait.
            workspace.ReadModes(0, 0, 0, new double[2]);
        }

        Action[] jobs = [() => Timed.Steps(simulation, 1), () => Transforms(vkfft), () => Timed.Steps(builtin, 1)];
        double[][] rounds = [.. Enumerable.Range(0, 1 + Repeats).Select(_ => jobs.Select(Seconds).ToArray())];
        double Median(int job) => rounds[1..].Select(round => round[job]).ToList().Median();
        Console.WriteLine(
            $"{Step}={Median(0)} {OutsideTransforms}={1 - Median(1) / Median(0)} " +
            $"{BuiltinOverVkfft}={Median(2) / Median(0)}");
    }

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        string shims = rig.PathOf("shims");
        if (!Directory.Exists(shims))
        {
            Child.Output(
                Child.Start("sh", Path.Combine(AppContext.BaseDirectory, "vkfft", "build.sh"), "opencl", shims));
        }

        ProcessStartInfo start = Child.Start(
            Child.Dotnet, typeof(OpenCLStep).Assembly.Location, Command,
            rig.Points(256).ToString(CultureInfo.InvariantCulture));
        start.Environment["EIFG_VKFFT_DIR"] = shims;
        return Child.Figures(start);
    }

    private static double Seconds(Action job)
    {
        TimeSpan before = Environment.CpuUsage.TotalTime;
        double elapsed = Timed.Seconds(job);
        return DeviceApi.OpenCL.Find().Numbered(0).IsGpu
            ? elapsed
            : (Environment.CpuUsage.TotalTime - before).TotalSeconds / Environment.ProcessorCount;
    }
}
