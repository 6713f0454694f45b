using Eifg.Cpu;
using Eifg.Planning;
using Eifg.Problems;
using Eifg.Stepping;
using Eifg.Testing;

namespace Eifg.Tests.Stepping;

public sealed class SolverTests
{
    [Test]
    public void AFamilyNeedsNoGrains()
    {
        // Three equal species with u' = -Σu, so that u = exp(-3t)/10. None is ever large enough to be a grain.
        var species = new Field { Count = 3, Initial = 0.1, Linear = "lap(u)", Nonlinear = "-sum(u)" };
        var time = new TimeSettings { End = 1, Steps = 100, Scheme = Scheme.Eifg3 };
        var model = Model.Compile(Cases.Of([8, 4], species) with { Time = time });
        var builder = new PlanBuilder(model, model.Grid.Shape.Whole);
        var routines = new SolverPlan(builder);
        using var solver = new Solver(
            routines, routines.Build(builder), new CpuBackend(), Clock.Starting(model.Timing));

        solver.Start(_ => throw new InvalidOperationException("There are no labels."));
        while (!solver.Clock.IsFinished)
            solver.Stepper.Step();

        Assert.That(solver.Measurements.Diagnostics().Fields["u"].Mean, Is.EqualTo(Math.Exp(-3) / 10).Within(1e-9));
    }
}
