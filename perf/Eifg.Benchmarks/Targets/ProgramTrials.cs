using System.Globalization;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;
using Eifg.Runs;

namespace Eifg.Benchmarks.Targets;

/// <summary>
/// The most memory that `eifg run` holds, with diagnostics, checkpoint, final field and report, by GNU time.
/// </summary>
internal sealed record PeakMemory : Trial
{
    public const string Megabytes = "peak_mb";

    public override string Label => "peak memory";

    public override int MostRounds => 3;

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        // Enough steps for as many diagnostics rows and previews as a long run has.
        string file = rig.PathOf("kibibytes");
        Child.Output(
            Child.Start(["time", "--format=%M", $"--output={file}", .. rig.EifgRun(rig.Job(256, steps: 100))]));
        return new Dictionary<string, double>
        {
            [Megabytes] = double.Parse(File.ReadAllText(file), CultureInfo.InvariantCulture) * 1024 / 1e6,
        };
    }
}

/// <summary>The time until `eifg run` prints its first step. That includes the first diagnostics and preview.</summary>
internal sealed record FirstStep : Trial
{
    public const string Seconds = "first_step_s";

    public override string Label => "first step";

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        // In a run of two steps, the first gets a row of diagnostics, and so a line of progress.
        string[] settings = [.. rig.Job(256, steps: 2), "output.final=false", "output.checkpoint_minutes=0"];
        (string? line, double seconds) =
            Child.Output(Child.Start(rig.EifgRun(settings)))
                .Find(line => line.Text.Contains(" step 1 ", StringComparison.Ordinal));
        return line is null
            ? throw new TrialException("eifg printed no line for its first step.")
            : new Dictionary<string, double> { [Seconds] = seconds };
    }
}

/// <summary>
/// The paper's job from launch to exit, and what its diagnostics say of the energy law and the bound.
/// </summary>
internal sealed record WholeJob : Trial
{
    public const string Seconds = "wall_s", EnergyRise = "energy_rise", Bound = "max_abs_u";

    public override string Label => "the paper's job";

    public override int MostRounds => 1;

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        string[] command = rig.EifgRun(rig.Job(128, steps: 8192));
        double seconds = Timed.Seconds(() => Child.Output(Child.Start(command)));
        using var folder = RunFolder.OpenToRead(rig.RunFolder);
        CsvTable table = folder.ReadDiagnostics();
        double[] energy = table.Column("energy")!;
        return new Dictionary<string, double>
        {
            [Seconds] = seconds,
            [EnergyRise] = Math.Max(0, energy.Zip(energy.Skip(1), (before, after) => after - before).Max()),
            [Bound] = table.Column("u_min")!.Concat(table.Column("u_max")!).Max(Math.Abs),
        };
    }
}
