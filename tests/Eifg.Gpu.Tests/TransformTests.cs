using System.Numerics;
using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Gpu.Devices;
using Eifg.Gpu.Fft;
using Eifg.Grids;
using Eifg.Testing;

namespace Eifg.Gpu.Tests;

/// <summary>Device transforms against the DFT's definition.</summary>
[Parallelizable]
internal sealed class TransformTests
{
    [TestCaseSource(typeof(TestDevice), nameof(TestDevice.Everything))]
    public void AFamilyOnAnUnevenGridMatchesTheDirectSum(FftEngine fft, Precision precision, string api) =>
        Check(TestDevice.Open(api, fft), precision, [6, 5, 16], members: 3);

    // Between them: every radix, one to four rounds, odd and prime lengths on each axis, and the shortest lines.
    [TestCase(1)]
    [TestCase(2)]
    [TestCase(3)]
    [TestCase(34)]
    [TestCase(101)]
    [TestCase(1024)]
    [TestCase(7, 9, 45)]
    [TestCase(11, 13, 40)]
    [TestCase(10, 12, 28)]
    [TestCase(15, 2, 32)]
    [TestCase(17, 19, 37)]
    [TestCase(256, 36)]
    public void TheBuiltinEngineTakesAnyLength(params int[] points) =>
        Check(TestDevice.Open("cuda"), Precision.Double, points, members: 2);

    [Test]
    public void BluesteinsMethodRunsOnEveryCompiler(
        [Values("cuda", "opencl")] string api, [Values] Precision precision) =>
        Check(TestDevice.Open(api), precision, [17, 23], members: 1);

    // More members than one batch holds. The start-up check compares the first and the last with the direct sum.
    [TestCase("cuda", FftEngine.Cufft)]
    [TestCase("opencl", FftEngine.Builtin)]
    public void AHugeFamilyGoesThroughInBatches(string api, FftEngine fft)
    {
        var plan = new Plan(
            Cases.Shape(2, 4).Whole, Precision.Single, [new(ArrayKind.Work, 1_500_000)], [],
            [new() { Space = Space.Modes, Receives = [0], Kernels = [] }]);
        GpuBackend backend = TestDevice.Open(api, fft);
        IReadOnlyList<(string Purpose, long Bytes)> items = backend.PlanMemory(plan).Items;

        Assert.That(items.Single(item => item.Purpose.Contains("scratch", StringComparison.Ordinal)).Bytes,
            Is.LessThan(items.Max(item => item.Bytes)));
        Assert.That(() => backend.Open(plan, null).Dispose(), Throws.Nothing);
    }

    // The device is so small that these axes take two or three passes, and long lines are halved or staged.
    [TestCase("cuda", 4096)]
    [TestCase("cuda", 1155)]
    [TestCase("cuda", 360, 2, 262)]
    [TestCase("opencl", 67, 200)]
    public void AnAxisTooLongForAGroupTakesSeveralPasses(string api, params int[] points) => Check(
        TestDevice.With(api, limits => limits with { GroupThreads = 16, SharedBytes = 2048 }), Precision.Double, points,
        members: 2);

    [Test]
    public void EveryPlanKeepsWithinItsDevice()
    {
        DeviceLimits[] devices =
            [KernelSources.Cuda, KernelSources.OpenCL with { GroupThreads = 64, SharedBytes = 16 * 1024 }];
        var cases =
            from limits in devices
            from length in Enumerable.Range(1, 900).Where(GroupFftPlan.IsSmooth)
            from isContiguous in (bool[])[true, false]
            let plan = GroupFftPlan.For(length, 1000, isContiguous, Precision.Double, limits)
            where length <= 512 || plan is not null
            select (limits, length, plan);

        foreach ((DeviceLimits limits, int length, GroupFftPlan? plan) in cases)
        {
            Assert.That(plan?.Radices.Aggregate(1, (product, radix) => product * radix), Is.EqualTo(length));
            Assert.That(plan!.GroupThreads, Is.LessThanOrEqualTo(limits.GroupThreads));
            Assert.That(16 * plan.Lines * plan.PaddedLength, Is.LessThanOrEqualTo(limits.SharedBytes));
        }
    }

    // The start-up check also compares the first and the last member with the direct sum. .ci/slow.sh runs this.
    [Test]
    [Category("Slow")]
    [NonParallelizable]
    public void ArraysOfOver2To31NumbersWorkOnOpenCL([Values(1, 130)] int members)
    {
        LocalBlock block = (members == 1 ? Cases.Shape(1296, 1296, 1296) : Cases.Shape(256, 256, 256)).Whole;
        Kernel number = new(members, [new Store(0, 0, Expr.Member(0) + Expr.Profile(0))], [], []);
        Kernel total =
            new(members, [], [new(ReductionKind.Max, Expr.Value(0)), new(ReductionKind.Sum, Expr.Value(0))], []);
        Profile plane = new(StorageAxis.Plane, [.. Enumerable.Range(0, block.Planes).Select(i => (double)i)]);
        Pass[] passes =
        [
            new() { Space = Space.Nodes, Kernels = [number], Profiles = [plane], Sends = [0] },
            new() { Space = Space.Modes, Receives = [0], Kernels = [], Sends = [0] },
            new() { Space = Space.Nodes, Receives = [0], Kernels = [total] },
        ];
        using Workspace workspace = TestDevice.Open("opencl").Open(
            new Plan(block, Precision.Single, [new(ArrayKind.Work, members)], [], passes) { StepPasses = passes },
            null);
        double[] results = new double[2];

        Array.ForEach(passes, pass => workspace.Run(pass, new PassArguments { Results = results }));
        workspace.AwaitResults();

        double largest = members - 1 + block.Planes - 1;
        Assert.That(members * block.MemberLength, Is.GreaterThan(int.MaxValue));
        Assert.That(
            results.Select(result => result / block.Nodes),
            Is.EqualTo((double[])[largest, largest / 2 * members * block.Nodes]).Within(1e-3).Percent);
    }

    private static void Check(GpuBackend backend, Precision precision, int[] points, int members)
    {
        GlobalShape shape = Cases.Shape(points);
        const int Spectrum = 0, Family = 1, Lone = 2;
        static Kernel Copy(int members, int target, int source) =>
            new(members,
                [new Store(target, 0, Expr.Value(source, 0)), new Store(target, 1, Expr.Value(source, 1))], [], []);
        Kernel spread = new(members, [new Store(Family, 0, (Expr.Member(0) + 1) * Expr.Value(Lone))], [], []);
        Kernel keepLast = new(members, [new Store(Lone, 0, Expr.Value(Family))], [], []);
        Pass[] passes =
        [
            new() { Space = Space.Nodes, Supplied = [Lone], Kernels = [spread], Sends = [Family] },
            new() { Space = Space.Modes, Receives = [Family], Kernels = [Copy(members, Spectrum, Family)] },
            new() { Space = Space.Modes, Kernels = [Copy(members, Family, Spectrum)], Sends = [Family] },
            new() { Space = Space.Nodes, Receives = [Family], Kernels = [keepLast], Delivered = [Lone] },
        ];
        PlannedArray[] arrays =
            [new(ArrayKind.Spectrum, members), new(ArrayKind.Work, members), new(ArrayKind.Work, 1)];
        using Workspace workspace =
            backend.Open(new Plan(shape.Whole, precision, arrays, [], passes) { StepPasses = passes }, null);
        var random = new Random(7);
        double[] nodes = [.. Enumerable.Range(0, (int)shape.Nodes).Select(_ => random.NextDouble() - 0.5)];
        double[] modes = new double[2 * shape.Modes], returned = new double[nodes.Length];
        var arguments = new PassArguments
        {
            Sources = [(first, values) => nodes.AsSpan((int)first, values.Length).CopyTo(values)],
            Sinks = [(first, values) => values.CopyTo(returned.AsSpan((int)first))],
        };
        double tolerance = members * (precision == Precision.Double ? 1e-14 : 3e-6);

        workspace.Run(passes[0], arguments);
        workspace.Run(passes[1], arguments);
        double[] expected = DirectModes(shape, nodes);
        for (int member = 0; member < members; member++)
        {
            workspace.ReadModes(Spectrum, member, 0, modes);
            Assert.That(
                modes, Is.EqualTo(expected.Select(x => (member + 1) * x)).Within(tolerance * Math.Sqrt(shape.Nodes)));
        }

        // Adding i times a real number to the mean breaks the symmetry, and an inverse must drop it.
        modes[1] = 1000;
        workspace.WriteModes(Spectrum, members - 1, 0, modes);
        workspace.Run(passes[2], arguments);
        workspace.Run(passes[3], arguments);
        Assert.That(
            returned.Select(x => x / shape.Nodes), Is.EqualTo(nodes.Select(x => members * x)).Within(tolerance));
    }

    private static double[] DirectModes(GlobalShape shape, double[] nodes)
    {
        Complex[] values = [.. nodes.Select(x => (Complex)x)];
        foreach (
            (int n, int stride) in new[]
            {
                (shape.Columns, 1),
                (shape.Rows, shape.Columns),
                (shape.Planes, shape.Rows * shape.Columns),
            })
        {
            Complex[] input = values;
            Complex[] roots =
                [.. Enumerable.Range(0, n).Select(k => Complex.FromPolarCoordinates(1, -2 * Math.PI * k / n))];
            values = new Complex[input.Length];
            for (int i = 0; i < input.Length; i++)
            {
                int k = i / stride % n;
                for (int j = 0; j < n; j++)
                    values[i] += input[i + (j - k) * stride] * roots[j * k % n];
            }
        }
        return [.. values.Where((_, i) => i % shape.Columns < shape.ModeColumns)
            .SelectMany(x => (double[])[x.Real, x.Imaginary])];
    }
}
