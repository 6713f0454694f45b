using Eifg.Runs;

namespace Eifg.Benchmarks.Targets;

/// <summary>What trials share: a temporary folder, the program under test, and the size of the jobs.</summary>
/// <param name="installed">The eifg to run; the one that was built with this project if null.</param>
/// <param name="isSmoke">Shrinks every job to a moment.</param>
internal sealed class Rig(string? installed, bool isSmoke) : IDisposable
{
    private const int SmokePoints = 16, SmokeSteps = 256;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("eifg-targets-");

    public bool IsSmoke => isSmoke;

    public string RunFolder => PathOf("run");

    public static string Baseline(string file) => Path.Combine(AppContext.BaseDirectory, "baselines", file);

    public string PathOf(string name) => Path.Combine(folder.FullName, name);

    public int Points(int points) => isSmoke ? Math.Min(points, SmokePoints) : points;

    /// <summary>The settings that make the standard job one of this size.</summary>
    public string[] Job(int points, int steps)
    {
        (int n, steps) = (Points(points), isSmoke ? Math.Min(steps, SmokeSteps) : steps);
        return [$"domain.points={n},{n},{n}", $"time.steps={steps}", $"time.end={steps * StandardJob.StepSize}"];
    }

    /// <summary>
    /// The command that runs the standard job as a user would, into an empty <see cref="RunFolder"/>.
    /// </summary>
    public string[] EifgRun(params string[] settings)
    {
        if (Directory.Exists(RunFolder))
            Directory.Delete(RunFolder, recursive: true);
        File.WriteAllText(PathOf("job.toml"), StandardJob.Text);
        string[] eifg = installed is null ? [Child.Dotnet, typeof(Cli.Program).Assembly.Location] : [installed];
        return [.. eifg, "run", PathOf("job.toml"), "--backend", "cpu", "--out", RunFolder, "--set", .. settings];
    }

    public void Dispose() => folder.Delete(recursive: true);
}
