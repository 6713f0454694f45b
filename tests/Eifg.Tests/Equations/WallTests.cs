using Eifg.Convergence;
using Eifg.Cpu;
using Eifg.Testing;
using Eifg.Testing.Validation;
using Eifg.Tests.Cpu;

namespace Eifg.Tests.Equations;

[TestFixtureSource(typeof(CpuChoice), nameof(CpuChoice.Widest))]
public sealed class CpuWallTests(CpuChoice choice) : WallContract
{
    protected override Backend Backend => choice.Backend();

    protected override Precision Precision => choice.Precision;

    // A long line is transformed as a matrix.
    [TestCase("1024F")]
    [TestCase("15N")]
    [TestCase("2F 1N 37N")]
    [TestCase("10P 14N")]
    public void EveryWayOfStoringAGridHasWalls(string shape) => Assert.That(
        Mirrored.Gap(shape, Backend, new() { Precision = Precision }), Is.LessThan(Reference.Tolerance(Precision)));
}

/// <summary>What the planner makes of walls, which is the same on every backend.</summary>
public sealed class WallTests
{
    private static readonly CpuBackend Cpu = new();

    [Test]
    public void DealiasingKeepsTheWavesThatItKeepsOnTheMirroredBox(
        [Values(Dealias.TwoThirds, Dealias.Half)] Dealias rule) =>
        Assert.That(Mirrored.Gap("9N 12F", Cpu, new() { Dealias = rule }), Is.LessThan(1e-13));

    [Test]
    public void TheErrorFallsAsTheMirrorImagesSmoothnessPredicts()
    {
        foreach ((string what, Field field, double order) in WallProblems.Orders)
        {
            (double coarse, double fine) = (WallProblems.ErrorOf(field, 32, Cpu), WallProblems.ErrorOf(field, 64, Cpu));
            if (double.IsNaN(order))
                Assert.That(fine, Is.LessThan(1e-12), what);
            else
                Assert.That(Math.Log2(coarse / fine), Is.EqualTo(order).Within(0.1), what);
        }
    }

    // Advection against diffusion, with 0 on one wall and 1 on the other, ends at (e^x - 1)/(e - 1).
    [Test]
    public void AdvectionReachesItsSteadyProfileUnderErrorControl()
    {
        Problem problem =
            Line(64, Boundary.Fixed, new Field { Rhs = "lap(u) - dx(u)", WallValue = "x", Initial = "x" });
        using var simulation = new Simulation(problem with { Time = new() { End = 3, Tolerance = 1e-6 } }, Cpu);
        simulation.Run();
        Assert.That(simulation.GapTo("u", (x, _) => (Math.Exp(x) - 1) / (Math.E - 1)), Is.LessThan(1.0 / (64 * 64)));
        Assert.That(simulation.Warnings, Is.Empty);
    }

    // The whole flux u - u' is 0 at the walls, so the mass piles up as e^x. Its mirror image has a kink there.
    [Test]
    public void ADriftStopsAtAWallToFirstOrder()
    {
        static double Error(int points)
        {
            Problem problem = Line(points, Boundary.NoFlux, new Field { Rhs = "lap(u) - dx(u)", Initial = 1 });
            using var simulation = new Simulation(problem with { Time = new() { End = 3, Tolerance = 1e-6 } }, Cpu);
            simulation.Run();
            return simulation.GapTo("u", (x, _) => Math.Exp(x) / (Math.E - 1));
        }

        Assert.That(Math.Log2(Error(64) / Error(128)), Is.EqualTo(1).Within(0.1));
    }

    // The source is even about the walls, but the field's own walls hold: w'' = 2 with w = 0 on them.
    [Test]
    public void AnOutermostMultiplierTakesTheWallsOfItsField()
    {
        Problem problem = Line(64, Boundary.Fixed, new Field { Rhs = "invlap(v) + invlap(1)", Initial = 0 });
        problem.Fields["v"] = new Field { Boundary = [Boundary.NoFlux], Initial = 1 };
        using var simulation = new Simulation(problem, Cpu);
        simulation.Run();
        Assert.That(simulation.GapTo("u", (x, _) => x * (x - 1)), Is.LessThan(1.0 / (64 * 64)));
    }

    // The potential has the wave 1/4 cos(2πx) sin(7πy), which the coarse grid takes for 1/4 cos(2πx) sin(πy).
    [Test]
    public void AStudyComparesSeriesOnDifferentNodes([Values(Boundary.NoFlux, Boundary.Periodic)] Boundary alongX)
    {
        var problem = new Problem
        {
            Domain = new Domain { Points = [6, 4], Upper = [1, 1], Boundary = [alongX, Boundary.Fixed] },
            Fields =
            {
                ["p"] = new Field { Rhs = "u - p", Steady = true },
                ["u"] = new Field { Initial = "cos(2*pi*x)*(sin(2*pi*y) + sin(7*pi*y)/4)" },
            },
            Time = new TimeSettings { End = 1, Steps = 1 },
        };
        StudyRow[] rows = new Experiments(Cpu).Converge(problem, [new GridSize(6, 4), new GridSize(8, 9)]);
        Assert.That(rows[0].Errors[0], Is.EqualTo(Math.Sqrt(2.0 / 4) / 4).Within(1e-14));
    }

    // By parts, ∫u sin(πx) falls at the rate π² ∫u² sin(πx). The slope of u is infinite at the walls, so the form that
    // takes it is only of first order.
    [Test]
    public void APorousMediumDrainsThroughFixedWalls()
    {
        static double Error(string flux, int points)
        {
            var u = new Field { Rhs = flux, Initial = "sqrt(sin(pi*x))" };
            Problem problem = Line(points, Boundary.Fixed, u) with { Time = new() { End = 1e-8, Steps = 1 } };
            problem.Integrals["moment"] = "u*sin(pi*x)";
            using var simulation = new Simulation(problem, Cpu);
            double before = simulation.Measure().Integrals["moment"];
            simulation.Run();
            return Math.Abs((before - simulation.Measure().Integrals["moment"]) / 1e-8 / (Math.PI * Math.PI / 2) - 1);
        }

        const string WithSlope = "2*div(u*grad(u))";
        Assert.That(Error("lap(u^2)", 64), Is.LessThan(1e-6));
        Assert.That(Math.Log2(Error(WithSlope, 64) / Error(WithSlope, 128)), Is.EqualTo(1).Within(0.1));
    }

    [TestCase(Boundary.NoFlux, "exp(x + t)", true)]
    [TestCase(Boundary.Fixed, "exp(x + t)", true)]
    [TestCase(Boundary.NoFlux, "exp(-pi^2*t)*cos(pi*x)", false)]
    [TestCase(Boundary.Fixed, "exp(-pi^2*t)*sin(pi*x)", false)]
    public void AnExactSolutionThatBreaksTheWallsIsWarnedOf(Boundary boundary, string exact, bool breaks)
    {
        using var simulation = new Simulation(Line(16, boundary, new Field { Rhs = "lap(u)", Exact = exact }), Cpu);
        Assert.That(simulation.Warnings.Any(warning => warning.Kind == "exact-at-wall"), Is.EqualTo(breaks));
    }

    // A quench at t = 1/2 spreads from each wall as erfc, and has not reached the other.
    [Test]
    public void AJumpOfTheWallsValueMovesOnlyTheNodesNearThem()
    {
        var u = new Field { Rhs = "lap(u)/200", WallValue = "step(t - 0.5)", Initial = 0 };
        Problem problem = Line(128, Boundary.Fixed, u).Deriving("u - 2 + erf(x/0.1) + erf((1 - x)/0.1)");
        using var simulation = new Simulation(problem with { Time = new() { End = 1, Tolerance = 1e-6 } }, Cpu);
        simulation.Run();
        Assert.That(simulation.GapTo("f0", (_, _) => 0), Is.LessThan(Math.Pow(1 / 128.0 / 0.1, 2) / 10));
    }

    [Test]
    public void MovingWallValuesKeepTheOrderInTime([Values(Scheme.Eifg2, Scheme.Eifg3)] Scheme scheme)
    {
        const string Exact = "(1 + x)*cos(3*t)";
        var u = new Field { Rhs = "lap(u) - u^3", WallValue = Exact, Exact = Exact, Manufactured = true };
        Problem problem = Line(32, Boundary.Fixed, u) with { Time = new() { End = 1, Steps = 1, Scheme = scheme } };
        StudyRow[] rows = new Experiments(Cpu).Converge(problem, [new StepCount(64), new StepCount(128)]);
        Assert.That(rows[1].Orders[0], Is.GreaterThan(scheme == Scheme.Eifg2 ? 1.9 : 2.9));
    }

    // In the steady state, the integral of the conductivity over u is linear in x.
    [TestCase("div((1 + 3*step(u - 0.5))*grad(u))", "u + 3*max(u - 0.5, 0) - 2.5*x", 2.5 / 64)]
    [TestCase("lap(u + u^2)", "u + u^2 - 2*x", 1.0 / (64 * 64))]
    public void NonlinearConductionReachesKirchhoffsProfile(string flux, string residual, double error)
    {
        var u = new Field { Rhs = flux, Stabilizer = "4*lap(u)", WallValue = "x", Initial = "uniform(0, 1)" };
        Problem problem = Line(64, Boundary.Fixed, u).Deriving(residual);
        using var simulation = new Simulation(problem with { Time = new() { End = 3, Steps = 3000 } }, Cpu);
        simulation.Run();
        Assert.That(simulation.GapTo("f0", (_, _) => 0), Is.LessThan(error));
    }

    [Test]
    public void ASlopeThatIsNoFluxIsNotStoppedAtAWall()
    {
        Problem problem = Line(16, Boundary.NoFlux, new Field { Rhs = "lap(u) - dot(grad(x), grad(u))", Initial = 1 });
        problem.Fields["p"] =
            new Field { Rhs = "lap(p)", Steady = true, Boundary = [Boundary.Fixed], WallValue = "1 + x" };
        problem.Fields["slope"] = new Field { Rhs = "dx(p) - slope", Steady = true };
        using var simulation = new Simulation(problem, Cpu);
        simulation.Run();
        Assert.That(simulation.GapTo("u", (_, _) => 1), Is.LessThan(1e-13));
        Assert.That(simulation.GapTo("slope", (_, _) => 1), Is.LessThan(1e-13));
    }

    private static Problem Line(int points, Boundary boundary, Field u) => Cases.Of([points], u).Between(boundary);
}
