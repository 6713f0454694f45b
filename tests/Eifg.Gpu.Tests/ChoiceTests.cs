using Eifg.Backends;
using Eifg.Gpu.Devices;
using Eifg.Problems;
using Eifg.Runs;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>How `auto` ranks the emulated cards and the processor, given made-up times for their steps.</summary>
internal sealed class ChoiceTests : IDisposable
{
    private const double CpuSeconds = 0.05;

    private readonly ScratchFolder scratch = new();
    private readonly List<string> warnings = [];
    private int trials;

    public void Dispose() => scratch.Dispose();

    [SetUp]
    public void StartAfresh()
    {
        TestDevice.Open("cuda");
        (trials, Cache) = (0, scratch.PathOf(Path.GetRandomFileName()));
        warnings.Clear();
    }

    private string Cache { get; set; } = "";

    [Test]
    public void TheFastestCardIsTakenAndRememberedForTheGrid()
    {
        static double Seconds(Backend card, Problem _) => card.Number == EmulatedCuda.FusingCard ? 0.002 : 0.004;
        Choice first = Choose(Seconds);
        int timed = trials;
        Choice second = Choose(Seconds);

        Assert.That(
            (first.Backend.Number, second.Backend.Number),
            Is.EqualTo((EmulatedCuda.FusingCard, EmulatedCuda.FusingCard)));
        Assert.That(
            string.Join('\n', first.Details),
            Does.Match(
                @"standard job on 32 x 32 x 32:\n +2.0 ms  cuda device 3 .*builtin\n[\s\S]* 50.0 ms  cpu, \d+ thread"));
        Assert.That(first.Details, Has.None.Contains("single"));
        Assert.That(second.Details[0], Does.Contain($"as remembered in {Cache}"));
        Assert.That(trials, Is.EqualTo(timed));

        Choose(Seconds, Job(48));
        Assert.That(trials, Is.EqualTo(2 * timed));
    }

    [Test]
    public void ADamagedMemoryOfATrialIsMeasuredAgain()
    {
        Choose((_, _) => 0.001);
        int timed = trials;
        foreach (string file in Directory.GetFiles(Cache))
            File.WriteAllText(file, File.ReadAllText(file).Replace("0.0", "-0.0", StringComparison.Ordinal));

        Assert.That(Choose((_, _) => 1).Backend.Name, Is.EqualTo("cpu"));
        Assert.That(trials, Is.EqualTo(2 * timed));
    }

    [Test]
    public void ACardWithSlowDoubleLosesToTheCpuAndSingleIsAdvised()
    {
        Choice choice = Choose((_, job) => job.Solver.Precision == Precision.Double ? 0.06 : 0.005);

        Assert.That(choice.Backend.Name, Is.EqualTo("cpu"));
        Assert.That(
            choice.Details, Has.One.Match("single +would be 10 times as fast, on cuda device 0 .*solver.precision"));
    }

    [Test]
    public void ASmallJobOrADryRunOrAnExplicitChoiceTimesNothing()
    {
        Choice small = Choose((_, _) => 0.001, Job(32, steps: 100)), dry = Choose((_, _) => 0.001, mayTime: false);
        Choice asked = Choose((_, _) => 1, request: new(BackendKind.Cuda, Fft: FftEngine.Cufft));

        Assert.That((small.Backend.Name, small.Reason), Is.EqualTo(("cpu", "the job is too small to gain from a GPU")));
        Assert.That(dry.Details[0], Does.Contain("the run will time these"));
        Assert.That((asked.Backend.Name, trials, Directory.Exists(Cache)), Is.EqualTo(("cuda", 0, false)));
    }

    [Test]
    public void ACardThatFailsItsTrialIsPassedOverAndTriedAgainNextTime()
    {
        static double Seconds(Backend card, Problem _) =>
            card.Number == 0 ? throw new ResourceException("It broke.") : 0.001;

        Assert.That(Choose(Seconds).Backend.Number, Is.EqualTo(1));
        Assert.That(warnings.Single(), Is.EqualTo("cuda device 0 (Emulated card), builtin is passed over. It broke."));
        Assert.That(Choose((_, _) => 0.0001).Backend.Number, Is.Zero);
    }

    [Test]
    public void AWinnerThatFailsTheJobsOwnCheckGivesWayButAnExplicitChoiceDoesNot()
    {
        Problem job = Cases.Coarsening(16, 16, 16);
        Backend auto = Choose((card, _) => card.Number == EmulatedCuda.FaultyCard ? 0.001 : 1).Backend;
        Backend asked =
            Choose((_, _) => 1, request: new(BackendKind.Cuda, EmulatedCuda.FaultyCard, FftEngine.Builtin)).Backend;

        Assert.That(job.Final(auto), Is.EqualTo(job.Final(new Cpu.CpuBackend())));
        Assert.That((auto.Name, auto.Number), Is.EqualTo(("cpu", (int?)null)));
        Assert.That(warnings.Single(), Does.Match("faulty card.*passed over for cpu.*failed the start-up check"));
        Assert.That(() => job.Final(asked), Throws.TypeOf<ResourceException>());
    }

    [Test]
    public void AStoppedTrialTakesTheBestSoFar()
    {
        using var stop = new CancellationTokenSource();
        double Seconds(Backend card, Problem _)
        {
            if (card.Number == 1)
                stop.Cancel();
            return card.Number == 1 ? 0.001 : 0.002;
        }

        Choice choice = Choose(Seconds, stop: stop.Token);

        Assert.That((choice.Backend.Number, choice.Reason, trials), Is.EqualTo((1, "the timed trial was stopped", 2)));
    }

    [Test]
    public void OnlyTheChosenCardKeepsAContext()
    {
        GpuDevice[] cards = [.. DeviceApi.Cuda.Find().Devices.Skip(EmulatedCuda.FusingCard)];
        Array.ForEach(cards, DeviceSession.Close);

        Choose((card, _) => card.Number == EmulatedCuda.OldCard ? 0.001 : 0.002);

        Assert.That(cards.Select(DeviceSession.IsOpen), Is.EqualTo((bool[])[false, true]));
    }

    [Test]
    public void AFamilysTrialHasAsManyMembersAsFit()
    {
        Problem family = Cases.Of([128, 128], new Field { Count = 300, Initial = "uniform(0, 1)" });
        var trial = new SpeedTrial(Model.Compile(family), new UserCache(Cache));

        Assert.That(trial.Size, Is.EqualTo("128 x 128 with 256 fields"));
        Assert.That(trial.Measure(Candidate.Of(new Cpu.CpuBackend()), Precision.Single), Is.Positive);
    }

    [TestCase(new[] { 300, 300, 300 }, new[] { 300, 39, 300 })]
    [TestCase(new[] { 256, 257, 256 }, new[] { 256, 34, 256 })]
    [TestCase(new[] { 256, 256, 256 }, new[] { 256, 64, 256 })]
    [TestCase(new[] { 1024, 1024, 1024 }, new[] { 256, 16, 1024 })]
    [TestCase(new[] { 4096, 4096 }, new[] { 1024, 4096 })]
    [TestCase(new[] { 101, 103, 107 }, new[] { 101, 103, 107 })]
    public void ATrialsGridIsSmallButKeepsTheLengthsThatMatter(int[] points, int[] expected) => Assert.That(
        new SpeedTrial(Model.Compile(Cases.Coarsening(points)), new UserCache(Cache)).Points, Is.EqualTo(expected));

    private static Problem Job(int points, int steps = 1_000_000) =>
        Cases.Coarsening(points, points, points) with { Time = new TimeSettings { End = 1, Steps = steps } };

    // One engine keeps the lists short.
    private Choice Choose(
        Func<Backend, Problem, double> onCard, Problem? job = null, DeviceRequest? request = null, bool mayTime = true,
        CancellationToken stop = default)
    {
        double Time(Backend backend, Problem problem)
        {
            trials++;
            return backend.Name == "cpu" ? CpuSeconds : onCard(backend, problem);
        }

        var context = new ChoiceContext(_ => { }, warnings.Add, mayTime)
        {
            Stop = stop,
            Trial = model => new SpeedTrial(model, new UserCache(Cache), Time),
        };
        return BackendChoice.Choose(
            request ?? new DeviceRequest(Fft: FftEngine.Builtin), new SimulationPlan(Model.Compile(job ?? Job(32))),
            context);
    }
}
