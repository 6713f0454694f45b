using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using Eifg.Testing;
using static Eifg.Gpu.Tests.EifgProgram;

namespace Eifg.Gpu.Tests;

/// <summary>Choosing, listing and testing devices from the command line.</summary>
internal sealed class CommandTests : IDisposable
{
    private static readonly string[] SmallJob =
        ["run", "grain-coarsening", "--set", "domain.points=[16,16,16]", "--set", "time.steps=4", "--set",
            "time.end=0.1"];

    private readonly ScratchFolder scratch = new();

    public void Dispose() => scratch.Dispose();

    [SetUp]
    public void RequireTheEmulator() => EmulatedCuda.Require();

    [Test]
    public void AutoTimesTheDevicesOnceAndSaysWhatItFound()
    {
        // The job is long, but stops in its first step, where N is not finite. An emulated card is the slower by far.
        string[] job =
        [
            "run", "grain-coarsening", "--set", "domain.points=[128,128]", "--set", "domain.upper=[1,1]", "--set",
            "time.steps=1000000", "--set", "time.end=1e9", "--fft", "builtin", "--out", scratch.PathOf("auto"),
            "--overwrite",
        ];
        (string, string)[] oneCard =
        [
            ("LD_LIBRARY_PATH", NativeBuilds.DriverFolder), ("EMULATED_CUDA_CARDS", "1"), NoOpenCL,
            ("EIFG_CACHE", scratch.PathOf("cache")),
        ];

        ToolResult first = Start(job, oneCard), second = Start([.. job, "--dry-run"], oneCard);

        string[] rows = [@"\d ms  cpu, \d+ thread", @"\d ms  cuda device 0 \(Emulated card\), builtin"];
        Assert.That(
            first.Output, Does.StartWith("Timing this machine").And.Match(rows[0]).And.Match(rows[1]), first.Errors);
        Assert.That(second.Output, Does.Contain("as remembered in").And.Match(rows[0]).And.Not.Contain("Timing"));
    }

    [Test]
    public void AResumedRunKeepsTheDeviceAndTheEngineThatAutoChose()
    {
        string folder = scratch.PathOf("kept");
        string[] job =
        [
            "run", "grain-coarsening", "--set", "domain.points=[16,16,16]", "--set", "time.steps=2", "--set",
            "time.end=0.01",
            "--fft", "cufft", "--out", folder,
        ];
        EmulatedCuda.Fail(DriverCall.Launch, 1);

        ToolResult run = InProcess(job), resumed = InProcess("resume", folder, "--end", "0.02");

        Assert.That(run.Errors, Does.Match(@"device 0 .*cufft is passed over for cuda device 1 .*CUFFT_EXEC_FAILED"));
        Assert.That(
            resumed.Output, Does.Contain("Emulated small card (as before)").And.Match("fft +cufft"), resumed.Errors);
        JsonNode summary = JsonNode.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")))!;
        Assert.That($"{summary["status"]} {summary["backend"]} {summary["fft"]}", Is.EqualTo("finished cuda cufft"));
    }

    [Test]
    public void TheKernelsThatAreWrittenAreThoseThatADriverGets()
    {
        string[] job =
        [
            "grain-coarsening", "--set", "domain.points=[6,10,32]", "--set", "time.steps=1", "--set", "time.end=0.01",
            "--backend", "cuda",
        ];
        GpuBackend fresh = TestDevice.With("cuda", limits => limits with { Processors = 63 });
        string modules = Path.Combine(NativeBuilds.Toolkit, "modules"), folder = scratch.PathOf("kernels");
        string[] earlier = Directory.GetFiles(modules, "*.c");
        new Simulation(IO.Case.Load(Repository.PathOf("examples/grain-coarsening.toml"), [job[2]]).Problem, fresh)
            .Dispose();

        ToolResult written = Start(["kernels", .. job, "--out", folder], [("CUDA_VISIBLE_DEVICES", ""), NoOpenCL]);
        ToolResult again = InProcess(["kernels", .. job, "--out", folder]);

        // The names of labels and parameters differ from one compilation to the next.
        static string Instructions(string file) =>
            string.Concat(
                File.ReadLines(file).Where(line => Regex.IsMatch(line, @"^\t[a-z]")).Select(
                    line => line.Split('\t')[1]));
        string[] files = Directory.GetFiles(Path.Combine(folder, "cuda"));
        Assert.That(written.Output, Does.StartWith($"Wrote {files.Length} kernels"), written.Errors);
        Assert.That(
            files.Select(Instructions),
            Is.EquivalentTo(
                Directory.GetFiles(modules, "*.c").Except(earlier).Select(path => Instructions(path[..^2]))));
        Assert.That(
            (again.ExitCode, again.Errors.Contains("is taken", StringComparison.Ordinal)), Is.EqualTo((2, true)));
    }

    [Test]
    public void AnOpenCLCompilersLogReachesTheUser()
    {
        TestDevice.Open("opencl");

        ToolResult run = Start(
            ["devices", "--test", "--backend", "opencl", "--fft", "builtin"],
            [("POCL_EXTRA_BUILD_FLAGS", "-Dget_local_id=no_such_function")]);

        Assert.That(run.Output, Does.Match(@"^eifg \d[\s\S]*OpenCL \d[\s\S]*shared bytes[\s\S]*ILGPU 1"));
        Assert.That(run.Output, Does.Match(@"could not compile the kernel real-fft[\s\S]*no_such_function"));
        Assert.That(run.ExitCode, Is.EqualTo(4));
    }

    [Test]
    public void ARunMovesBetweenTheCpuAndAGpu()
    {
        string[] job = [.. SmallJob, "--backend", "cpu", "--out"];
        string moved = scratch.PathOf("moved"), stayed = scratch.PathOf("stayed");
        ToolResult[] runs =
        [
            InProcess([.. job, moved]),
            InProcess("resume", moved, "--end", "0.2", "--backend", "cuda", "--fft", "cufft"),
            InProcess("resume", moved, "--end", "0.3", "--backend", "cpu", "--fft", "builtin"),
            InProcess([.. job, stayed]),
            InProcess("resume", stayed, "--end", "0.3"),
        ];

        Assert.That(runs.Select(run => run.Errors), Is.All.Empty);
        Assert.That(runs[1].Output, Does.Contain("Emulated card"));
        static double[] Final(string folder) =>
            IO.Arrays.NpyReader.Read(Path.Combine(folder, "final", "u.npy"), [16, 16, 16]);
        Assert.That(Final(moved), Is.EqualTo(Final(stayed)).Within(1e-11));
    }

    [TestCase("--backend cuda --device 1", 4, @"work arrays[\s\S]*error: The job needs .* small card\) has 32 MB free")]
    [TestCase("--backend cuda --fft cufft", 0, @"Needs .* of cuda device 0[\s\S]*transform scratch \(cufft\)")]
    [TestCase("--device 1", 4, "--device 1 cannot be met: the job needs .* has 32 MB free")]
    [TestCase("--backend cuda --device 9", 4, "no cuda device 9")]
    [TestCase("--backend opencl --fft cufft", 2, "cufft transforms do not run on opencl")]
    [TestCase("--backend cpu --fft vkfft", 2, "does not run on the CPU")]
    [TestCase("--backend cuda --set domain.boundary=fixed", 0, "not used The cufft transforms are periodic")]
    public void ADryRunShowsThePlanOrWhyThereIsNone(string options, int exitCode, string pattern)
    {
        ToolResult run = InProcess(["run", "grain-coarsening", "--dry-run", .. options.Split(' ')]);

        Assert.That(run.Output + run.Errors, Does.Match(pattern));
        Assert.That(run.ExitCode, Is.EqualTo(exitCode));
    }

    [Test]
    public void AutoTakesTheCpuForAJobThatFitsNoGpu() => Assert.That(
        InProcess("run", "grain-coarsening", "--dry-run", "--set", "domain.points=[1024,1024,512]").Output,
        Does.Match(@"backend +cpu, .*\(the job needs .* has 7.97 GB free"));

    [Test]
    public void DevicesTestPassesASoundCardAndFailsAFaultyOne()
    {
        ToolResult sound = InProcess("devices", "--test", "--backend", "cuda", "--device", "0", "--fft", "cufft");
        ToolResult faulty = InProcess("devices", "--test", "--backend", "cuda", "--device", "2", "--fft", "cufft");

        Assert.That(sound.Output, Does.Match(@"cufft +double +ok +\d.\de-1\d\s+cuda +0 +cufft +single +ok"));
        Assert.That(
            faulty.Output + faulty.Errors, Does.Match(@"double +FAILED .*start-up check[\s\S]*2 of 2 tests failed"));
        Assert.That((sound.ExitCode, faulty.ExitCode), Is.EqualTo((0, 4)));
    }

    [Test]
    public void ABrokenDriverIsExplainedAndAutoTakesTheCpu()
    {
        (string, string)[] broken =
            [("LD_LIBRARY_PATH", NativeBuilds.DriverFolder), ("EMULATED_CUDA_INIT_ERROR", "803"), NoOpenCL];

        ToolResult auto = Start([.. SmallJob, "--dry-run"], broken);
        ToolResult asked = Start([.. SmallJob, "--dry-run", "--backend", "cuda"], broken);

        Assert.That(
            auto.Output, Does.Match(@"backend +cpu, .*\(the NVIDIA driver's library does not match its kernel module"));
        Assert.That(
            asked.Errors, Does.StartWith("error: There is no cuda device: the NVIDIA driver's library does not match"));
        Assert.That((auto.ExitCode, asked.ExitCode), Is.EqualTo((0, 4)));
    }

    [Test]
    public void WithoutDriversIlgpuIsNeverLoaded()
    {
        string copy = Directory.CreateDirectory(scratch.PathOf("no-ilgpu")).FullName;
        foreach (string file in Directory.GetFiles(AppContext.BaseDirectory)
            .Where(file => !file.Contains("ILGPU", StringComparison.Ordinal)))
        {
            File.Copy(file, Path.Combine(copy, Path.GetFileName(file)));
        }

        (string, string)[] bare = [("CUDA_VISIBLE_DEVICES", ""), NoOpenCL];

        ToolResult run = Start([.. SmallJob, "--out", scratch.PathOf("bare")], bare, copy);
        ToolResult list = Start(["devices"], bare, copy);

        Assert.That(run.Output, Does.Match(@"backend +cpu[\s\S]*Finished"), run.Errors);
        Assert.That(
            list.Output,
            Does.Match(@"cuda\s+none: .*NVIDIA driver.*\s+opencl\s+none: .*install your card's OpenCL driver"),
            list.Errors);
    }

    [Test]
    public void AutoNeverTakesPoclAndTheListSaysHowToGetVkFft()
    {
        TestDevice.Open("opencl");
        (string, string)[] noShim =
            [("EIFG_VKFFT_DIR", ""), ("XDG_DATA_HOME", scratch.Root), ("CUDA_VISIBLE_DEVICES", "")];

        Assert.That(Start([.. SmallJob, "--dry-run"], noShim).Output, Does.Not.Match("backend +opencl, (pthread|cpu)"));
        Assert.That(Start(["devices"], noShim).Output,
            Does.Match(@"auto passes it over[\s\S]*shim is not built; build it with sh "".*build.sh"" opencl"));
        ToolResult asked = Start([.. SmallJob, "--backend", "opencl", "--fft", "vkfft", "--dry-run"], noShim);
        Assert.That(asked.Errors, Does.Contain("shim is not built"));
        Assert.That(asked.ExitCode, Is.EqualTo(4));
    }

    private (string, string) NoOpenCL =>
        ("OCL_ICD_VENDORS", Directory.CreateDirectory(scratch.PathOf("no-vendors")).FullName);
}
