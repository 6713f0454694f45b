using Eifg.Cpu;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Tests.Equations;

public sealed class SplitTests
{
    [TestCase("D*lap(u) + u - u^3", "0.5*lap(u) + u", "-u^3")]
    [TestCase("lap(u^3 - u - D*lap(u))", "lap(-u - 0.5*lap(u))", "lap(u^3)")]
    [TestCase("div(D*grad(mu))", "0.5*lap(-u)", "0.5*lap(u^3)")]
    [TestCase("div(grad(u) - u*grad(v))", "lap(u)", "div(-u*grad(v))")]
    [TestCase("-fraclap(u - v, D) - dx(u)/4", "-fraclap(u, 0.5) - dx(u)/4", "-fraclap(-v, 0.5)")]
    [TestCase("fourier(1/(1 + k2), u + u*v)", "fourier(1/(1 + k2), u)", "fourier(1/(1 + k2), u*v)")]
    [TestCase("3*(1 - u) + sin(t)*lap(u)", "-3*u", "3 + sin(t)*lap(u)")]
    [TestCase("u*(1 - u) + x*dy(u) + lap(v)", "0", "u*(1 - u) + x*dy(u) + lap(v)")]
    public void EveryTermThatMayBeLinearIs(string rhs, string linear, string nonlinear)
    {
        Equation equation = Model.Compile(Coupled(new Field { Rhs = rhs })).Fields[0].Equation;
        Assert.That((equation.LinearText, equation.NonlinearText), Is.EqualTo((linear, nonlinear)));
    }

    [Test]
    public void AStabilizerIsAddedToLAndTakenFromN()
    {
        var field = new Field { Linear = "-u", Nonlinear = "lap(u*v)", Stabilizer = "3*lap(u)" };
        Equation equation = Model.Compile(Coupled(field)).Fields[0].Equation;
        Assert.That(
            (equation.LinearText, equation.NonlinearText), Is.EqualTo(("3*lap(u) - u", "lap(u*v) - 3*lap(u)")));
    }

    // The two parts, typed in again, must add up to the right-hand side at every node.
    [Test]
    public void ThePrintedSplitOfARandomFormulaIsThatFormula()
    {
        var random = new Random(3);
        string[] leaves = ["u", "u", "u", "v", "mu", "D", "2", "sin(2*pi*y)"];
        string[] forms =
        [
            "{0} + {1}", "{0} - ({1})", "{0} - {1}", "-({0})", "({0})*({1})", "-D*({0})", "({0})/3", "({0})/(-4)",
            "({0})/(2 + v^2)", "(-({0}))^3", "lap({0})/50", "dx({0})/7", "mean({0})", "max({0}, {1})",
            "div(grad({0}) - v*grad({1}))/50", "dot(-grad(u), grad({0}))/50", "fraclap({0}, 0.1)",
        ];
        string Any(int depth) => depth == 0
            ? leaves[random.Next(leaves.Length)]
            : string.Format(null, forms[random.Next(forms.Length)], Any(depth - 1), Any(random.Next(depth)));

        string[] formulas = [.. Enumerable.Range(0, 60).Select(_ => $"{Any(3)} + {Any(2)}")];
        Problem problem = Coupled(new Field());
        foreach ((int i, string rhs) in formulas.Index())
        {
            Equation split = Model.Compile(Coupled(new Field { Rhs = rhs })).Fields[0].Equation;
            problem.Integrals[$"gap{i}"] = $"abs(({split.LinearText}) + ({split.NonlinearText}) - ({rhs}))";
        }

        using var simulation = new Simulation(problem, new CpuBackend());
        foreach ((string rhs, double gap) in formulas.Zip(simulation.Measure().Integrals.Values))
            Assert.That(gap, Is.LessThan(1e-9), rhs);
    }

    private static Problem Coupled(Field u) => Cases.Of([6, 4], u) with
    {
        Parameters = new() { ["D"] = 0.5 },
        Definitions = new() { ["mu"] = "u^3 - u" },
        Fields = new() { ["u"] = u with { Initial = "uniform(-1, 1)" }, ["v"] = new() { Initial = "uniform(-1, 1)" } },
    };
}
