using Eifg.Cpu;
using Eifg.Testing;

namespace Eifg.Tests.Grains;

public sealed class BoundaryLawTests
{
    private static Backend Cpu => new CpuBackend(threads: 1);

    [Test]
    public void ADiscShrinksInProportionToItsBoundarysMobility([Values(1, 0.5, 0.1)] double mobility) =>
        Assert.That(BoundaryLaws.DiscRate(Cpu, mobility, points: 64, radius: 24), Is.EqualTo(1).Within(3).Percent);

    [Test]
    public void ATripleJunctionHasYoungsAngle([Values(0.5, 0.75, 1, 1.3)] double ratio) => Assert.That(
        BoundaryLaws.JunctionAngle(Cpu, ratio),
        Is.EqualTo(double.RadiansToDegrees(2 * Math.Acos(ratio / 2))).Within(3).Percent);

    [Test]
    public void StoredEnergyDrivesAFlatBoundaryAtMobilityTimesItsDifference([Values(0.04, 0.16)] double stored) =>
        Assert.That(BoundaryLaws.DrivenSpeed(Cpu, stored), Is.EqualTo(1).Within(3).Percent);

    // The disc's boundary runs through eight particles, and would be gone by t = 200 without them.
    [Test]
    public void ParticlesPinABoundary([Values] bool isInBoxes)
    {
        int[] points = [64, 64];
        bool IsParticle(int[] node) => Enumerable.Range(0, 8).Any(i => FanChen.SquaredDistance(
            points, node, 32 + 20 * double.CosPi(i / 4.0), 32 + 20 * double.SinPi(i / 4.0)) < 9);
        int Label(int[] node) => IsParticle(node) ? 7 : FanChen.SquaredDistance(points, node, 32, 32) < 400 ? 1 : 2;
        Problem problem =
            FanChen.Labelled(points, 2, 600, Label).WithLongSteps().WithFamily(eta => eta with { Void = [7] });
        using var simulation = new Simulation(isInBoxes ? problem.InBoxes() : problem, Cpu);

        long before = simulation.GrainsAt(400).Sizes[0];
        Assert.That(simulation.GrainsAt(600).Sizes[0], Is.EqualTo(before).And.GreaterThan(0.7 * Math.PI * 400));
        Assert.That(
            simulation.ReadField("eta").ToArray().Select(label => label == -1),
            Is.EqualTo(FanChen.Nodes(points).Select(IsParticle)));
        Assert.That(simulation.Warnings, Is.Empty);
    }
}
