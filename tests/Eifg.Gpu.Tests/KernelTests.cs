using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>Compiled formulas, above all where ILGPU is known to change their meaning.</summary>
[Parallelizable]
[TestFixtureSource(typeof(TestDevice), nameof(TestDevice.EveryCompiler))]
internal sealed class KernelTests(string api, Precision precision)
{
    private static readonly Expr X = Expr.Value(0);

    private double Epsilon => precision == Precision.Double ? Math.ScaleB(1, -52) : Math.ScaleB(1, -23);

    [Test]
    public void ComparisonsWithNaNAreFalseAndConstantsStayInOrder()
    {
        double big = 4 / Epsilon, huge = precision == Precision.Double ? Math.ScaleB(1, 600) : Math.ScaleB(1, 70);
        double[][] results = Evaluate(
            [double.NaN, 1, -1.5],
            Expr.Step(X), Expr.IfLess(X, 0, 1, 0), Expr.Max(X, 1), X + big + -big, huge * (huge * (X / huge)),
            Expr.Call(Op.Floor, X));

        Assert.That(results, Is.EqualTo(new double[][]
        {
            [0, 1, 0], [0, 0, 1], [double.NaN, 1, 1], [double.NaN, 0, -2], [double.NaN, huge, -1.5 * huge],
            [double.NaN, 1, -2],
        }));
    }

    [Test]
    public void FunctionsAreRightToAFewUlpAndAtTheirExtremes()
    {
        double[] x =
            [0, 1, 400, -400, double.NaN, .. Enumerable.Range(-200, 400).Select(i => (double)(float)(i * 0.173))];
        (Expr Formula, Func<double, double> Exact)[] functions =
        [
            (Expr.Call(Op.Exp, -Expr.Call(Op.Abs, 0.125 * X)), v => Math.Exp(-Math.Abs(v / 8))),
            (Expr.Call(Op.Log, X), Math.Log),
            (Expr.Call(Op.Tanh, X), Math.Tanh),
            (Expr.Call(Op.Sin, X), Math.Sin),
            (Expr.Power(X, 0.375), v => Math.Pow(v, 0.375)),
        ];
        double[][] results =
            Evaluate(x, [.. functions.Select(function => Elementary.Expand(function.Formula, precision))]);

        foreach ((int i, double[] values) in results.Index())
        {
            Assert.That(
                values, Is.EqualTo(x.Select(functions[i].Exact)).Within(100 * 5 * Epsilon).Percent, $"function {i}");
        }
    }

    [Test]
    public void ConstantsBeyondTheArgumentLimitAreReadFromMemory()
    {
        // Σ k x^k over 250 terms, by Horner's rule.
        Expr sum = Enumerable.Range(1, 250).Reverse().Aggregate(Expr.Constant(0), (rest, k) => X * (rest + k));

        Assert.That(Evaluate([1, -1, 0], sum)[0], Is.EqualTo(new double[] { 250 * 251 / 2, 125, 0 }));
    }

    [Test]
    public void ReductionsCoverEveryNodeAndMemberAndTheFirstFaultIsKept()
    {
        // More nodes than reducing threads, and a line that is padded.
        LocalBlock block = Cases.Shape(601, 499).Whole;
        Expr value = Expr.Profile(0) * (Expr.Member(0) + 1) - Expr.Profile(1);
        var pass = new Pass
        {
            Space = Space.Nodes,
            ScalarCount = 2,
            Profiles = [new(StorageAxis.Plane, Count(601)), new(StorageAxis.Column, Count(499))],
            Kernels =
            [
                new(3, [],
                    [new(ReductionKind.Max, value), new(ReductionKind.Sum, value), new(ReductionKind.Min, value)], []),
                new(1, [], [],
                    [new Guard(0, Expr.Scalar(0)), new Guard(1, 1 / (Expr.Profile(1) - Expr.Scalar(1))),
                        new Guard(2, 1 / Expr.Scalar(1))]),
            ],
        };
        using Workspace workspace =
            TestDevice.Open(api).Open(new Plan(block, precision, [new(ArrayKind.Work, 1)], [], [pass]), null);
        double[] results = new double[3];
        void Run(long tag, params double[] scalars) =>
            workspace.Run(pass, new PassArguments { Tag = tag, Scalars = scalars, Results = results });

        Run(tag: 9, 1, -1);
        workspace.AwaitResults();
        Assert.That(results, Is.EqualTo(new double[] { 1800, 601.0 * 499 * (6 * 300 - 3 * 249), -498 }));
        Assert.That(workspace.TakeFault(wait: true), Is.Null);

        Run(tag: 8, 1, 0);
        Run(tag: 7, double.NaN, -1);
        Assert.That(workspace.TakeFault(wait: true), Is.EqualTo(new Fault(8, 1)));
        Assert.That(workspace.TakeFault(wait: true), Is.Null);
    }

    // Against the host's own, which PhiTests holds to mpmath's. The symbol has both signs, and the steps reach
    // overflow.
    [Test]
    public void TablesAreRightForEveryStepSize()
    {
        bool hasDouble = (precision, api) != (Precision.Single, "opencl");
        Problem problem = Cases.Of([6, 64], "0", "40*u + 0.01*lap(u)", "0").In(precision) with
        {
            Time = new TimeSettings { End = 1, Steps = 1, Scheme = Scheme.Eifg3 },
        };
        PlannedTable table = new SimulationPlan(Model.Compile(problem)).Plan.Tables.Single();
        LocalBlock block = Cases.Shape(6, 64).Whole;
        Store[] copies = [.. Enumerable.Range(0, table.Width).Select(i => new Store(i, 0, Expr.Multiplier(0, i)))];
        var pass = new Pass { Space = Space.Modes, Kernels = [new(1, copies, [], [])] };
        using Workspace workspace = TestDevice.With(api, limits => limits with { HasDouble = hasDouble }).Open(
            new Plan(
                block, precision, [.. copies.Select(_ => new PlannedArray(ArrayKind.Spectrum, 1))], [table], [pass]),
            null);
        double[] modes = new double[2 * block.ModeColumns], expected = new double[table.Width * block.ModeColumns];

        foreach (double stepSize in (double[])[1e-12, 1e-3, 0.05, 1, 17.8, 1e6])
        {
            workspace.FillTable(0, stepSize);
            workspace.Run(pass, default);
            table.Source.Fill(table.ClassOfLine[1], stepSize, expected);
            for (int entry = 0; entry < table.Width; entry++)
            {
                // A rounding error in z is magnified by the size of its terms, up to where exp overflows.
                double tolerance = Epsilon + Math.ScaleB(8 + 4 * Math.Min(400 * stepSize, 750), -52);
                workspace.ReadModes(entry, 0, firstLine: 1, modes);
                Assert.That(
                    modes.Where((_, i) => i % 2 == 0),
                    Is.EqualTo(expected.Where((_, i) => i % table.Width == entry)
                        .Select(x => precision == Precision.Single ? (float)x : x)).Within(100 * tolerance).Percent,
                    $"entry {entry} for a step of {stepSize}");
            }
        }
    }

    private static double[] Count(int length) => [.. Enumerable.Range(0, length).Select(i => (double)i)];

    private double[][] Evaluate(double[] x, params Expr[] formulas)
    {
        var pass = new Pass
        {
            Space = Space.Nodes,
            Supplied = [0],
            Kernels = [new(1, [.. formulas.Select((formula, i) => new Store(i + 1, 0, formula))], [], [])],
            Delivered = [.. Enumerable.Range(1, formulas.Length)],
        };
        PlannedArray[] arrays = [.. Enumerable.Repeat(new PlannedArray(ArrayKind.Work, 1), formulas.Length + 1)];
        using Workspace workspace =
            TestDevice.Open(api).Open(new Plan(Cases.Shape(x.Length).Whole, precision, arrays, [], [pass]), null);
        double[][] results = [.. formulas.Select(_ => new double[x.Length])];
        workspace.Run(pass, new PassArguments
        {
            Sources = [(first, values) => x.AsSpan((int)first, values.Length).CopyTo(values)],
            Sinks =
                [.. results.Select(result => (NodeSink)((first, values) => values.CopyTo(result.AsSpan((int)first))))],
        });
        return results;
    }
}
