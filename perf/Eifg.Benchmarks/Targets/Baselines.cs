namespace Eifg.Benchmarks.Targets;

/// <summary>The same step in C with threaded FFTW, compiled for this processor.</summary>
internal sealed record CStep(int Points) : Trial
{
    public override string Label => $"C + FFTW {Points}³";

    // Planning 512³ takes half a minute.
    public override int MostRounds => Points > 256 ? 3 : base.MostRounds;

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        int steps = Math.Max(3, (int)(7 * Math.Pow(256.0 / Points, 3)));
        return CProgram.Run(rig, "fftw_baseline", Environment.ProcessorCount, rig.Points(Points), steps);
    }
}

/// <summary>The same on a grid of any shape, whose steps are so short that they are timed in batches.</summary>
internal sealed record SmallCStep(Shape Shape, int Threads) : Trial
{
    private const int NodesInABatch = 1 << 21;

    public override string Label => $"C + FFTW {Shape.X}×{Shape.Y}×{Shape.Z} threads={Threads}";

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        int steps = rig.IsSmoke ? 1 : (int)Math.Ceiling(NodesInABatch / Shape.Nodes);
        int[] points = [Shape.X, Shape.Y, Shape.Z];
        return CProgram.Run(rig, "fftw_any_shape", Threads, [steps, .. points.Where(n => n > 1).Select(rig.Points)]);
    }
}

/// <summary>The same step in NumPy and SciPy.</summary>
internal sealed record SciPyStep(int Points) : Trial
{
    // The system's own Python is the one that sees the distribution's SciPy.
    private static readonly string Python =
        Environment.GetEnvironmentVariable("PYTHON")
            ?? (File.Exists("/usr/bin/python3") ? "/usr/bin/python3" : "python3");

    public override string Label => $"SciPy {Points}³";

    public override int MostRounds => 3;

    public override IReadOnlyDictionary<string, double> Run(Rig rig) =>
        Child.Figures(Child.Start(Python, Rig.Baseline("scipy_baseline.py"), $"{rig.Points(Points)}", "3"));
}
