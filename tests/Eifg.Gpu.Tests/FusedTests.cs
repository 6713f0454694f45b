using Eifg.Gpu.Compilation;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Execution;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>The shapes of fused kernel that the contract's small cases do not reach, against the CPU.</summary>
[Parallelizable]
internal sealed class FusedTests
{
    // Rounds in which some threads have no butterfly, odd lengths, an odd number of lines, and groups left part empty.
    [TestCase("cuda", 35, 3, 45)]
    [TestCase("cuda", 104, 100)]
    [TestCase("cuda", 3, 2048)]
    [TestCase("opencl", 21, 77)]
    public void AStepOnAnUnevenGridIsFusedAndRight(string api, params int[] points) =>
        AssertFusedAndRight(TestDevice.Open(api), Uneven(points));

    // The formula is too long to be written out for each of a thread's points. With 24 columns, a thread has several
    // loops in a row, under the condition that its lines exist.
    [Test]
    public void ALongFormulaIsFusedInALoop([Values("cuda", "opencl")] string api)
    {
        Problem problem = Uneven(9, 24) with { Time = new TimeSettings { End = 0.1, Tolerance = 1e-2 } };
        problem.Fields["u"] = problem.Fields["u"] with { Nonlinear = "sin(u + y) - exp(u)*tanh(dx(u))" };

        AssertFusedAndRight(TestDevice.Open(api), problem);
    }

    // The sum makes the members take turns in the nodes' kernel. The lone field makes them do so in the modes' too.
    [TestCase("cuda", true)]
    [TestCase("cuda", false)]
    [TestCase("opencl", false)]
    public void AFamilyWithSumsIsFusedAndRight(string api, bool hasLoneField)
    {
        Problem problem = Cases.Of(
            [10, 7, 128],
            new Field
            {
                Count = 4,
                Initial = "uniform(0, 0.5)",
                Linear = "1e-3*lap(u)",
                Nonlinear = hasLoneField ? "u*(c - sum(u^2))" : "u*(1 - sum(u^2)) + 1e-3*dx(u)",
            });
        if (hasLoneField)
            problem.Fields["c"] = new Field { Initial = "1 + 0.1*sin(2*pi*x)", Nonlinear = "-c*sum(u^3)" };
        TimeSettings time = hasLoneField ? new() { End = 0.01, Tolerance = 0.1 } : new() { End = 0.01, Steps = 2 };

        AssertFusedAndRight(
            TestDevice.With(api, limits => limits with { Processors = 1 }), problem with { Time = time });
    }

    // Output makes the next step start from separate transforms, where it would have gone on from a fused one.
    [TestCase("cuda", EmulatedCuda.FusingCard)]
    [TestCase("opencl", 0)]
    public void OutputBetweenStepsChangesNoBit(string api, int number)
    {
        Problem problem = Uneven(21, 77);
        using var watched = new Simulation(problem, TestDevice.Open(api, number: number));
        using var alone = new Simulation(problem, TestDevice.Open(api, number: number));

        watched.Run(_ => watched.ReadField("u"));
        alone.Run();

        Assert.That(watched.Modes(), Is.EqualTo(alone.Modes()));
    }

    // Every field's term uses all of the others, and a step that is retried swaps arrays within their pools.
    [TestCase(FftEngine.Builtin, 14, 1024, long.MaxValue)]
    [TestCase(FftEngine.Vkfft, 3, 450, 5 * 4096)]
    [Category("Slow")]
    public void ManyFieldsShareAFewBuffersOnOpenCL(FftEngine fft, int fields, int argumentBytes, long largestBuffer)
    {
        string[] names = ["u", .. Enumerable.Range(1, fields - 1).Select(i => $"v{i}")];
        Problem problem =
            Cases.Of([6, 32], "0", "0", "0") with { Time = new TimeSettings { End = 0.1, Tolerance = 1e-2 } };
        string squares = string.Join(" + ", names.Select(name => name + "^2"));
        foreach ((int i, string name) in names.Index())
        {
            problem.Fields[name] = new Field
            {
                Initial = $"0.1*sin(2*pi*(x + y) + {i})",
                Linear = $"{i % 3 + 1}e-2*lap({name})",
                Nonlinear = $"{names[(i + 1) % names.Length]} - {name}*({squares})",
            };
        }
        GpuBackend backend = TestDevice.With(
            "opencl", limits => limits with { ArgumentBytes = argumentBytes, LargestBufferBytes = largestBuffer }, fft);

        DeviceLimits tight = KernelSources.OpenCL with { ArgumentBytes = argumentBytes };
        Assert.That(BufferLayout.For(new SimulationPlan(Model.Compile(problem)).Plan, tight).IsPooled);
        AssertRight(backend, problem);
    }

    private static Problem Uneven(params int[] points) =>
        Cases.Of(points, "uniform(-0.9, 0.9)", "1e-4*lap(u)", "u - u^3 + 1e-3*sin(2*pi*y)*dx(u)") with
        {
            Time = new TimeSettings { End = 0.02, Steps = 2 },
        };

    private static void AssertFusedAndRight(GpuBackend backend, Problem problem)
    {
        Backends.Plan plan = new SimulationPlan(Model.Compile(problem)).Plan;
        var kernels = JobKernels.For(plan, new DeviceLimits { IsOpenCL = false }, canFuse: true);

        Assert.That(plan.StepPasses.Select(pass => kernels.OfPass[pass].Fft), Is.Not.Empty.And.All.Not.Null);
        AssertRight(backend, problem);
    }

    private static void AssertRight(GpuBackend backend, Problem problem)
    {
        using var actual = new Simulation(problem, backend);
        using var expected = new Simulation(problem, new Cpu.CpuBackend());
        for (int step = 0; step < 2; step++)
        {
            actual.Step();
            expected.Step();
        }
        int last = expected.Model.Fields[0].Members - 1;

        Assert.That(actual.Time, Is.EqualTo(expected.Time));
        Assert.That(Cases.LargestGap(actual.Modes(member: last), expected.Modes(member: last)), Is.LessThan(1e-14));
    }
}
