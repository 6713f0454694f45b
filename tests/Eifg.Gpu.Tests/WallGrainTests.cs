using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

[Parallelizable]
[Category("Slow")]
[TestFixture("cuda", Precision.Single)]
[TestFixture("opencl", Precision.Double, Category = "Extra")]
internal sealed class WallGrainTests(string api, Precision precision) : WallGrainContract
{
    protected override Backend Backend => TestDevice.Open(api);

    protected override Precision Precision => precision;

    // The grid's lines fit in shared memory, but those of a box that spans it do not.
    [Test]
    public void ALongMirroredBoxTakesTheStepOfAWholeGrid()
    {
        Problem problem = FanChen.Labelled([6, 520], 2, 0.5, node => (node[0] / 2 + node[1] / 5) % 2);
        problem.Fields["eta"] = problem.Fields["eta"] with { Nonlinear = "0.1*div(eta*grad(eta))" };
        problem = Walled(problem.Deriving("sum(eta^3)"), "ww").In(Precision);
        using Simulation expected = problem.Finished(new CpuBackend()), boxed = problem.InBoxes().Finished(Backend);

        Assert.That(
            Cases.LargestGap(boxed.ReadField("f0"), expected.ReadField("f0")),
            Is.LessThan(Reference.Tolerance(Precision)));
    }
}
