using System.CommandLine;
using Eifg.Runs;

namespace Eifg.Cli.Options;

/// <summary>--backend, --device, --fft and --threads.</summary>
internal sealed class DeviceOptions
{
    private const int MaxThreads = 1024;

    private readonly Option<string> backend =
        OptionValues.Choice<BackendKind>("--backend", "Where to run; auto takes the fastest device in a short trial");
    private readonly Option<string> device =
        new("--device") { Description = "The device's number in `eifg devices`", HelpName = "N" };
    private readonly Option<string> fft =
        OptionValues.Choice<FftEngine>("--fft", "The transform engine; auto takes the fastest that is present");
    private readonly Option<string> threads =
        new("--threads") { Description = "CPU threads; by default one for each core", HelpName = "N" };

    public DeviceOptions(Command command)
    {
        foreach (Option option in (Option[])[backend, device, fft, threads])
            command.Add(option);
    }

    public RunOptions Read(ParseResult parsed) => new()
    {
        Backend = parsed.ReadChoice<BackendKind>(backend),
        Device = parsed.ReadWhole(device, 0, int.MaxValue),
        Fft = parsed.ReadChoice<FftEngine>(fft),
        Threads = parsed.ReadWhole(threads, 1, MaxThreads),
    };
}
