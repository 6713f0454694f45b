using Eifg.Testing;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Grains;

[TestFixtureSource(nameof(Choices))]
public sealed class CpuWallGrainTests(CpuChoice choice) : WallGrainContract
{
    protected override Backend Backend => choice.Backend();

    protected override Precision Precision => choice.Precision;

    private static IEnumerable<CpuChoice> Choices => [CpuChoice.Builtin.First(), CpuChoice.Widest.Last()];

    [Test]
    public void ThreadsShareALargeMirroredBox()
    {
        Problem problem = FanChen.Labelled([44, 40, 38], 2, 0.5, node => (node[0] / 7 + node[1] / 5 + node[2] / 9) % 2);
        problem.Fields["eta"] = problem.Fields["eta"] with { Nonlinear = "0.1*div(eta*grad(eta))" };
        problem = Walled(problem.Deriving("sum(eta^3)"), "www").In(Precision);
        using Simulation expected = problem.Finished(Backend), boxed = problem.InBoxes().Finished(Backend);

        Assert.That(boxed.Boxes()[0].Size.Product, Is.GreaterThan(1 << 19));
        Assert.That(
            Cases.LargestGap(boxed.ReadField("f0"), expected.ReadField("f0")),
            Is.LessThan(Reference.Tolerance(Precision)));
    }
}
