using Eifg.Backends;
using Eifg.Checks;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Outputs.Pictures;
using Eifg.Problems;
using Eifg.Stepping;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>What a step costs, as the emulated driver counts it.</summary>
internal sealed class TrafficTests
{
    private static Problem Coarsening =>
        Cases.Coarsening(16, 16, 16) with { Time = new TimeSettings { End = 1, Steps = 1000 } };

    // EIFG2 has four passes and four transforms. The built-in engine fuses two axes of each transform into the passes.
    // VkFFT takes a launch an axis, and a library's two inverses are each mirrored first.
    [TestCase(FftEngine.Builtin, 4 + 4)]
    [TestCase(FftEngine.Vkfft, 4 + 4 * 3 + 2)]
    [TestCase(FftEngine.Cufft, 4 + 4 + 2)]
    public void AStepOnlyLaunches(FftEngine fft, int launches)
    {
        using var simulation = new Simulation(Coarsening, TestDevice.Open("cuda", fft));
        simulation.Step();
        simulation.Synchronize();
        DriverCounters before = EmulatedCuda.Counters;
        long hostBytes = GC.GetAllocatedBytesForCurrentThread();

        // The first look at the spectrum follows step 8.
        for (int step = 0; step < 6; step++)
            simulation.Step();

        Assert.That(GC.GetAllocatedBytesForCurrentThread(), Is.EqualTo(hostBytes));
        Assert.That(EmulatedCuda.Counters, Is.EqualTo(before with { Launches = before.Launches + 6 * launches }));
    }

    [Test]
    public void MeansNoiseAndArraysNeitherWaitNorCopy()
    {
        Problem problem = Cases.Of([16], new Field { Rhs = "mean(A*u^2) - u", Noise = "u", Initial = 1 });
        problem.Arrays["A"] = () => new double[16];
        using var simulation = new Simulation(problem, TestDevice.Open("cuda"));
        simulation.Step();
        simulation.Synchronize();
        DriverCounters before = EmulatedCuda.Counters;

        for (int step = 0; step < 6; step++)
            simulation.Step();

        Assert.That(EmulatedCuda.Counters with { Launches = before.Launches }, Is.EqualTo(before));
    }

    // The grid has few rows, but the kernels that are fused are those of 256³.
    [Test]
    public void AStepMovesAtMost24Arrays() => AssertTraffic(256, 2, 256);

    [Test]
    [Category("Slow")]
    public void AStepAt256CubedMovesAtMost24Arrays() => AssertTraffic(256, 256, 256);

    [Test]
    public void AControlledStepWaitsOnceAndCopiesOnlyItsTotals([Values] bool isPooled)
    {
        // The growing modes call for Hermitian projections, and the jump in the forcing for rejections.
        Problem problem = Cases.Of([16, 16], "0.1*sin(2*pi*x)", "20*u + 0.01*lap(u)", "-20*u^3 + 50*step(t - 0.3)") with
        {
            Time = new TimeSettings { End = 0.6, Tolerance = 1e-2 },
        };
        using var simulation = new Simulation(
            problem,
            isPooled ? TestDevice.With("cuda", limits => limits with { ArgumentBytes = 240 }) : TestDevice.Open(
                "cuda"));
        using var reference = new Simulation(problem, new Cpu.CpuBackend());
        reference.Run();

        DriverCounters run = EmulatedCuda.Count(() =>
        {
            while (!simulation.IsFinished)
                simulation.Step();
        });

        long attempts = simulation.Steps + simulation.RejectedSteps, looks = 1 + LooksIn(simulation.Steps - 1);
        Assert.That(
            (simulation.Steps, simulation.RejectedSteps), Is.EqualTo((reference.Steps, reference.RejectedSteps)));
        Assert.That((long[])[simulation.RejectedSteps, simulation.Tabulations], Is.All.GreaterThan(1));
        Assert.That((run.Waits, run.HostCopies), Is.EqualTo((attempts + looks, attempts + looks)));
        Assert.That(run.HostBytes, Is.LessThan(200 * attempts));
    }

    // The short last axis is stored elsewhere, and the first is longer than the sampler's tile.
    [TestCase(400, 6, 4)]
    [TestCase(12, 400)]
    public void OnlyAPicturesNodesComeToTheHost(params int[] points)
    {
        Problem problem = Cases.Of(points, "uniform(0, 1)", "0", "0");
        using var simulation = new Simulation(problem, TestDevice.Open("cuda"));
        double[] field = [.. simulation.ReadField("u")];
        var camera = new Camera(simulation, detail: 512, [Cutaway.ToCentre]);
        FieldSample? sample = null;
        long Copied() => DeviceSession.With(DeviceApi.Cuda.Find().Numbered(0), session => session.CopiedBytes);
        long before = Copied();

        DriverCounters picture = EmulatedCuda.Count(() => sample = camera.Sample(0));

        Assert.That(Copied() - before, Is.EqualTo(picture.HostBytes), "our own count, which the benchmark uses");

        Assert.That(sample!.Values, Is.EqualTo(sample.View.Nodes().Select(node => field[node])));
        int offsets = sample.View.Faces.Sum(face => 2 * (face.Rows + face.Columns));
        Assert.That(picture.HostBytes / 8, Is.InRange(sample.Values.Length, sample.Values.Length + offsets));
    }

    [Test]
    public void TheFaultLogIsReadOnlyNowAndThen()
    {
        // The solver alone, since a simulation's looks at the spectrum read the log too.
        var plan = new SimulationPlan(Model.Compile(Coarsening));
        using var solver = new Solver(plan.Solver, plan.Plan, TestDevice.Open("cuda"), plan.Starting);
        solver.Start(_ => throw new InvalidOperationException());
        solver.Stepper.Step();
        solver.Runner.ThrowIfFaulted(wait: true);
        long before = EmulatedCuda.Counters.HostCopies;

        for (int step = 0; step < 3 * ResultLog<double>.PassesBetweenFetches / 4; step++)
            solver.Stepper.Step();

        Assert.That(EmulatedCuda.Counters.HostCopies - before, Is.EqualTo(3));
    }

    [Test]
    public void DiagnosticsBringOnlyTheirTotalsToTheHost()
    {
        using var simulation = new Simulation(Coarsening, TestDevice.Open("cuda"));
        long before = EmulatedCuda.Counters.HostBytes;

        simulation.Measure();

        Assert.That(EmulatedCuda.Counters.HostBytes - before, Is.InRange(1, 200));
    }

    [Test]
    public void TheMemoryPlanIsWhatIsAllocated(
        [Values(FftEngine.Builtin, FftEngine.Vkfft, FftEngine.Cufft)] FftEngine fft)
    {
        GpuBackend backend = TestDevice.Open("cuda", fft);
        Plan plan = PlanOf(Cases.Coarsening(48, 48, 48));
        long before = EmulatedCuda.Counters.PeakBytes = EmulatedCuda.Counters.Bytes;

        backend.Open(plan, null).Dispose();

        Assert.That(EmulatedCuda.Counters.PeakBytes - before, Is.EqualTo(backend.PlanMemory(plan).NeededBytes)
            .Within(1).Percent);
        Assert.That(EmulatedCuda.Counters.Bytes, Is.EqualTo(before));
    }

    [TestCase(FftEngine.Builtin, 320)]
    [TestCase(FftEngine.Vkfft, 320)]
    [TestCase(FftEngine.Cufft, 700)]
    public void FloryHugginsAt256CubedFits(FftEngine fft, int megabytes)
    {
        MemoryPlan memory = TestDevice.Open("cuda", fft).PlanMemory(PlanOf(Cases.Coarsening(256, 256, 256)));

        Assert.That(memory.NeededBytes, Is.InRange(2 * 8L * 256 * 256 * 256, megabytes * 1_000_000L));
    }

    [Test]
    public void DiagnosticsFindTheGrainsOfEveryFamily()
    {
        Problem problem = Cases.Of([16], new Field { Count = 2, Initial = "step(x - 0.5)" });
        problem.Fields["v"] = new Field { Count = 3, Initial = "step(0.25 - x)" };
        using var simulation = new Simulation(problem, TestDevice.Open("cuda", FftEngine.Builtin));
        simulation.Step();
        simulation.Step();
        simulation.MeasureForGrains();
        DriverCounters before = EmulatedCuda.Counters;

        simulation.ReadField("u");
        simulation.ReadField("v");

        Assert.That(EmulatedCuda.Counters.Launches, Is.EqualTo(before.Launches));
    }

    // Each of two stages reads and writes the work array in four launches, and the state in one: no fewer than 20
    // arrays.
    private static int LooksIn(long steps) => Enumerable.Range(1, (int)steps).Count(step => RunChecks.IsLookDue(step));

    private static void AssertTraffic(params int[] points)
    {
        using var simulation =
            new Simulation(Coarsening with { Domain = Cases.Coarsening(points).Domain }, TestDevice.Open("cuda"));
        simulation.Step();

        DriverCounters step = EmulatedCuda.Count(simulation.Step);

        double array = 16.0 * simulation.Model.Grid.Shape.Modes;
        TestContext.Out.WriteLine(
            $"{step.Launches} launches, {step.Traffic / array:0.00} arrays of traffic, {step.Accessed / array:0.00} " +
            $"accessed, {step.Bytes / 1e6:0.0} MB on the device");
        Assert.That(step.Traffic / array, Is.InRange(20, 24));
        Assert.That(step.Launches, Is.EqualTo(8));
    }

    private static Plan PlanOf(Problem problem) => new SimulationPlan(Model.Compile(problem)).Plan;
}
