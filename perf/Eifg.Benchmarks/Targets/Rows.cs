using static Eifg.Benchmarks.Targets.Target;

namespace Eifg.Benchmarks.Targets;

/// <summary>The targets. Unless a row says otherwise, a step is EIFG2 in double at 256³, on every core.</summary>
internal static class Rows
{
    private static readonly OurStep Ours = Cube(256);
    private static readonly CStep C = new(256);

    public static IReadOnlyList<Row> All { get; } =
    [
        Ratio("256", "Speed over C + FFTW, 256³", AtLeast(2.5), C, Ours),
        Ratio("avx2", "The same with our AVX-512 off", AtLeast(1.6), C, Ours with { WithoutAvx512 = true }),
        Ratio("fftw", "The same on our FFTW engine", AtLeast(1.2), C, Ours with { Fft = FftEngine.Fftw }),
        Ratio("single", "Speed of single over double", AtLeast(1.7), Ours, Ours with { Precision = Precision.Single }),
        Ratio(
            "threads",
            "Speed of two threads over one",
            AtLeast(1.8),
            Ours with { Threads = 1 },
            Ours with { Threads = 2 }),
        Ratio("eifg3", "Time of EIFG3 over EIFG2", AtMost(2.3), Ours with { Scheme = Scheme.Eifg3 }, Ours),
        Ratio("walls", "Time with no-flux walls over periodic", AtMost(1.3), Walled(Boundary.NoFlux), Ours),
        Ratio("walls", "The same with fixed walls", AtMost(1.3), Walled(Boundary.Fixed), Ours),
        Ratio("scipy", "Speed over SciPy", null, new SciPyStep(256), Ours),
        Ratio("128", "Speed over C + FFTW, 128³", AtLeast(2), new CStep(128), Cube(128)),
        Ratio("192", "Speed over C + FFTW, 192³", AtLeast(2), new CStep(192), Cube(192)),
        Ratio("512", "Speed over C + FFTW, 512³", AtLeast(2), new CStep(512), Cube(512)),
        Small("1024", "Speed over C + FFTW at its best thread count, 1,024 points", AtLeast(1), new(1024, 1, 1)),
        Small("65536", "The same, 65,536 points", AtLeast(1.5), new(65536, 1, 1)),
        Small("32", "The same, 32³", AtLeast(2), new(32, 32, 32)),
        Spread(
            "cubes",
            "Time over N log N, 64³ to 512³: most over least",
            Cube(64),
            Cube(128),
            Cube(192),
            Ours,
            Cube(512)),
        CostBeside("shapes", "Time over N log N, 2048² over 256³", new OurStep(new Shape(2048, 2048, 1))),
        CostBeside("shapes", "Time over N log N, 1024×8×8 over 256³", new OurStep(new Shape(1024, 8, 8))),
        Plain(
            "opencl",
            "On OpenCL with VkFFT, a step's time outside transforms",
            AtMost(0.25),
            new OpenCLStep(),
            OpenCLStep.OutsideTransforms,
            "0.0%"),
        Plain(
            "opencl",
            "On OpenCL, time of a built-in step over one with VkFFT",
            AtMost(1),
            new OpenCLStep(),
            OpenCLStep.BuiltinOverVkfft,
            "0.00"),
        Plain(
            "copies",
            "On OpenCL, arrays copied to or from the host in `fine-coarsening`",
            AtMost(4),
            new OpenCLCopies(),
            OpenCLCopies.Arrays,
            "0.00"),
        Plain("memory", "Peak memory of `eifg run`, 256³", AtMost(450), new PeakMemory(), PeakMemory.Megabytes, "0 MB"),
        Plain(
            "start",
            "From launch to the end of the first 256³ step",
            AtMost(1.5),
            new FirstStep(),
            FirstStep.Seconds,
            "0.00 s"),
        Plain(
            "inside",
            "Diagnostics and previews in the paper's job",
            AtMost(0.05),
            new JobProfile(),
            JobProfile.OutputShare,
            "0.0%"),
        Plain("inside", "The run's checks of itself", AtMost(0.02), new JobProfile(), JobProfile.CheckShare, "0.0%"),
        Plain(
            "inside",
            "Time of its last steps over its first",
            AtMost(1.05),
            new JobProfile(),
            JobProfile.LateOverEarly,
            "0.00"),
        Plain("job", "The paper's job: 128³, 8192 steps", null, new WholeJob(), WholeJob.Seconds, "0.0 s"),
        // Once the field has settled, the energy of about 0.25 moves by its rounding error.
        Plain("job", "Its largest rise in energy", AtMost(1e-14), new WholeJob(), WholeJob.EnergyRise, "0.0e+0"),
        Plain("job", "Its largest \\|u\\|", AtMost(0.95751), new WholeJob(), WholeJob.Bound, "0.000000"),
    ];

    private static OurStep Cube(int n) => new(new Shape(n, n, n));

    private static OurStep Walled(Boundary boundary) => Ours with { Boundary = boundary };

    private static Row Ratio(string name, string title, Target? target, Trial above, Trial below) =>
        new(name, title, target, [above, below], seconds => seconds[0] / seconds[1]);

    // Threads may only slow a small grid down, so C is tried on 1, 2, 4 and so on, and on every core.
    private static Row Small(string name, string title, Target target, Shape shape)
    {
        IEnumerable<Trial> baselines = Enumerable.Range(1, Environment.ProcessorCount)
            .Where(threads => int.IsPow2(threads) || threads == Environment.ProcessorCount)
            .Select(threads => new SmallCStep(shape, threads));
        return new(name, title, target, [.. baselines, new OurStep(shape)], times => times[..^1].Min() / times[^1]);
    }

    private static Row Plain(string name, string title, Target? target, Trial trial, string figure, string format) =>
        new(name, title, target, [trial], values => values[0]) { Figure = figure, Format = format };

    private static Row Spread(string name, string title, params OurStep[] steps) => new(
        name, title, AtMost(1.5), [.. steps],
        seconds => steps.Zip(seconds, Cost).Max() / steps.Zip(seconds, Cost).Min());

    private static Row CostBeside(string name, string title, OurStep step) =>
        new(name, title, AtMost(1.5), [step, Ours], seconds => Cost(step, seconds[0]) / Cost(Ours, seconds[1]));

    private static double Cost(OurStep step, double seconds) =>
        seconds / (step.Shape.Nodes * Math.Log(step.Shape.Nodes));
}
