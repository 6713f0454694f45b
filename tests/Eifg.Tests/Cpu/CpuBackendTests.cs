using Eifg.Backends;
using Eifg.Cpu;
using Eifg.Cpu.Transforms;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Tests.Cpu;

public sealed class CpuBackendTests
{
    [Test]
    public void TheExamplesAgreeWithNumPyOnLargeGrids([Values(FftEngine.Builtin, FftEngine.Fftw)] FftEngine engine)
    {
        CpuBackend backend = CpuChoice.Widest.First(choice => choice.Engine == engine).Backend();
        Reference.AssertAgrees(backend, Precision.Double, "examples/burgers.toml");
        Reference.AssertAgrees(backend, Precision.Double, "examples/spinodal.toml");
        Reference.AssertAgrees(backend, Precision.Double, "examples/shrinking-circle.toml", "domain.points=[360,360]");
        Reference.AssertAgrees(
            backend, Precision.Double, "tests/cases/reaction-diffusion-forced.toml", "domain.points=[60,64,48]");
    }

    [TestCaseSource(typeof(CpuChoice), nameof(CpuChoice.Widest))]
    public void AnyThreadCountGivesTheSameBits(CpuChoice choice)
    {
        Problem problem = Cases.Coarsening(36, 40, 42)
            .In(choice.Precision) with
        { Time = new TimeSettings { End = 0.1, Tolerance = 1e-2 } };
        double[] Results(int threads)
        {
            using var simulation = new Simulation(problem, choice.Backend(threads));
            simulation.Run();
            return
            [
                simulation.Measure().Integrals["energy"], simulation.Measure().Fields["u"].Mean,
                .. simulation.ReadField("u"),
            ];
        }

        double[] alone = Results(1);
        foreach (int threads in new[] { 2, 3, 7 })
            Assert.That(Cases.LargestGap(Results(threads), alone), Is.Zero, $"{threads} threads");
    }

    private static IEnumerable<TestCaseData> Layouts =>
    [
        .. CpuChoice.Widest.Select(choice => new TestCaseData(choice, (int[])[16, 20, 32])),
        .. LineMatrixTests.Choices.Select(choice => new TestCaseData(choice, (int[])[1000])),
    ];

    [TestCaseSource(nameof(Layouts))]
    public void AStepWithoutACheckAllocatesNothing(CpuChoice choice, int[] points)
    {
        // The step before each output time is shorter, so the tables are filled again and again.
        Problem problem = Cases.Coarsening(points).In(choice.Precision) with
        {
            Time = new TimeSettings { End = 1, Dt = 0.03 },
            Output = new SolverOutput(DiagnosticsEvery: 0.1),
        };
        using var simulation = new Simulation(problem, choice.Backend(threads: 1));
        for (int step = 0; step < 5; step++)
            simulation.Step();

        Assert.That(simulation.BytesAllocatedBetweenChecks(), Is.Zero);
    }

    [TestCase(Scheme.Eifg1, 2)]
    [TestCase(Scheme.Eifg2, 2)]
    [TestCase(Scheme.Eifg3, 3)]
    public void ASchemeTakesTheFewestArrays(Scheme scheme, int arrays)
    {
        Problem problem =
            Cases.Coarsening(8, 8, 8) with { Time = new TimeSettings { End = 1, Steps = 1, Scheme = scheme } };
        Assert.That(new SimulationPlan(Model.Compile(problem)).Plan.Arrays, Has.Count.EqualTo(arrays));
    }

    [Test]
    public void AJobThatDoesNotFitIsRefusedWithWhatToTry()
    {
        var huge = new Plan(
            Cases.Shape(512, 512, 1 << 21).Whole, Precision.Double, [new(ArrayKind.Spectrum, 1)], [], []);
        ResourceException? refusal = Assert.Throws<ResourceException>(() => new CpuBackend().Open(huge, null));
        Assert.That(refusal.Message, Does.Match("needs .* GB, and main memory has .* free. Try .*single"));
    }

    [Test]
    public void FftwRepeatsItsBitsFromCachedOrCarriedWisdom()
    {
        Requires.That(FftwLibrary.Find(Precision.Double) is not null, "FFTW");
        using ScratchFolder cache = new(), otherCache = new();
        CpuBackend WithCache(string folder) => new(FftEngine.Fftw) { Wisdom = new UserCache(folder) };
        Problem problem = Cases.Coarsening(64, 64, 64) with { Time = new TimeSettings { End = 0.1, Steps = 2 } };

        using var first = new Simulation(problem, WithCache(cache.Root));
        using Simulation elsewhere = first.ContinuedOn(WithCache(otherCache.Root));
        first.Run();
        elsewhere.Run();
        string file = Directory.GetFiles(cache.Root).Single();
        Assert.That(File.ReadAllText(file), Does.StartWith("(fftw-"));
        Assert.That(Directory.GetFiles(otherCache.Root), Is.Empty, "nothing had to be measured");
        Assert.That(Cases.LargestGap(elsewhere.ReadField("u"), first.ReadField("u")), Is.Zero);
        Assert.That(Cases.LargestGap(problem.Final(WithCache(cache.Root)), first.ReadField("u")), Is.Zero);

        File.WriteAllText(file, "(fftw-3.3 damaged");
        Assert.That(Cases.LargestGap(problem.Final(WithCache(cache.Root)), first.ReadField("u")), Is.LessThan(1e-13));
        Assert.That(
            Cases.LargestGap(problem.Final(WithCache(file)), first.ReadField("u")),
            Is.LessThan(1e-13),
            "a cache that cannot be written");
    }

    [Test]
    public void AnExceptionOnAWorkerReachesTheCaller()
    {
        using var simulation = new Simulation(Cases.Coarsening(32, 32, 32), new CpuBackend(threads: 4));
        Assert.Throws<IOException>(
            () => simulation.StreamField(simulation.Model.Outputs[0], (_, _) => throw new IOException("disk full")));
        Assert.That(simulation.Measure().Fields["u"].Max, Is.InRange(0.89, 0.9));
    }

    [Test]
    public void AGpuEngineOrAnImpossibleThreadCountIsRefused()
    {
        Assert.That(
            Assert.Throws<InputException>(() => _ = new CpuBackend(FftEngine.Vkfft)).Message,
            Does.Contain("no vkfft engine"));
        Assert.That(Assert.Throws<InputException>(() => _ = new CpuBackend(threads: 0)).Message, Does.Contain("not 0"));
    }
}
