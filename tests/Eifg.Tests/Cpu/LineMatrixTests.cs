using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Testing;

namespace Eifg.Tests.Cpu;

/// <summary>Whole simulations on 1D grids that the backend lays out as matrices.</summary>
public sealed class LineMatrixTests
{
    public static IEnumerable<CpuChoice> Choices => CpuChoice.Widest.Intersect(CpuChoice.Builtin);

    [Test]
    public void ALengthWithSmallFactorsFillsMostLanes([Values(500, 1000, 1024, 1536, 2187, 65536)] int length)
    {
        LineMatrix matrix = LineMatrix.Choose(length, new Lanes(Precision.Double, VectorBytes: 64))!;
        Assert.That(matrix.Length, Is.EqualTo(length));
        Assert.That(matrix.Planes / (16 * Math.Ceiling(matrix.Planes / 16.0)), Is.GreaterThan(0.6));
        Assert.That(matrix.Columns / (16 * Math.Ceiling(matrix.Block.ModeColumns / 8.0)), Is.GreaterThan(0.6));
    }

    [Test]
    public void APrimeOrTinyLengthStaysALine([Values(1, 2, 4, 23, 2003)] int length) =>
        Assert.That(LineMatrix.Choose(length, new Lanes(Precision.Double, VectorBytes: 64)), Is.Null);

    [Test]
    public void ThreadsAndResumingKeepTheBits(
        [ValueSource(nameof(Choices))] CpuChoice choice, [Values(30_000, 59_049)] int length)
    {
        Problem problem = Cases.Coarsening(length).In(choice.Precision) with
        {
            Time = new TimeSettings { End = 0.1, Tolerance = 1e-2 },
        };
        problem.Fields["u"] = problem.Fields["u"] with { Linear = "1e-9*lap(u)" };
        static double[] Results(Simulation simulation)
        {
            simulation.Run();
            return [simulation.Measure().Integrals["energy"], .. simulation.Modes(), .. simulation.ReadField("u")];
        }

        using Simulation whole = new(problem, choice.Backend(threads: 1)), first = new(problem, choice.Backend(3));
        first.Step();
        Assert.That(first.IsFinished, Is.False);
        using Simulation resumed = first.ContinuedOn(choice.Backend(threads: 2));
        Assert.That(Cases.LargestGap(Results(resumed), Results(whole)), Is.Zero);
    }

    [TestCaseSource(nameof(Choices))]
    public void UnlikeMembersBehaveAsLoneFields(CpuChoice choice)
    {
        double[] labels = [.. Enumerable.Range(0, 1000).Select(node => node / 7 % 2.0)];
        Field Start(Func<double, double> value, string name, string sum) => new()
        {
            InitialValues = () => labels.Select(value).ToArray(),
            Linear = $"1e-5*lap({name})",
            Nonlinear = $"{name}*(x - {sum})",
        };

        Problem family = Cases.Of([1000], Start(label => label, "u", "sum(u^2)") with { Count = 2 });
        Problem lone = Cases.Of([1000], Start(label => 1 - label, "u", "(u^2 + v^2)"));
        lone.Fields["v"] = Start(label => label, "v", "(u^2 + v^2)");
        (family.Integrals["cubes"], lone.Integrals["cubes"]) = ("sum(x*u^3)", "x*(u^3 + v^3)");

        using var actual = new Simulation(family.In(choice.Precision), choice.Backend());
        using var expected = new Simulation(lone.In(choice.Precision), choice.Backend());
        actual.Run();
        expected.Run();
        double tolerance = Reference.Tolerance(choice.Precision);
        Assert.That(Cases.LargestGap(actual.Modes(member: 0), expected.Modes(field: 0)), Is.LessThan(tolerance));
        Assert.That(Cases.LargestGap(actual.Modes(member: 1), expected.Modes(field: 1)), Is.LessThan(tolerance));
        Assert.That(
            actual.Measure().Integrals["cubes"], Is.EqualTo(expected.Measure().Integrals["cubes"]).Within(tolerance));
    }
}
