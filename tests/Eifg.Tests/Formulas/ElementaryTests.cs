using Eifg.Formulas;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Formulas;

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.Builtin))]
public sealed class ElementaryTests(CpuChoice choice)
{
    private static readonly Expr U = Expr.Field(0, isFamily: false);

    private static readonly double[] Specials =
        [
            0, 1, -1, double.NaN, double.PositiveInfinity, double.NegativeInfinity, double.Epsilon, float.Epsilon,
            1e-310, 1e-40, 88.7, 89.4, 709.7, 710.4, -103, -745,
        ];

    [TestCase("Exp", 1e300)]
    [TestCase("Log", 1e300)]
    [TestCase("Sinh", 1e300)]
    [TestCase("Cosh", 1e300)]
    [TestCase("Tanh", 1e300)]
    [TestCase("Atan", 1e300)]
    [TestCase("Sin", 1e3)]
    [TestCase("Cos", 1e3)]
    [TestCase("Tan", 1e3)]
    public void AFunctionIsWithinFiveUlpOfTheCLibrary(string name, double largest)
    {
        Func<double, double> function =
            typeof(Math).GetMethod(name, [typeof(double)])!.CreateDelegate<Func<double, double>>();
        AssertClose(Expr.Call(Enum.Parse<Op>(name), U), function, Arguments(largest), ulps: 5);
    }

    [Test]
    public void SechIsTheReciprocalOfCosh() => AssertClose(
        Expr.Call(Op.Sech, U), x =>
            1 / Math.Cosh(x), [.. Arguments(1e3).Select(x => Math.Abs(x) is > 80 and < 800 ? 0 : x)], 5);

    // On the host, erf is a series of its own, which the next test checks.
    [Test]
    public void ErfFollowsTheHost() =>
        AssertClose(Expr.Call(Op.Erf, U), x => Arithmetic.Apply(Op.Erf, x, 0), Arguments(1e300), ulps: 20);

    [Test]
    public void ErfOnTheHostFollowsTheCLibrary() => Assert.That(
        ((double[])[1e-9, 0.3, -1, 2.5, 4, 5.9]).Select(x => Arithmetic.Apply(Op.Erf, x, 0)),
        Is.EqualTo(
            (double[])
            [
                1.1283791670955127e-09,
                0.3286267594591274,
                -0.8427007929497149,
                0.999593047982555,
                0.9999999845827421,
                0.9999999999999999,
            ]).Within(12).Ulps);

    [Test]
    public void Atan2SignAndXlogxFollowTheirDefinitions()
    {
        static Expr Call(string name, params Expr[] args) => Eifg.Problems.Vocabulary.Pointwise[name](args);
        double[] finite = [.. Arguments(1e3).Select(x => Math.Abs(x) is > 1e-3 and < 1e3 ? x : 0)];
        AssertClose(Call("atan2", U, 1.5), y => Math.Atan2(y, 1.5), finite, ulps: 5);
        AssertClose(Call("atan2", -2, U), x => Math.Atan2(-2, x), finite, ulps: 5);
        AssertClose(Call("atan2", U, -2 * U), y => y == 0 ? 0 : Math.Atan2(y, -2 * y), finite, ulps: 5);
        AssertClose(Call("atan2", 0, U), x => Math.Atan2(0, x), finite, ulps: 1);
        AssertClose(Call("sign", U), x => Math.Sign(x), finite, ulps: 0);
        AssertClose(Call("xlogx", U), x => x <= 0 ? 0 : x * Math.Log(x), [.. finite[1..], double.NaN], ulps: 6);
    }

    // The error grows with y log x, as the effect of rounding y would.
    [Test]
    public void PowersFollowTheCLibrary()
    {
        double[] bases =
            [.. Arguments(1e3).Select(x => x == 0 || Math.Abs(x) is > 1e-3 and < 1e3 || double.IsNaN(x) ? x : 2)];
        AssertClose(Expr.Power(U, 1.5), x => Math.Pow(x, 1.5), bases, ulps: 40);
        AssertClose(Expr.Power(U, -0.25), x => Math.Pow(x, -0.25), bases, ulps: 40);
        double[] halves = [.. Enumerable.Range(-16, 32).Select(i => i / 2.0)];
        AssertClose(Expr.Power(U, U), x => Math.Pow(x, x), halves, ulps: 40);
        AssertClose(Expr.Power(-2, U), y => Math.Pow(-2, y), halves, ulps: 40);
    }

    [Test]
    public void SineStaysBoundedFarOut()
    {
        double[] far = [.. Enumerable.Range(0, 32).Select(i => Round(Math.Pow(-13, i)))];
        Assert.That(KernelHarness.Evaluate(choice, Expr.Call(Op.Sin, U), far), Has.All.InRange(-1, 1));
    }

    private double[] Arguments(double largest)
    {
        var random = new Random(7);
        double Any(int i) => (i % 3) switch
        {
            0 => 8 * random.NextDouble(),
            1 => Math.Pow(10, 6 * random.NextDouble() - 3),
            _ => Math.Pow(largest, 2 * random.NextDouble() - 1),
        };
        return
        [
            .. Specials.Concat(Enumerable.Range(0, 8192 - Specials.Length).Select(i => (i % 2 * 2 - 1) * Any(i)))
                .Select(Round),
        ];
    }

    private double Round(double x) => choice.Precision == Precision.Double ? x : (float)x;

    private void AssertClose(Expr formula, Func<double, double> exact, double[] arguments, double ulps)
    {
        double[] actual = KernelHarness.Evaluate(choice, formula, arguments);
        foreach ((double x, double value) in arguments.Zip(actual))
        {
            double expected = Round(exact(x)), size = Math.Abs(expected);
            double ulp = choice.Precision == Precision.Double
                ? Math.BitIncrement(size) - size
                : MathF.BitIncrement((float)size) - size;
            if (!value.Equals(expected) && !(Math.Abs(value - expected) <= ulps * ulp))
                Assert.Fail($"At {x:R}: {value:R}, not {expected:R}.");
        }
    }
}
