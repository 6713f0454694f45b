using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Tests.Problems;

public sealed class ModelTests
{
    private static Problem Valid => Cases.Of([4, 4], "0");

    private static IEnumerable<TestCaseData> Faults =>
    [
        Fault(Valid with { Domain = new() { Points = [], Upper = [] } }, "domain.points", "1 to 3"),
        Fault(Valid with { Domain = new() { Points = [4, 0], Upper = [1, 1] } }, "domain.points", "from 1 to"),
        Fault(
            Valid with { Domain = new() { Points = [1 << 20, 1 << 20, 1 << 20], Upper = [1, 1, 1] } },
            "domain.points",
            "coarser"),
        Fault(Valid with { Domain = new() { Points = [4, 4], Upper = [1] } }, "domain.upper", "one for each axis"),
        Fault(Valid with { Domain = new() { Points = [4], Upper = [1], Lower = [1] } }, "domain.upper", "exceed"),
        Fault(Valid with { Domain = new() { Points = [4], Upper = ["t"] } }, "domain.upper", "constant"),
        Fault(Valid with { Fields = [] }, "fields", "[fields.u]"),
        Fault(Valid with { Fields = new() { ["u"] = new() } }, "fields.u", "no initial state"),
        Fault(Valid with { Fields = new() { ["a/b"] = new() } }, "fields.a/b", "Rename"),
        Fault(
            Valid with { Fields = new() { ["u"] = new() { Initial = 0 }, ["U"] = new() { Initial = 0 } } },
            "fields.U",
            "share a file"),
        Fault(
            Valid with { Fields = new() { ["u"] = new() { Initial = "u" } } },
            "fields.u.initial",
            "defined through itself"),
        Fault(Valid with { Fields = new() { ["u"] = new() { Initial = 0, Count = 0 } } }, "fields.u.count", "1 to"),
        Fault(
            Valid with { Fields = new() { ["u"] = new() { Initial = "voronoi(3)" } } }, "fields.u.initial", "`count`"),
        Fault(
            Valid with
            {
                Fields = new() { ["u"] = new() { Initial = 0, Count = 2 } },
                Integrals = new() { ["e"] = "u" },
            },
            "integrals.e",
            "sum("),
        Fault(Valid with { Parameters = new() { ["u"] = 1 } }, "parameters.u", "taken by fields.u"),
        Fault(Valid with { Parameters = new() { ["pi"] = 3 } }, "parameters.pi", "built-in"),
        Fault(Valid with { Parameters = new() { ["a"] = "x" } }, "parameters.a", "[definitions]"),
        Fault(Valid with { Definitions = new() { ["a"] = "b", ["b"] = "a + 1" } }, "definitions.a", "a → b → a"),
        Fault(Valid with { Time = new() { End = 0, Steps = 1 } }, "time.end", "after the start"),
        Fault(Valid with { Time = new() { End = 1 } }, "time", "Add one of"),
        Fault(Valid with { Time = new() { End = 1, Steps = 1, Dt = 0.1 } }, "time.dt", "Keep one"),
        Fault(Valid with { Time = new() { End = 1, Steps = 0 } }, "time.steps", "at least 1"),
        Fault(Valid with { Time = new() { End = 1, Dt = -1 } }, "time.dt", "positive"),
        Fault(Valid with { Time = new() { End = 1, Dt = 1e-20 } }, "time.dt", "too short"),
        Fault(Valid with { Time = new() { End = 1, Steps = 1, C2 = 0 } }, "time.c2", "at most 1"),
        Fault(
            Valid with { Time = new() { End = 1, Tolerance = 1e-3, Scheme = Scheme.Eifg1 } },
            "time.tolerance",
            "no error estimate"),
        Fault(Valid with { Time = new() { End = 1, Steps = 1, Scheme = (Scheme)9 } }, "time.scheme", "Choose"),
    ];

    [TestCaseSource(nameof(Faults))]
    public void AFaultNamesItsKeyAndTheFix(Problem problem, string key, string fix)
    {
        InputException? error = Assert.Throws<InputException>(() => Model.Compile(problem));
        Assert.That(error.Key, Is.EqualTo(key));
        Assert.That(error.Message, Does.Contain(fix));
    }

    [TestCase("(1 + sin(x))*lap(u)", "constant coefficients")]
    [TestCase("t*u", "constant coefficients")]
    [TestCase("lap(u) + v", "its own field")]
    [TestCase("lap(u^2)", "not a constant times")]
    [TestCase("lap(u) + 1", "not a constant times")]
    public void ALinearPartThatIsNotAMultiplierIsRefused(string linear, string reason)
    {
        Problem problem = Cases.Of([4], "0", linear);
        problem.Fields["v"] = new Field { Initial = 0 };
        Assert.That(
            Assert.Throws<InputException>(() => Model.Compile(problem)).Message,
            Does.StartWith("fields.u.linear: ").And.Contain(reason).And.Contain("Move that term to `nonlinear`"));
    }

    private static TestCaseData Fault(Problem problem, string key, string fix) =>
        new TestCaseData(problem, key, fix).SetArgDisplayNames(key, fix);
}
