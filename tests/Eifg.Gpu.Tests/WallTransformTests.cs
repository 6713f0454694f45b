using Eifg.Outputs.Pictures;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>What only a device does differently between walls.</summary>
internal sealed class WallTransformTests
{
    // The step of the periodic grid has 4 passes and 4 transforms of the rows.
    [Test]
    public void AStepTakesNoMoreLaunchesAndAPictureGetsItsNodes()
    {
        using var simulation = new Simulation(Walled(16, 16, 16), TestDevice.Open("cuda"));
        simulation.Step();
        simulation.Synchronize();
        DriverCounters before = EmulatedCuda.Counters;
        simulation.Step();
        Assert.That(EmulatedCuda.Counters, Is.EqualTo(before with { Launches = before.Launches + 4 + 4 }));

        double[] field = [.. simulation.ReadField("u")];
        FieldSample sample = new Camera(simulation, detail: 512, [Cutaway.ToCentre]).Sample(0);
        Assert.That(sample.Values, Is.EqualTo(sample.View.Nodes().Select(node => field[node])));
    }

    [Test]
    [Category("Slow")]
    public void AnAxisMayBeLongerThanAGroupCanHold() => Assert.That(
        Mirrored.Gap("540F 4P", TestDevice.With("opencl", limits => limits with { GroupThreads = 32 }), new()),
        Is.LessThan(Reference.Tolerance(Precision.Double)));

    [TestCase(FftEngine.Vkfft)]
    [TestCase(FftEngine.Cufft)]
    public void ALibrarysEngineRefusesWalls(FftEngine fft) => Assert.That(
        () => new Simulation(Walled(8, 8), TestDevice.Open("cuda", fft)),
        Throws.TypeOf<InputException>().With.Message.Contain("has walls. Use --fft builtin"));

    private static Problem Walled(params int[] points) => Cases.Coarsening(points).Between(Boundary.NoFlux);
}
