using System.Numerics;
using Eifg.Backends;
using Eifg.Cpu.Simd;
using Eifg.Cpu.Transforms;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Testing;

namespace Eifg.Tests.Cpu;

/// <summary>Passes written by hand, on 1D grids that the backend lays out as matrices.</summary>
[TestFixtureSource(nameof(Choices))]
public sealed class LineMatrixPassTests(CpuChoice choice)
{
    private const int Work = 0, Other = 1, Spectrum = 2, Constant = 3, TableWidth = 3;

    public static IEnumerable<CpuChoice> Choices => CpuChoice.Builtin.Union(CpuChoice.Widest);

    // Between them: odd and even counts of planes and of columns, short bundles, and an axis for Bluestein's method.
    public static int[] Lengths => [500, 729, 1024, 2 * 9 * 37];

    private double Tolerance => choice.Precision == Precision.Double ? 1e-14 : 5e-6;

    [TestCaseSource(nameof(Lengths))]
    public void NodePassesSeeEachNodeOnce(int length)
    {
        (double[] fixedValues, double[] given, double[] profile) =
            (Noise(length, 1), Noise(length, 2), Noise(length, 3));
        Expr value = Expr.Value(Work, 0) * Expr.Value(Constant, 0) + Expr.Profile(0);
        var load = new Pass { Space = Space.Nodes, Supplied = [Constant], Kernels = [] };
        var pass = new Pass
        {
            Space = Space.Nodes,
            Supplied = [Work],
            Profiles = [new(StorageAxis.Column, profile)],
            Kernels = [new(1, [new(Other, 0, value)], EachKind(value), [new(7, 1 / Expr.Value(Work, 0))])],
            Delivered = [Other, Work],
        };
        using Workspace workspace = Open(length, load, pass);
        double[] delivered = new double[length], returned = new double[length], results = new double[3];
        var arguments = new PassArguments
        {
            Sources = [From(given)],
            Sinks = [Into(delivered), Into(returned)],
            Results = results,
        };

        workspace.Run(load, new PassArguments { Sources = [From(fixedValues)] });
        workspace.Run(pass, arguments);
        double[] expected = [.. given.Select((each, j) => each * fixedValues[j] + profile[j])];
        Assert.That(Cases.LargestGap(delivered, expected), Is.LessThan(Tolerance));
        Assert.That(Cases.LargestGap(returned, given), Is.LessThan(Tolerance));
        AssertReduced(results, expected);
        Assert.That(workspace.TakeFault(wait: true), Is.Null);

        given[^1] = 0;
        workspace.Run(pass, arguments);
        Assert.That(delivered[^1], Is.EqualTo(profile[^1]).Within(Tolerance));
        Assert.That(delivered[0], Is.EqualTo(expected[0]).Within(Tolerance), "the constant array is kept");
        Assert.That(workspace.TakeFault(wait: true)?.Code, Is.EqualTo(7));
    }

    [TestCaseSource(nameof(Lengths))]
    public void ModePassesSeeEachModeOnce(int length)
    {
        (double[] given, double[] profile) = (Noise(length, 1), Noise(length / 2 + 1, 2));
        var factor = new ComplexExpr(Expr.Multiplier(0, 0) + Expr.Profile(0), Expr.Multiplier(0, TableWidth - 1));
        ComplexExpr value = 1 / Math.Sqrt(length) * factor * ComplexExpr.Value(Work);
        var send = new Pass { Space = Space.Nodes, Supplied = [Work], Kernels = [], Sends = [Work] };
        var pass = new Pass
        {
            Space = Space.Modes,
            Receives = [Work],
            Profiles = [new(StorageAxis.Column, profile)],
            Kernels = [new(1, [new(Spectrum, 0, value.Re), new(Spectrum, 1, value.Im)], EachKind(value.Im), [])],
        };
        using Workspace workspace = Open(length, send, pass);
        double[] modes = new double[2 * profile.Length], results = new double[3];

        workspace.FillTable(0, stepSize: 0.5);
        workspace.Run(send, new PassArguments { Sources = [From(given)] });
        workspace.Run(pass, new PassArguments { Results = results });
        workspace.ReadModes(Spectrum, 0, 0, modes);
        Complex[] expected =
        [
            .. PlainDft.Along([.. given.Select(each => (Complex)each)], length, stride: 1).Zip(profile).Select(
                (each, k) => each.First / Math.Sqrt(length)
                    * new Complex(Waves.At(0.5, k, 0) + each.Second, Waves.At(0.5, k, TableWidth - 1))),
        ];
        Assert.That(
            Cases.LargestGap(modes, [.. expected.SelectMany(mode => new[] { mode.Real, mode.Imaginary })]),
            Is.LessThan(2 * Tolerance));
        AssertReduced(results, [.. expected.Select(mode => mode.Imaginary)]);
    }

    [TestCaseSource(nameof(Lengths))]
    public void WrittenModesGiveTheirSumAtTheNodes(int length)
    {
        Store Copy(int part) => new(Work, part, Expr.Value(Spectrum, part) / Math.Sqrt(length));
        var send = new Pass { Space = Space.Modes, Kernels = [new(1, [Copy(0), Copy(1)], [], [])], Sends = [Work] };
        var deliver = new Pass { Space = Space.Nodes, Receives = [Work], Kernels = [], Delivered = [Work] };
        using Workspace workspace = Open(length, send, deliver);
        double[] modes = Noise(2 * (length / 2 + 1), 1), nodes = new double[length];

        workspace.WriteModes(Spectrum, 0, 0, modes);
        workspace.Run(send, default);
        workspace.Run(deliver, new PassArguments { Sinks = [Into(nodes)] });

        // The inverse transform is the conjugate of the conjugates' transform. Its real part leaves out the imaginary
        // parts of modes 0 and n/2, as a real transform does.
        Complex Conjugate(int k) =>
            2 * k <= length ? new(modes[2 * k], -modes[2 * k + 1]) : Complex.Conjugate(Conjugate(length - k));
        Complex[] sums = PlainDft.Along([.. Enumerable.Range(0, length).Select(Conjugate)], length, stride: 1);
        Assert.That(
            Cases.LargestGap(nodes, [.. sums.Select(sum => sum.Real / Math.Sqrt(length))]), Is.LessThan(2 * Tolerance));
    }

    private static double[] Noise(int count, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => 2 * random.NextDouble() - 1)];
    }

    private static Reduction[] EachKind(Expr value) =>
        [new(ReductionKind.Sum, value), new(ReductionKind.Min, value + 9), new(ReductionKind.Max, value - 9)];

    private static NodeSource From(double[] all) => (first, values) =>
        all.AsSpan((int)first, values.Length).CopyTo(values);

    private static NodeSink Into(double[] all) => (first, values) => values.CopyTo(all.AsSpan((int)first));

    // The least and the greatest are shifted, so that a zero for a lane that does not count would show.
    private void AssertReduced(double[] results, double[] values) => Assert.That(
        results,
        Is.EqualTo(new[] { values.Sum(), values.Min() + 9, values.Max() - 9 })
            .Within(Tolerance * Math.Sqrt(values.Length)));

    private Workspace Open(int length, params Pass[] passes)
    {
        Assert.That(LineMatrix.Choose(length, new Lanes(choice.Precision, choice.Bits / 8)), Is.Not.Null);
        PlannedArray[] arrays =
            [new(ArrayKind.Work, 1), new(ArrayKind.Work, 1), new(ArrayKind.Spectrum, 1), new(ArrayKind.Constant, 1)];
        PlannedTable table = new(TableWidth, Classes: 1, [0], new Waves());
        return choice.Backend().Open(new(Cases.Shape(length).Whole, choice.Precision, arrays, [table], passes), null);
    }

    /// <summary>A table in which every entry is different.</summary>
    private sealed class Waves : TableSource
    {
        public override IReadOnlyList<double[]> ClassFactors => throw new NotSupportedException();

        public override IReadOnlyList<double[]> ColumnFactors => throw new NotSupportedException();

        public override bool IsRealPolynomial => throw new NotSupportedException();

        public static double At(double stepSize, int column, int entry) =>
            stepSize * Math.Sin(column * TableWidth + entry);

        public override double Bound() => throw new NotSupportedException();

        public override Expr[] Entries() => throw new NotSupportedException();

        public override void Fill(int lineClass, double stepSize, Span<double> values)
        {
            for (int i = 0; i < values.Length; i++)
                values[i] = At(stepSize, i / TableWidth, i % TableWidth);
        }
    }
}
