using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Transforms;
using Eifg.Grids;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>Whatever goes wrong, the user is told what to do and the device is left empty.</summary>
internal sealed class FailureTests
{
    private DriverCounters before;

    private static Problem Coarsening => Cases.Coarsening(16, 16, 16);

    // One transform and one kernel, since a failure discards everything that the card has compiled.
    private static Plan Small { get; } = new(
        Cases.Shape(4, 4).Whole, Precision.Double, [new(ArrayKind.Work, 1)], [],
        [
            new()
            {
                Space = Space.Nodes,
                Receives = [0],
                Kernels = [new(1, [new Store(0, 0, 1 / Expr.Value(0))], [], [])],
            },
        ]);

    [SetUp]
    public void NoteWhatIsHeld() => before = EmulatedCuda.Counters;

    [TearDown]
    public void NothingMoreIsHeld()
    {
        if (!NativeBuilds.HasEmulator)
            return;
        foreach (DriverCall call in Enum.GetValues<DriverCall>())
            EmulatedCuda.Fail(call, 0);
        Assert.That((EmulatedCuda.Counters.Bytes, EmulatedCuda.Counters.CufftPlans),
            Is.EqualTo((before.Bytes, before.CufftPlans)));
    }

    [Test]
    public void AJobThatDoesNotFitIsRefusedBeforeAnythingIsAllocated()
    {
        GpuBackend backend = TestDevice.Open("cuda", number: EmulatedCuda.SmallCard);

        AssertRefused(
            () => _ = new Simulation(Cases.Coarsening(128, 128, 128), backend),
            @"needs \d+(\.\d)? MB, and cuda device 1 \(Emulated small card\) has 32 MB free. " +
            "Try .*single.*--backend cpu");
        Assert.That(EmulatedCuda.Counters.Allocations, Is.EqualTo(before.Allocations));
    }

    [Test]
    public void AGridWithMoreModesThan32BitsCountIsRefused() =>
        AssertRefused(() => TestDevice.Open("cuda")
            .PlanMemory(Small with { Block = Cases.Shape(1630, 1630, 1630).Whole }), "up to about 4.2e9 nodes");

    [Test]
    public void AnArrayBeyondTheDriversLargestBufferIsRefused()
    {
        GpuBackend backend = TestDevice.With("cuda", limits => limits with { LargestBufferBytes = 100 });

        AssertRefused(() => backend.Open(Small, null), "an array of 0.2 kB.* allows 0.1 kB in one piece");
    }

    [Test]
    public void MoreBuffersThanAKernelTakesAreRefused()
    {
        const int Arrays = 250;
        Plan plan = Small with
        {
            Arrays = [.. Enumerable.Repeat(new PlannedArray(ArrayKind.Spectrum, 1), Arrays)],
            Passes =
            [
                new()
                {
                    Space = Space.Modes,
                    Kernels = [new(1, [.. Enumerable.Range(0, Arrays).Select(i => new Store(i, 0, i))], [], [])],
                },
            ],
        };

        Assert.That(() => TestDevice.Open("cuda").Open(plan, null).Dispose(), Throws.Nothing);
        AssertRefused(
            () => TestDevice.With("cuda", limits => limits with { LargestBufferBytes = 5000 }).Open(plan, null),
            "fill 250 of the largest buffers");
    }

    [Test]
    public void ACardWithoutDoubleRefusesDoubleAndRunsSingleWithoutAny()
    {
        GpuBackend backend = TestDevice.With("cuda", limits => limits with { HasDouble = false });
        AssertRefused(
            () => _ = new Simulation(Coarsening, backend), "no double precision. Try solver.precision = \"single\"");

        string modules = Path.Combine(NativeBuilds.Toolkit, "modules");
        string[] earlier = Directory.GetFiles(modules, "*.c");
        using var single = new Simulation(Coarsening.In(Precision.Single), backend);
        using var reference = new Simulation(Coarsening, new Cpu.CpuBackend());
        single.Step();
        reference.Step();

        Assert.That(single.Measure().Integrals["energy"], Is.EqualTo(reference.Measure().Integrals["energy"])
            .Within(5e-3).Percent);
        string[] ptx =
            [.. Directory.GetFiles(modules, "*.c").Except(earlier).Select(path => File.ReadAllText(path[..^2]))];
        Assert.That(ptx, Is.Not.Empty.And.None.Contains(".f64"));
    }

    [Test]
    public void AMiscompiledFormulaFailsTheStartUpCheck([Values] Precision precision) => AssertRefused(
        () => _ = new Simulation(
            Coarsening.In(precision), TestDevice.Open("cuda", FftEngine.Builtin, EmulatedCuda.FaultyCard)),
        @"faulty card\) failed the start-up check: a formula or its transform gave \S+ "
            + "where the CPU gives .*nothing was run");

    // The error shows only in what the fused kernel transforms, and the check must follow it through exp and sin,
    // and find inputs in a domain that is far from 0.
    [TestCase("exp(u)/(3 + sin(4*u))", Precision.Double)]
    [TestCase("exp(u)/(3 + sin(4*u))", Precision.Single)]
    [TestCase("sqrt(u - 300)/sqrt(400 - u)", Precision.Double)]
    public void AMiscompiledFusedKernelFailsTheStartUpCheck(string formula, Precision precision) => AssertRefused(
        () => _ = new Simulation(
            Cases.Of([4, 64], "350", "0", formula).In(precision),
            TestDevice.Open("cuda", FftEngine.Builtin, EmulatedCuda.FaultyCard)),
        "failed the start-up check: a formula or its transform gave");

    // For some of the check's inputs the formula is finite, and only its transform overflows.
    [Test]
    public void ASoundCardPassesTheStartUpCheckNearOverflow() => Assert.That(
        () => new Simulation(Cases.Of([4, 64], "-0.5", "0", "-exp(22*u)").In(Precision.Single), TestDevice.Open("cuda"))
            .Dispose(),
        Throws.Nothing);

    [Test]
    public void ATransformThatLosesOneModeFailsTheStartUpCheck() => AssertRefused(
        () => _ = new Simulation(Coarsening, TestDevice.Open("cuda", FftEngine.Cufft, EmulatedCuda.FaultyCard)),
        "failed the start-up check: the inverse cufft transform gave .*--fft builtin");

    [TestCase(FftEngine.Builtin, DriverCall.Allocate, 6, "out of memory")]
    [TestCase(
        FftEngine.Builtin, DriverCall.Compile, 2,
        @"could not compile the kernel \S+: .*INVALID_PTX.*\nptxas fatal: emul")]
    [TestCase(FftEngine.Cufft, DriverCall.Allocate, 1, "out of memory")]
    [TestCase(FftEngine.Cufft, DriverCall.Launch, 1, "CUFFT_EXEC_FAILED")]
    [TestCase(FftEngine.Cufft, DriverCall.Copy, 3, "LAUNCH_FAILED")]
    [TestCase(FftEngine.Vkfft, DriverCall.Allocate, 1, "VkFFT cannot transform this grid .* out of memory")]
    [TestCase(FftEngine.Vkfft, DriverCall.Launch, 1, "VkFFT error 4039")]
    public void AFailureWhileOpeningIsExplained(FftEngine fft, DriverCall call, int nth, string cause)
    {
        GpuBackend backend = TestDevice.Open("cuda", fft, EmulatedCuda.SmallCard);
        EmulatedCuda.Fail(call, nth);

        AssertRefused(() => backend.Open(Small, null), cause);
    }

    [Test]
    public void AfterAFailedLaunchTheCardServesTheNextJob()
    {
        GpuBackend backend = TestDevice.Open("cuda", FftEngine.Cufft, EmulatedCuda.SmallCard);
        using (Workspace workspace = backend.Open(Small, null))
        {
            EmulatedCuda.Fail(DriverCall.Launch, 3);
            AssertRefused(() => workspace.Run(Small.Passes[0], default), "small card.* failed: .*eifg devices --test");
        }

        using Workspace next = backend.Open(Small, null);
        Assert.That(() => next.Run(Small.Passes[0], default), Throws.Nothing);
    }

    [Test]
    public void AutoPassesOverAnEngineThatDoesNotCompileAndSaysWhy()
    {
        TestDevice.Open("cuda", FftEngine.Vkfft);
        List<string> warnings = [];
        GpuDevice card = DeviceApi.Cuda.Find().Numbered(EmulatedCuda.SmallCard);
        var fresh = new GpuDevice(card.Api, card.Number, card.Handle) { Limits = card.Limits };
        var backend = new GpuBackend(fresh, FftEngine.Auto) { Warn = warnings.Add };
        EmulatedCuda.Fail(DriverCall.Compile, 1);
        using Workspace second = backend.Open(Small, null);
        using Workspace best = backend.Open(Small, null);

        Assert.That((best.Fft, second.Fft), Is.EqualTo(("builtin", "vkfft")));
        Assert.That(
            warnings.Single(), Does.Match(@"builtin transforms are passed over for vkfft[\s\S]*emulated refusal"));
    }

    [Test]
    public void VkFftIsRefusedOnACardThatItsCompilerHasDropped()
    {
        TestDevice.Open("cuda", FftEngine.Vkfft);

        AssertRefused(
            () => GpuBackend.Cuda(EmulatedCuda.OldCard, FftEngine.Vkfft),
            "compute capability 7.5 and later, and this card has 7.0.*--fft builtin");
        Assert.That(
            TransformEngine.Candidates(DeviceApi.Cuda.Find().Numbered(EmulatedCuda.OldCard), FftEngine.Auto)
                .Select(engine => engine.Name),
            Is.EqualTo((string[])["builtin", "cufft"]));
    }

    [Test]
    public void ASinksOwnExceptionComesOut()
    {
        using var simulation = new Simulation(Coarsening, TestDevice.Open("cuda"));

        Assert.Throws<IOException>(
            () => simulation.StreamField(simulation.Model.Outputs[0], (_, _) => throw new IOException()));
    }

    [Test]
    public void ChoicesThatCannotBeMetAreErrors()
    {
        AssertRefused(() => GpuBackend.Cuda(7), @"no cuda device 7. Choose from cuda device 0 \(Emulated card\)");
        Assert.That(() => GpuBackend.Cuda(fft: FftEngine.Fftw),
            Throws.TypeOf<InputException>().With.Message.Contains("auto, builtin, vkfft, cufft"));
        Assert.That(() => GpuBackend.OpenCL(fft: FftEngine.Cufft),
            Throws.TypeOf<InputException>().With.Message.Contains("auto, builtin, vkfft"));
    }

    private static void AssertRefused(Action attempt, string pattern) =>
        Assert.That(attempt, Throws.TypeOf<ResourceException>().With.Message.Matches(pattern));
}
