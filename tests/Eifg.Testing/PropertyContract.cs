using Eifg.Cpu;

namespace Eifg.Testing;

/// <summary>What every backend and precision must do with the grains' properties, their pairs, and voids.</summary>
public abstract class PropertyContract
{
    protected abstract Backend Backend { get; }

    protected abstract Precision Precision { get; }

    private double Tolerance => Reference.Tolerance(Precision);

    // A whole-grid family has `index` for a property, and these pair functions are products, which its sums can
    // express.
    [Test]
    public void PairsAndPropertiesDriveTheStepAsSumsOverWholeGridsDo()
    {
        const string Equation = "{0}*(lap(eta)/4 - eta*(eta^2 - {1}/3 + {2}))";
        const string Weight = "(sum(eta^2)^2 - sum(eta^4))";
        Problem whole = FanChen.Labelled([10, 9, 11], 3, 1, node => 10 + (node[0] / 2 + node[1] / 3 + node[2] / 4) % 3)
            .WithFamily(eta => eta with { Reassign = false, VoidWhere = "4 - (x - 5)^2 - (z - 3)^2" })
            .In(Precision.Double);
        Problem boxed = whole.WithProperties([12, 10, 11], ("n", number => number - 9)).In(Precision);
        Problem With(Problem problem, params object[] parts) => problem.WithFamily(
            eta => eta with { Nonlinear = string.Format(null, Equation, parts) }) with
        {
            Time = new() { End = 1, Steps = 4, Scheme = Scheme.Eifg3 },
        };

        using Simulation expected = With(
            whole,
            "(1 + (sum(index*eta^2)^2 - sum(index^2*eta^4))/9)/2",
            "index",
            "sum(index^2*eta^2)/index/4 - index*eta^2/4").Finished(new CpuBackend());
        using Simulation actual = With(
            boxed, $"(1 + pair_mean(first(n)*second(n), 0)*{Weight}/9)/2", "n", "pair_sum(second(n)^2/first(n))/4")
            .Finished(Backend);

        static double[] Grains(Simulation of) => [.. Enumerable.Range(0, 3).SelectMany(each => of.MemberAtNodes(each))];
        Assert.That(Cases.LargestGap(Grains(actual), Grains(expected)), Is.LessThan(Tolerance));
    }

    // Boxes lie across faces and walls, are refitted, and gain and lose partners. Grains turn about z alone, so a
    // misorientation is the difference of two angles, less any quarter turns.
    [TestCase(14, 44, 60)]
    [TestCase(20, 30, 34, 36)]
    public void PairFunctionsAreTheirSumsOverAllPairs(int grains, params int[] points)
    {
        static double Turn(int number) => 37.0 * number % 360;
        static double Energy(int number) => number % 5;
        static double Angle(int i, int j) => Math.Abs(Math.IEEERemainder(Turn(i) - Turn(j), 90));

        // One varies from node to node, and most pairs share the other's value.
        (string Text, Func<int, int, double, double> Value)[] functions =
        [
            ("(first(E) - tenth)*y/100", (i, j, y) => (Energy(i) - j / 10.0) * y / 100),
            ("min(misorientation/15, 1) + step(first(E) - 3)", (i, j, _) => Math.Min(Angle(i, j) / 15, 1) + i % 5 / 4),
        ];
        Problem problem = FanChen.Voronoi(points, grains, 1, end: 12).WithLongSteps()
            .WithProperties(
                Enumerable.Range(1, grains), ("E", Energy), ("phi1", Turn), ("Phi", _ => 0), ("phi2", _ => 5))
            .Between([Boundary.NoFlux, .. points.Skip(1).Select(_ => Boundary.Periodic)])
            .Deriving(
                [.. functions.SelectMany(f => (string[])[$"pair_mean({f.Text}, -1)", $"sum(eta*pair_sum({f.Text}))"])]);
        problem.Definitions["tenth"] = "second(number/10)";
        using Simulation simulation = problem.In(Precision).Finished(Backend);

        // Members are read in the stored order, which is the user's on these grids.
        double[][] eta = [.. Enumerable.Range(0, grains).Select(member => simulation.MemberAtNodes(member))];
        foreach ((int index, (_, Func<int, int, double, double> f)) in functions.Index())
        {
            (double Mean, double Sum)[] expected = [.. FanChen.Nodes(points).Select((place, node) => OverPairs(
                [.. eta.Select(member => member[node])], (i, j) => f(i + 1, j + 1, place[1])))];
            double[] means = [.. simulation.ReadField($"f{2 * index}")];
            double[] sums = [.. simulation.ReadField($"f{2 * index + 1}")];
            double[] gaps =
            [
                .. means.Zip(expected).Where(pair => !double.IsNaN(pair.Second.Mean))
                    .Select(pair => Math.Abs(pair.First - pair.Second.Mean)),
            ];

            Assert.That(gaps, Has.Length.GreaterThan(means.Length / 3));
            Assert.That(gaps.Max(), Is.LessThan(10 * Tolerance));
            Assert.That(Cases.LargestGap(sums, [.. expected.Select(each => each.Sum)]), Is.LessThan(Tolerance));
        }
    }

    [Test]
    public void NoGrainEntersAVoidAndAResumeKeepsEveryBit()
    {
        int[] points = [40, 48];
        int Label(int[] node) =>
            FanChen.SquaredDistance(points, node, 3, 30) < 64 ? 0 : 1 + node[0] / 14 + 3 * (node[1] / 16);
        Problem problem = FanChen.Labelled(points, 1, 96, Label).WithLongSteps()
            .WithBoundaries("0.7 + misorientation/200", "0.5 + misorientation/130")
            .WithStoredEnergy("0.03*min(number, 3)")
            .WithFamily(eta => eta with { Void = [0], RandomOrientations = true })
            .Deriving("sum(eta^2)").In(Precision);
        using var simulation = new Simulation(problem, Backend);
        simulation.GrainsAt(48);
        using Simulation resumed = simulation.ContinuedOn(Backend);
        simulation.Run();
        resumed.Run();

        Assert.That(resumed.AllBoxModes(), Is.EqualTo(simulation.AllBoxModes()));
        (double[] labels, double[] squares) = (resumed.ReadField("eta").ToArray(), resumed.ReadField("f0").ToArray());
        int[][] nodes = [.. FanChen.Nodes(points)];
        Assert.That(labels.Select(label => label == -1), Is.EqualTo(nodes.Select(node => Label(node) == 0)));
        Assert.That(labels.Count(label => label == 1), Is.GreaterThan(1.5 * nodes.Count(node => Label(node) == 1)));

        // In a void a member falls by e in each node from the face, where it is under a half.
        IEnumerable<double> deep = squares.Where((_, node) => FanChen.SquaredDistance(points, nodes[node], 3, 30) < 16);
        Assert.That(deep.Max(), Is.LessThan(0.25 * Math.Exp(-2 * 3)));
    }

    // The mean is NaN where its weights are so small that the members' rounding would decide it.
    private static (double Mean, double Sum) OverPairs(double[] eta, Func<int, int, double> f)
    {
        int[] here = [.. Enumerable.Range(0, eta.Length).Where(member => eta[member] != 0)];
        (double total, double weights, double sum) = (0, 0, 0);
        foreach ((int i, int j) in here.SelectMany(i => here.Where(j => j != i), (i, j) => (i, j)))
        {
            double weight = Math.Pow(eta[i] * eta[j], 2);
            (total, weights) = (total + weight * f(i, j), weights + weight);
            sum += eta[i] * f(i, j) * eta[j] * eta[j];
        }
        return (weights == 0 ? -1 : weights > 1e-3 ? total / weights : double.NaN, sum);
    }
}
