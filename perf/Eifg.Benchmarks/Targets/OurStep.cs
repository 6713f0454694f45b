using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using System.Text.Json;
using Eifg.Cpu;
using Eifg.Cpu.Simd;
using Eifg.Runs;

namespace Eifg.Benchmarks.Targets;

internal readonly record struct Shape(int X, int Y, int Z)
{
    public double Nodes => (double)X * Y * Z;
}

/// <summary>Our step, timed like the baselines: the median in a process of its own.</summary>
internal sealed record OurStep(Shape Shape) : Trial
{
    public const string Command = "step";

    private const string HasAvx512 = "avx512";

    public Precision Precision { get; init; }

    public Scheme Scheme { get; init; } = Scheme.Eifg2;

    public FftEngine Fft { get; init; } = FftEngine.Builtin;

    public int Threads { get; init; } = Environment.ProcessorCount;

    public Boundary Boundary { get; init; }

    public bool WithoutAvx512 { get; init; }

    public double Seconds { get; init; } = 1;

    public override string Label =>
        $"ours {Shape.X}×{Shape.Y}×{Shape.Z} {Precision} {Scheme} {Fft} {Boundary} " +
        $"threads={Threads}{(WithoutAvx512 ? " without AVX-512" : "")}";

    /// <summary>The child process's part.</summary>
    public static void Serve(string json)
    {
        const int FewestBatches = 3;
        OurStep step = JsonSerializer.Deserialize<OurStep>(json)!;
        Problem problem = StandardJob.Endless([step.Shape.X, step.Shape.Y, step.Shape.Z], step.Precision, step.Scheme);
        problem = problem with { Domain = problem.Domain with { Boundary = [step.Boundary] } };
        using var simulation = new Simulation(problem, new CpuBackend(step.Fft, step.Threads));
        int batch = Timed.WarmUp(simulation, step.Seconds / 2);
        List<double> seconds = [];
        for (var clock = Stopwatch.StartNew(); seconds.Count < FewestBatches
            || clock.Elapsed.TotalSeconds < step.Seconds;)
        {
            seconds.Add(Timed.Steps(simulation, batch));
        }

        Console.WriteLine(
            $"{Step}={seconds.Median()} vector_bits={8 * Lanes.WidestBytes} " +
            $"{HasAvx512}={(Avx512F.IsSupported ? 1 : 0)}");
    }

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        OurStep asked = rig.IsSmoke
            ? this with { Shape = new(rig.Points(Shape.X), rig.Points(Shape.Y), rig.Points(Shape.Z)), Seconds = 0 }
            : this;
        ProcessStartInfo start =
            Child.Start(Child.Dotnet, typeof(OurStep).Assembly.Location, Command, JsonSerializer.Serialize(asked));
        if (WithoutAvx512)
            start.Environment["DOTNET_EnableAVX512"] = "0";
        Dictionary<string, double> figures = Child.Figures(start);
        // The runtime has renamed this switch before, and ignores one that it does not know.
        return WithoutAvx512 && figures[HasAvx512] != 0
            ? throw new TrialException("The runtime did not switch AVX-512 off.")
            : figures;
    }
}
