using Eifg.Testing;

// Fixtures on one device take turns, so it takes more workers than cores to keep the cores busy.
[assembly: LevelOfParallelism(4)]

namespace Eifg.Gpu.Tests;

// Compiling takes most of the time, and the two devices can do it side by side.
[Parallelizable]
[TestFixtureSource(nameof(Fixtures))]
internal sealed class ContractTests(FftEngine fft, Precision precision, string api) : BackendContract
{
    protected override Backend Backend => TestDevice.Open(api, fft);

    protected override Precision Precision => precision;

    // Compiling sets the length of the whole suite. So single precision is left to CI, except on CUDA's own engine.
    private static IEnumerable<TestFixtureData> Fixtures() => TestDevice.Everything.Select(arguments =>
    {
        var fixture = new TestFixtureData(arguments);
        if (arguments is [_, Precision.Single, _] and not [FftEngine.Builtin, _, "cuda"])
            fixture.Properties.Add("Category", "Slow");
        if (arguments is [FftEngine.Vkfft, Precision.Single, "opencl"])
            fixture.Properties.Add("Category", "Extra");
        return fixture;
    });
}

// NVIDIA's assembler fuses multiplies with adds, which the sound card does not.
[Parallelizable]
[TestFixture(Precision.Double, Category = "Slow")]
[TestFixture(Precision.Single)]
internal sealed class FusedMultiplyAddTests(Precision precision) : BackendContract
{
    protected override Backend Backend => TestDevice.Open("cuda", number: EmulatedCuda.FusingCard);

    protected override Precision Precision => precision;
}

// The transforms are covered above, so each device takes one precision.
[Parallelizable]
[TestFixture("cuda", FftEngine.Builtin, Precision.Single)]
[TestFixture("opencl", FftEngine.Vkfft, Precision.Double)]
internal sealed class GrainTests(string api, FftEngine fft, Precision precision) : GrainContract
{
    protected override Backend Backend => TestDevice.Open(api, fft);

    protected override Precision Precision => precision;
}

// BoxDeviceTests has the quick ones.
[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", FftEngine.Builtin, Precision.Single)]
[TestFixture("opencl", FftEngine.Vkfft, Precision.Double, Category = "Extra")]
internal sealed class BoxTests(string api, FftEngine fft, Precision precision) : BoxContract
{
    protected override Backend Backend => TestDevice.Open(api, fft);

    protected override Precision Precision => precision;
}

// Every simulation in the fixtures above runs the checks' kernels too.
[Parallelizable]
[Category("Slow")]
[TestFixture("cuda")]
[TestFixture("opencl", Category = "Extra")]
internal sealed class WarningTests(string api) : WarningContract
{
    protected override Backend Backend => TestDevice.Open(api);
}

[Parallelizable]
[TestFixture("cuda")]
[TestFixture("opencl", Category = "Slow,Extra")]
internal sealed class ValidationTests(string api) : ValidationContract
{
    protected override Backend Backend => TestDevice.Open(api);
}

[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", FftEngine.Builtin, Precision.Single)]
[TestFixture("opencl", FftEngine.Vkfft, Precision.Double)]
[TestFixture("cuda", FftEngine.Cufft, Precision.Double, Category = "Extra")]
[TestFixture("opencl", FftEngine.Builtin, Precision.Single, Category = "Extra")]
internal sealed class EquationTests(string api, FftEngine fft, Precision precision) : EquationContract
{
    protected override Backend Backend => TestDevice.Open(api, fft);

    protected override Precision Precision => precision;
}

[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", FftEngine.Builtin, Precision.Double)]
[TestFixture("opencl", FftEngine.Vkfft, Precision.Single)]
[TestFixture("cuda", FftEngine.Cufft, Precision.Single, Category = "Extra")]
[TestFixture("opencl", FftEngine.Builtin, Precision.Double, Category = "Extra")]
internal sealed class NoiseTests(string api, FftEngine fft, Precision precision) : NoiseContract
{
    protected override Backend Backend => TestDevice.Open(api, fft);

    protected override Precision Precision => precision;
}

[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", Precision.Single)]
[TestFixture("opencl", Precision.Double, Category = "Extra")]
[TestFixture("cuda", Precision.Double, Category = "Extra")]
[TestFixture("opencl", Precision.Single, Category = "Extra")]
internal sealed class WallTests(string api, Precision precision) : WallContract
{
    protected override Backend Backend => TestDevice.Open(api, FftEngine.Builtin);

    protected override Precision Precision => precision;
}
