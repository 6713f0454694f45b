using System.CommandLine;
using System.Reflection;
using System.Runtime.InteropServices;
using Eifg.Backends;
using Eifg.Cli.Display;
using Eifg.Cli.Options;
using Eifg.Cpu;
using Eifg.Gpu;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Transforms;
using Eifg.Runs;
using Eifg.Text;

namespace Eifg.Cli.Commands;

/// <summary>eifg devices [--test]</summary>
internal static class DevicesCommand
{
    public static Command Create(Terminal terminal)
    {
        var test = new Option<bool>("--test")
        {
            Description = "Run a small job on each device and engine, and compare it with the CPU",
        };
        var command =
            new Command("devices", "List the devices and transform engines, and why any is passed over") { test };
        var options = new DeviceOptions(command);
        command.SetAction(parsed =>
        {
            var request = DeviceRequest.Of(options.Read(parsed));
            var cpu = new CpuBackend(threads: request.Threads);
            if (parsed.GetValue(test))
                Array.ForEach(Platform(), terminal.Line);
            terminal.Line("cpu");
            terminal.Line(
                $"  0  {cpu.Device}, {cpu.Threads} threads, {MemoryPlan.Describe(HostMemory.AvailableBytes)} free");
            DeviceApi[] apis = [.. DeviceApi.All.Where(api => request.Backend == BackendKind.Auto
                || Words.Of(request.Backend) == api.Name)];
            foreach (DeviceApi api in apis)
                List(terminal, api.Find(), isDetailed: parsed.GetValue(test));
            if (parsed.GetValue(test))
                Test(terminal, apis, request, cpu);
            return ExitCode.Done;
        });
        return command;
    }

    private static string[] Platform() =>
    [
        "eifg " + typeof(DevicesCommand).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()
            ?.InformationalVersion,
        $"  {RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture}, " +
        RuntimeInformation.FrameworkDescription,
    ];

    private static void List(Terminal terminal, DeviceList found, bool isDetailed)
    {
        terminal.Line(found.Api.Name);
        if (found.Problem is not null)
        {
            terminal.Line($"  none: {found.Problem}");
            return;
        }
        foreach (GpuDevice device in found.Devices)
        {
            terminal.Line($"  {device.Number}  {device.Name}, {MemoryPlan.Describe(device.MemoryBytes)}");
            if (isDetailed)
                terminal.Line($"     {device.Driver}\n     {device.Limits.Describe()}");
            if (device.Obstacle is not null)
                terminal.Line($"     cannot be used: {device.Obstacle}");
            if (!device.HasDouble)
                terminal.Line("     has no double precision: only for solver.precision = \"single\"");
            if (!device.IsGpu)
                terminal.Line($"     not a GPU, so auto passes it over; --backend {found.Api.Name} takes it");
            foreach (TransformEngine engine in TransformEngine.For(found.Api))
            {
                if (engine.ObstacleOn(device) is string obstacle)
                    terminal.Line($"     cannot use {engine.Name}: {obstacle}");
            }
        }
        foreach (TransformEngine engine in TransformEngine.For(found.Api))
            terminal.Line($"  fft {engine.Name,-7}  {engine.Absence ?? "present" + (isDetailed ? engine.Origin : "")}");
    }

    private static void Test(Terminal terminal, DeviceApi[] apis, DeviceRequest request, CpuBackend cpu)
    {
        var trials = (
            from api in apis
            from device in api.Find().Devices
            where device.Obstacle is null && device.Number == (request.Device ?? device.Number)
            from engine in TransformEngine.For(api)
            where (engine.Absence ?? engine.ObstacleOn(device)) is null
            where request.Fft == FftEngine.Auto || request.Fft == engine.Kind
            from precision in Enum.GetValues<Precision>()
            where precision == Precision.Single || device.HasDouble
            select (Device: device, Engine: engine, Precision: precision)).ToList();
        if (trials.Count == 0)
            throw new ResourceException("There is no such device or engine to test; the list above says why.");

        terminal.Line("\nThe largest difference from the CPU, after a short 3D run:");
        var trial = new DeviceTrial(cpu);
        int failures = 0;
        foreach ((GpuDevice device, TransformEngine engine, Precision precision) in trials)
        {
            (bool passed, string finding) = trial.Run(new GpuBackend(device, engine.Kind), precision);
            terminal.Line(
                $"  {device.Api.Name,-6} {device.Number}  {engine.Name,-7}  {Words.Of(precision)}  " +
                $"{(passed ? "ok" : "FAILED")}  {finding}");
            failures += passed ? 0 : 1;
        }
        if (failures > 0)
        {
            throw new ResourceException(
                $"{failures} of {trials.Count} tests failed. Do not use those devices or engines. " +
                "For a bug report, send all of this output, and what `eifg kernels` writes for your case.");
        }
    }
}
