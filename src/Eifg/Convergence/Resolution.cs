using System.Globalization;
using Eifg.Problems;

namespace Eifg.Convergence;

/// <summary>How finely one run of a convergence study is resolved, in the one respect that the study varies.</summary>
internal abstract record Resolution
{
    /// <summary>The name of the quantity that varies, for a table's column or a plot's axis.</summary>
    public abstract string Name { get; }

    /// <summary>Its value, for a plot's axis.</summary>
    public abstract double Value { get; }

    public virtual string Label => Value.ToString(CultureInfo.InvariantCulture);

    public abstract Problem ApplyTo(Problem problem);

    /// <summary>A resolution so much finer than this one that its run can stand in for the exact solution.</summary>
    public abstract Resolution MuchFiner(Precision precision);

    /// <summary>The log of the factor by which this is finer than another.</summary>
    public virtual double LogGainOver(Resolution coarser) => Math.Log(Value / coarser.Value);

    public virtual bool IsFinerThan(Resolution other) => LogGainOver(other) > 0;

    /// <summary>The order that theory gives, if it gives one.</summary>
    public virtual int? ExpectedOrder(Scheme scheme) => null;
}

internal sealed record StepCount(long Steps) : Resolution
{
    public override string Name => "steps";

    public override double Value => Steps;

    public override Problem ApplyTo(Problem problem) =>
        problem with { Time = problem.Time with { Steps = Steps, Dt = null, Tolerance = null } };

    // At first order, the reference's own error is then an eighth of the last run's.
    public override Resolution MuchFiner(Precision precision) => new StepCount(8 * Steps);

    public override int? ExpectedOrder(Scheme scheme) => scheme switch { Scheme.Eifg1 => 1, Scheme.Eifg2 => 2, _ => 3 };
}

internal sealed record StepTolerance(double Tolerance) : Resolution
{
    public override string Name => "tolerance";

    public override double Value => Tolerance;

    public override string Label => Tolerance.ToString("0.####e0", CultureInfo.InvariantCulture);

    public override double LogGainOver(Resolution coarser) => -base.LogGainOver(coarser);

    public override Problem ApplyTo(Problem problem) =>
        problem with { Time = problem.Time with { Steps = null, Dt = null, Tolerance = Tolerance } };

    public override Resolution MuchFiner(Precision precision) =>
        new StepTolerance(Math.Max(Tolerance / 100, Timing.LeastTolerance(precision)));

    public override int? ExpectedOrder(Scheme scheme) => 1;
}

internal sealed record GridSize(params IReadOnlyList<int> Points) : Resolution
{
    // Scaling does not reduce an axis below this many points, which it needs to represent a sine wave.
    private const int FewestScaledPoints = 4;

    public override string Name => "points";

    public override double Value => Points.Max();

    public override string Label => string.Join('x', Points);

    /// <summary>
    /// A grid with the given number of points on its longest axis, and the same proportions as another grid.
    /// </summary>
    public static GridSize Like(IReadOnlyList<int> points, int longest)
    {
        int Scaled(int count) => count == 1 && points.Max() > 1
            ? 1
            : Math.Max(
                (int)Math.Round((double)count * longest / points.Max()),
                Math.Min(Math.Min(count, longest), FewestScaledPoints));
        return new GridSize([.. points.Select(Scaled)]);
    }

    public override Problem ApplyTo(Problem problem)
    {
        Domain domain = problem.Domain with { Points = Points };
        Func<ReadOnlyMemory<double>>? Moved(Func<ReadOnlyMemory<double>>? values) =>
            IResampledFile.Resample(values, domain) ?? values;
        return problem with
        {
            Domain = domain,
            Arrays = new(problem.Arrays.Select(each => KeyValuePair.Create(each.Key, Moved(each.Value)!))),
            Fields = new(problem.Fields.Select(each => KeyValuePair.Create(
                each.Key, each.Value with { InitialValues = Moved(each.Value.InitialValues) }))),
        };
    }

    public override Resolution MuchFiner(Precision precision) =>
        new GridSize([.. Points.Select(count => count > 1 ? 2 * count : 1)]);

    public override double LogGainOver(Resolution coarser) =>
        Points.Zip(((GridSize)coarser).Points).Max(axis => Math.Log((double)axis.First / axis.Second));

    public override bool IsFinerThan(Resolution other) =>
        base.IsFinerThan(other) && Points.Zip(((GridSize)other).Points).All(axis => axis.First >= axis.Second);
}
