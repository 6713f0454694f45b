using System.Numerics;
using Eifg.Grids;
using Eifg.Testing;

namespace Eifg.Tests.Cpu;

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.All))]
public sealed class TransformTests(CpuChoice choice)
{
    private double Tolerance => choice.Precision == Precision.Double ? 1e-14 : 5e-6;

    [Test]
    public void RandomGridsMatchADirectTransform()
    {
        var random = new Random(choice.Bits + 2 * (int)choice.Engine + (int)choice.Precision);
        for (int trial = 0; trial < 8; trial++)
        {
            int dimensions = random.Next(1, 4), longest = dimensions == 1 ? 300 : dimensions == 2 ? 70 : 24;
            AssertMatches([.. Enumerable.Range(0, dimensions).Select(_ => random.Next(1, longest))], random);
        }
    }

    // One point; every remainder of a strip; primes on each axis; padded planes; lengths that outgrow the first cache.
    [TestCase(1)]
    [TestCase(1, 2, 1)]
    [TestCase(29, 31, 37)]
    [TestCase(3, 200, 32)]
    [TestCase(4, 64, 33)]
    [TestCase(1080, 34)]
    [TestCase(4096)]
    [TestCase(2003)]
    public void EdgeGridsMatchADirectTransform(params int[] points) => AssertMatches(points, new Random(1));

    private void AssertMatches(int[] points, Random random)
    {
        double[] values =
            [.. Enumerable.Range(0, points.Aggregate((a, b) => a * b)).Select(_ => 2 * random.NextDouble() - 1)];
        using var simulation = new Simulation(
            Cases.Of(points, new Field { InitialValues = () => values }).In(choice.Precision), choice.Backend());
        string grid = string.Join('×', points);

        Assert.That(
            Cases.LargestGap(simulation.Modes(), DirectModes(values, points)),
            Is.LessThan(2 * Tolerance / Math.Sqrt(values.Length)),
            grid);
        Assert.That(Cases.LargestGap(simulation.ReadField("u"), values), Is.LessThan(Tolerance), grid);
    }

    private static double[] DirectModes(double[] values, int[] points)
    {
        GlobalShape shape = Cases.Shape(points);
        Complex[] modes = [.. values.Select(value => (Complex)value / values.Length)];
        int[] strides = new int[3];
        for (int axis = points.Length - 1, stride = 1; axis >= 0; stride *= points[axis--])
        {
            modes = PlainDft.Along(modes, points[axis], stride);
            if (shape.StorageOf(axis) is StorageAxis storage)
                strides[(int)storage] = stride;
        }
        return
        [
            .. from plane in Enumerable.Range(0, shape.Planes)
               from row in Enumerable.Range(0, shape.Rows)
               from column in Enumerable.Range(0, shape.ModeColumns)
               let mode = modes[plane * strides[0] + row * strides[1] + column * strides[2]]
               from part in new[] { mode.Real, mode.Imaginary }
               select part,
        ];
    }
}
