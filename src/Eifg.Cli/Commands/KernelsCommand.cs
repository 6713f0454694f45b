using System.CommandLine;
using Eifg.Backends;
using Eifg.Cli.Display;
using Eifg.Cli.Options;
using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Transforms;
using Eifg.IO;
using Eifg.Outputs.Folders;
using Eifg.Runs;
using Eifg.Text;

namespace Eifg.Cli.Commands;

/// <summary>eifg kernels CASE</summary>
internal static class KernelsCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Option<string>("--out")
        {
            Description = "The folder to write, which must be new or empty; by default eifg-kernels",
            HelpName = "DIR",
        };
        var command =
            new Command("kernels", "Write a case's PTX and OpenCL C to a folder; it needs no device") { folder };
        var caseOptions = new CaseOptions(command);
        var devices = new DeviceOptions(command);
        command.SetAction(parsed =>
        {
            Case @case = caseOptions.Read(parsed);
            var request = DeviceRequest.Of(devices.Read(parsed));
            string root = parsed.ReadFolder(folder) ?? "eifg-kernels";
            if (root.Length == 0)
                throw new InputException(folder.Name, "Give the name of a folder.");
            if (File.Exists(root) || DiskErrors.Guard(
                root, "run it again", () => Directory.Exists(root) && Directory.EnumerateFileSystemEntries(root).Any()))
            {
                throw new InputException(folder.Name, $"'{root}' is taken. Name a new or empty folder.");
            }
            Plan plan = @case.WithPlaces(() => new SimulationPlan(@case.Model)).Plan;
            foreach ((string name, DeviceLimits limits, TransformEngine engine) in Targets(request, plan.Precision))
            {
                string path = Path.Combine(root, name);
                List<(string File, string Text)> kernels = KernelSources.Of(plan, limits, engine);
                DiskErrors.Guard(path, "run it again", () =>
                {
                    Directory.CreateDirectory(path);
                    kernels.ForEach(kernel => File.WriteAllText(Path.Combine(path, kernel.File), kernel.Text));
                    return path;
                });
                terminal.Line($"Wrote {Phrases.Count(kernels.Count, "kernel")} to {path}");
            }
            return ExitCode.Done;
        });
        return command;
    }

    private static List<(string Folder, DeviceLimits Limits, TransformEngine Engine)> Targets(
        DeviceRequest request, Precision precision)
    {
        if (request.Backend == BackendKind.Cpu)
            throw new InputException(
                "--backend", "The CPU has no kernels to write. Use cuda or opencl, or leave it out.");
        if (request is { Device: not null, Backend: BackendKind.Auto })
            throw new InputException("--device", "Name the device's --backend too.");
        FftEngine fft = request.Fft == FftEngine.Auto ? FftEngine.Builtin : request.Fft;
        List<(string, DeviceLimits, TransformEngine)> targets = [];
        foreach (DeviceApi api in DeviceApi.All.Where(api => request.Backend == BackendKind.Auto
            ? fft != FftEngine.Cufft || api == DeviceApi.Cuda
            : Words.Of(request.Backend) == api.Name))
        {
            TransformEngine.RequireFit(api, fft);
            TransformEngine engine = TransformEngine.For(api).First(each => each.Kind == fft);
            DeviceLimits usual = api == DeviceApi.Cuda ? KernelSources.Cuda : KernelSources.OpenCL;
            targets.Add((api.Name, request.Device is int number ? api.Find().Numbered(number).Limits : usual, engine));
            if (api == DeviceApi.OpenCL && precision == Precision.Single && request.Device is null)
                targets.Add(("opencl-no-double", usual with { HasDouble = false }, engine));
        }
        return targets;
    }
}
