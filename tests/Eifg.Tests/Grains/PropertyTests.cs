using Eifg.Backends;
using Eifg.Cpu;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Tests.Grains;

public sealed class PropertyTests
{
    private static Backend Cpu => new CpuBackend(threads: 1);

    private static Problem Three => FanChen.Labelled([12, 24], 3, 1, node => 5 + node[1] / 8)
        .WithProperties([5, 6, 7, 99], ("E", number => number / 10.0), ("x", _ => 3), ("width", _ => 4));

    [TestCase("E", "for each grain")]
    [TestCase("pair_sum(1)", "for each grain")]
    [TestCase("first(E)", "belong to a pair")]
    [TestCase("sum(eta^2*misorientation)", "belong to a pair")]
    [TestCase("pair_mean(E, 0)", "first(NAME) and second(NAME)")]
    [TestCase("pair_mean(eta, 0)", "inside sum")]
    [TestCase("pair_mean(1, second(E))", "where there is no pair")]
    [TestCase("pair_mean(first(x), 0)", "no parameter or coordinate hides")]
    [TestCase("pair_mean(misorientation, 0)", "orientations = \"random\"")]
    [TestCase("sum(width*eta)", "both parameters.width and a column of fields.eta.properties")]
    [TestCase("sum(E + eta)", "must be 0 where eta is 0")]
    public void AMisplacedNameIsRefused(string formula, string advice)
    {
        // The parameters' own formulas cannot mean a property, so `width` is no clash in them.
        InputException error = Assert.Throws<InputException>(() => Model.Compile(Three.Deriving(formula)))!;
        Assert.That(error.Message, Does.Contain("output.fields.f0").And.Contain(advice));
    }

    [Test]
    public void WhatCannotWorkIsRefusedByName()
    {
        Problem whole = FanChen.Voronoi([16, 16], 3, 3, 1);
        (Problem Problem, string Key, string Advice)[] cases =
        [
            (whole.Deriving("pair_mean(1, 0)"), "output.fields.f0", "count = \"auto\""),
            (whole.Deriving("sum(number*eta)"), "output.fields.f0", "count = \"auto\""),
            (Three.WithFamily(eta => eta with { AutoCount = false, Count = 3 }), "fields.eta.properties", "\"auto\""),
            (whole.WithFamily(eta => eta with { Initial = "x", Void = [0] }), "fields.eta.void", "voronoi(n)"),
            (whole.WithFamily(eta => eta with { VoidWhere = "x - t" }), "fields.eta.void", "does not change"),
            (whole.WithFamily(eta => eta with { VoidWhere = "sqrt(x - 3)" }), "fields.eta.void", "not a number"),
            (whole.WithFamily(eta => eta with { Void = [1, 2, 3] }), "fields.eta.void", "every grain"),
            (whole.WithFamily(eta => eta with { Void = [1], Nonlinear = 0 }), "fields.eta.void", "double well"),
            (Cases.Of([8], new Field { Initial = 0, RandomOrientations = true }), "fields.u.orientations", "no grains"),
            (Three.WithProperties([6]), "fields.eta.properties", "no row for grains 5, 7."),
            (Three.WithProperties([5, 6, 7, 6]), "fields.eta.properties", "Grain 6 has two rows"),
            (Three.WithProperties([5, 6, 7], ("Phi", _ => 0)), "fields.eta.properties", "Add phi1 and phi2"),
            (Three.WithProperties([5, 6, 7], ("E", number => Math.Sqrt(6 - number))).WithStoredEnergy("E"),
                "fields.eta.properties", "Grain 7 has no finite 'E'"),
        ];
        foreach ((Problem problem, string key, string advice) in cases)
        {
            InputException error = Assert.Throws<InputException>(() => new Simulation(problem, Cpu).Dispose())!;
            Assert.That(error.Message, Does.Contain(key).And.Contain(advice));
        }
    }

    [Test]
    public void AUsersOwnNamesWinOverTheNewOnes()
    {
        Problem problem = Three.WithFamily(eta => eta with { RandomOrientations = true })
            .Deriving("number + phi1 + misorientation + first + pair_sum + x");
        foreach ((int i, string name) in ((string[])["number", "phi1", "misorientation", "first", "pair_sum"]).Index())
            problem.Parameters[name] = Math.Pow(10, i);
        using var simulation = new Simulation(problem, Cpu);

        Assert.That(simulation.GapTo("f0", (x, _) => 11111 + x), Is.Zero);
    }

    [Test]
    public void EachOfTwoFamiliesHasItsOwnProperties()
    {
        Problem problem = Three.Deriving("sum(both*eta^2) + 100*sum(both*rho^2)");
        problem.Definitions["both"] = "E + number";
        problem.Fields["rho"] = new Field
        {
            AutoCount = true,
            Initial = "voronoi(1)",
            Properties = new() { ["other"] = [0], ["E"] = [2], ["number"] = [1] },
        };
        using var simulation = new Simulation(problem.In(Precision.Double), Cpu);

        Assert.That(simulation.GapTo("f0", (_, y) => 300 + 1.1 * (5 + Math.Floor(y / 8))), Is.LessThan(1e-10));
    }

    [Test]
    public void SinglePrecisionTakesPropertiesFarFromOne()
    {
        double[] Final(double unit)
        {
            Problem problem = FanChen.Voronoi([40, 32], 6, 1, 24).WithLongSteps()
                .WithProperties(Enumerable.Range(1, 6), ("M", number => unit * (0.5 + number / 12.0)))
                .WithBoundaries("sqrt(first(M)*second(M))/unit").WithStoredEnergy("0.1*M*M/unit^2")
                .Deriving("pair_mean(first(M)*second(M), unit^2)/unit^2*(1 - sum(eta^4))");
            problem.Parameters["unit"] = unit;
            return problem.Final(Cpu, "f0");
        }

        Assert.That(Cases.LargestGap(Final(1e-30), Final(1)), Is.LessThan(1e-3));
    }

    [Test]
    public void AVoidMayBeAnArrayOrVoronoiGrains()
    {
        int[] points = [20, 12, 9];
        Problem plain = FanChen.Voronoi(points, 5, 1, 1).InBoxes();
        plain.Arrays["pore"] = () => FanChen.Nodes(points).Select(node => (double)node[2]).ToArray();
        Problem problem = plain.WithFamily(eta => eta with { Void = [2], VoidWhere = "pore - 6.5 - 9*step(x - 9.5)" });
        using Simulation before = new(plain, Cpu), after = new(problem, Cpu);

        Assert.That(
            after.ReadField("eta").ToArray(),
            Is.EqualTo(before.ReadField("eta").ToArray().Zip(
                FanChen.Nodes(points), (label, node) => label == 2 || (node[2] > 6 && node[0] < 10) ? -1 : label)));
    }

    // Wang's sintering model, whose well at 1 is gone in a pore. A member falls there by exp(-√2) in each node.
    [Test]
    public void AVoidStaysEmptyWhereTheEquationHasNoWell()
    {
        Problem problem = FanChen.Labelled([48], 2, 20, node => node[0] / 24).InBoxes().Deriving("sum(eta^2)");
        problem.Definitions["c"] = "step(abs(x - 24) - 8)";
        problem = problem.WithFamily(eta => eta with
        {
            Nonlinear = "-2*(eta*(1 - c) - (2 - c)*eta^2 + eta*sum(eta^2))",
            VoidWhere = "1 - c",
        });
        Assert.That(problem.Final(Cpu, "f0")[24], Is.LessThan(1e-6));
    }

    [Test]
    public void ARareSmallValueIsNotLostBesideACommonLargeOne()
    {
        Problem problem = FanChen.Labelled([96], 1, 20, node => node[0] / 16).InBoxes()
            .Deriving("pair_mean(1 + 1e8*step(first(number) + second(number) - 3), 1)");
        Assert.That(problem.Final(Cpu, "f0").Min(), Is.EqualTo(1).Within(1e-5));
    }

    [Test]
    public void AVoidThatNoNodeIsInIsWarnedOf()
    {
        using var simulation = new Simulation(Three.WithFamily(eta => eta with { Void = [0] }), Cpu);
        Assert.That(simulation.Warnings.Select(warning => warning.Kind), Is.EqualTo((string[])["empty-void"]));
    }

    // Of equal grains, four times as many have four times the pairs.
    [Test]
    public void PairsGrowAsTheNumberOfGrains()
    {
        static int Pairs(int side)
        {
            Problem problem = FanChen.Labelled([16 * side, 16 * side], 1, 1, node => node[0] / 16 * side + node[1] / 16)
                .WithBoundaries("1 - first(number)*second(number)/1e9");
            PlannedBoxes planned = new SimulationPlan(Model.Compile(problem)).Plan.Boxes[0];
            PlacedBox[] boxes = [.. planned.Boxes.Select(box => new PlacedBox(box, 0, 0))];
            return new GrainValues(boxes, planned.Sizes.Grid, planned.Values!).Partners.Length;
        }

        Assert.That((Pairs(10), Pairs(20)), Is.EqualTo((8 * 100, 8 * 400)));
    }
}
