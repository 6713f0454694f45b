using Eifg.Kernels;

namespace Eifg.Gpu.Tests;

internal sealed class DivisorTests
{
    // Grids large enough to reach these indices cannot run here. A rounded multiplier errs first just below a multiple.
    [Test]
    public void DivisionIsExactUpToTheLargestIndex()
    {
        var random = new Random(3);
        int[] divisors = [1, 2, 3, 129, 258, 1 << 30, (1 << 30) + 1, int.MaxValue, .. Enumerable.Range(0, 2000)
            .Select(_ => 1 + (random.Next() >> random.Next(31)))];
        (int N, int D)[] pairs =
            [
                .. from d in divisors from n in (int[])[
                    0, d - 1, d, int.MaxValue / d * d - 1, int.MaxValue / d * d, int.MaxValue] select (n, d),
            ];

        Assert.That(
            pairs.Where(each => Divisor.Divide(each.N, Divisor.Of(each.D)) != each.N / each.D), Is.Empty);
    }
}
