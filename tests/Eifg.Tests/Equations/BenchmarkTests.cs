using Eifg.Cpu;
using Eifg.Testing;
using Eifg.Testing.Validation;

namespace Eifg.Tests.Equations;

/// <summary>
/// Standard problems, against the values of separate solvers. docs/validation.md gives their sources.
/// </summary>
public sealed class BenchmarkTests
{
    private static readonly StandardProblem[] All = [.. StandardProblems.All, .. WallProblems.Standard];

    public static IEnumerable<string> Names => All.Select(problem => problem.Name);

    [TestCaseSource(nameof(Names))]
    public void AStandardProblemHasItsReferenceValues(string name)
    {
        StandardProblem problem = All.Single(each => each.Name == name);
        double[] ours = problem.Solve(new CpuBackend());
        Assert.That(
            ours, Is.EqualTo(problem.Values.Select(each => each.Reference)).Within(100 * problem.Tolerance).Percent);
    }

    [Test]
    public void AStabilizerLetsCrossDiffusionTakeLongSteps()
    {
        static Simulation Solved(params string[] settings) =>
            Fault("stiff-nonlinear", settings).Finished(new CpuBackend());

        using Simulation stiff = Solved(), stabilized = Solved("fields.u.stabilizer=lap(u)");
        Assert.That(stabilized.Steps, Is.LessThan(stiff.Steps / 100));
        Assert.That(Cases.LargestGap(stabilized.ReadField("u"), stiff.ReadField("u")), Is.LessThan(1e-3));
        Assert.That(stabilized.Warnings, Is.Empty);
    }

    // The exact answer is from the matrix exponential of a finite-volume operator, which is of second order.
    [Test]
    public void AVaryingDiffusivityTypedWithDivLeavesNoSawtooth()
    {
        using var simulation =
            new Simulation(Fault("varying-diffusivity-sawtooth", "fields.u.rhs=div(D*grad(u))"), new CpuBackend());
        simulation.Run();
        FieldSummary u = simulation.Measure().Fields["u"];
        Assert.That((double[])[u.Min, u.Max], Is.EqualTo((double[])[0.05124, 0.10367]).Within(0.2).Percent);
        Assert.That(simulation.Warnings, Is.Empty);
    }

    [Test]
    public void AComplexSymbolKeepsEachSchemesOrder([Values] Scheme scheme)
    {
        double Error(int steps)
        {
            var u = new Field
            {
                Rhs = "-dx(dxx(u))/100 - fraclap(u, 0.6)/10 + dx(u) - u*dx(u)/4 + mean(u^2)",
                Exact = "cos(t)*sin(2*pi*x) + t",
                Manufactured = true,
            };
            using var simulation = new Simulation(
                Cases.Of([16], u) with { Time = new() { End = 1, Steps = steps, Scheme = scheme } }, new CpuBackend());
            simulation.Run();
            return simulation.MeasureErrors()["u"].L2;
        }

        int order = scheme switch { Scheme.Eifg1 => 1, Scheme.Eifg2 => 2, _ => 4 };
        Assert.That(Math.Log2(Error(200) / Error(400)), Is.EqualTo(order).Within(0.1));
    }

    [Test]
    public void SinglePrecisionTakesMultipliersArraysAndNoiseInSiUnits()
    {
        double[] mobility = [.. Enumerable.Range(0, 32).Select(i => 1e-46 * (1.5 + Math.Sin(i * Math.PI / 16)))];
        var problem = new Problem
        {
            Domain = new Domain { Points = [32], Upper = [32e-10] },
            Arrays = { ["M"] = () => mobility },
            Fields =
            {
                ["u"] = new Field
                {
                    Rhs = "-div(M*grad(lap(u))) - 1e-27*fraclap(u^3, 1.0) + 1e12*invlap(u)",
                    Stabilizer = "-2.5e-46*lap(lap(u))",
                    ConservedNoise = "1e2*sqrt(M)",
                    Initial = "cos(2*pi*x/16e-10)",
                },
            },
            Time = new TimeSettings { End = 1e6, Steps = 20 },
        };
        double[] expected = problem.Final(new CpuBackend());
        Assert.That(expected[0], Is.InRange(0.1, 0.95));
        Assert.That(
            Cases.LargestGap(problem.In(Precision.Single).Final(new CpuBackend()), expected), Is.LessThan(1e-5));
    }

    private static Problem Fault(string name, params string[] settings) =>
        IO.Case.Load(Repository.PathOf($"tests/cases/faults/{name}.toml"), settings).Problem;
}
