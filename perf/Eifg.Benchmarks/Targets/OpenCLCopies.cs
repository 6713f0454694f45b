using Eifg.Cli.Options;
using Eifg.Gpu.Devices;
using Eifg.IO;
using Eifg.Runs;

namespace Eifg.Benchmarks.Targets;

/// <summary>
/// All of the example fine-coarsening on the first OpenCL device, with its report but no final state or checkpoint. It
/// counts the bytes between the host and the device, in units of one array.
/// </summary>
internal sealed record OpenCLCopies : Trial
{
    public const string Arrays = "arrays";

    public override string Label => "fine-coarsening on OpenCL";

    public override int MostRounds => 1;

    public override IReadOnlyDictionary<string, double> Run(Rig rig)
    {
        int n = rig.Points(256);
        var job = Case.Parse(
            "fine-coarsening", Examples.TextOf(Examples.Find("fine-coarsening")!),
            [
                $"domain.points={n},{n},{n}", $"time.end={(rig.IsSmoke ? 0.01 : 20)}", "output.final=false",
                "output.checkpoint_minutes=0",
            ]);
        try
        {
            long Copied() => DeviceSession.With(DeviceApi.OpenCL.Find().Numbered(0), session => session.CopiedBytes);
            long before = Copied();
            Runs.Run.Start(
                job, rig.PathOf("copies"), new RunOptions { Backend = BackendKind.OpenCL, Fft = FftEngine.Builtin });
            return new Dictionary<string, double> { [Arrays] = (Copied() - before) / (8.0 * n * n * n) };
        }
        catch (EifgException failure)
        {
            throw new TrialException(failure.Message);
        }
    }
}
