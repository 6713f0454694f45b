using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Checks;

/// <summary>
/// An unstable uniform state in which a part of the box starts. Every transform puts rounding errors at every node, and
/// there they grow exponentially, where the true solution would wait for a front to arrive.
/// </summary>
/// <param name="Values">Each field's value.</param>
/// <param name="Ranges">How far each field is from it elsewhere at the start.</param>
/// <param name="Rate">The growth rate of the least stable mode.</param>
/// <param name="Deadline">The time at which rounding has grown to <see cref="Visible"/> of a range.</param>
internal sealed record RestingState(double[] Values, double[] Ranges, double Rate, double Deadline)
{
    public const double Visible = 1e-3;

    /// <summary>The part of the box that must rest. A pattern passes through the state in a smaller part.</summary>
    public const double LeastShare = 0.02;

    private const int Samples = 256, MostFields = 8;

    /// <summary>Looks at a start from formulas; null if none of it rests, or if the run ends in time.</summary>
    public static RestingState? FindUnstable(Model model)
    {
        IReadOnlyList<ModelField> fields = model.Fields;
        var initial = new Expr[fields.Count];
        foreach (ModelField field in InitialOrder.Of(fields))
            initial[field.Index] = field.Initial.Replace(node => node.Op == Op.Field, leaf => initial[leaf.Index]);
        if (fields.Count > MostFields || fields.Any(field => field.IsFamily) || !initial.All(Periodicity.IsExplicit))
            return null;

        // Noise is meant to end such a rest. And the state at one place does not tell what an array, a mean or a wall
        // adds there.
        static bool IsUnknown(Expr node) =>
            node.Op == Op.Array || (node.Op == Op.Fourier && node.Operator!.AsPartials() is null);
        if (model.HasNoise || fields.Any(field => field.IsSteady || !field.Lifting.Is(0))
            || fields.Select(field => field.Nonlinear).BottomUp().Exists(IsUnknown))
            return null;

        var tape = new Tape(initial);
        double[][] states = [.. Enumerable.Range(0, Samples).Select(_ => new double[fields.Count])];
        for (int i = 0; i < Samples; i++)
            tape.Evaluate(states[i], new Uniforms(model.Start), SamplePoints.At(model.Grid, i));
        double[] sizes = [.. fields.Select(field => states.Max(state => Math.Abs(state[field.Index])))];
        double epsilon = PrecisionCheck.Epsilon(model);
        IEnumerable<int[]> plateaus = Enumerable.Range(0, Samples)
            .GroupBy(
                i => string.Join(
                    ' ', states[i].Select((value, field) => (long)Math.Round(value / (16 * epsilon * sizes[field])))))
            .Select(alike => alike.ToArray())
            .Where(alike => alike.Length >= 2 * LeastShare * Samples && alike.Length < Samples);
        foreach (int sample in plateaus.Select(alike => alike[0]))
        {
            double[] state = states[sample];
            double[] ranges = [.. state.Select((value, field) => states.Max(other => Math.Abs(other[field] - value)))];

            // Rounding moves the state a little, perhaps past a cutoff that is meant to stop its growth.
            double[] rounded = [.. state.Zip(ranges, (value, range) => value + 8 * epsilon * range)];
            var linearised = new Linearisation(model, rounded, SamplePoints.At(model.Grid, sample));
            double rate = linearised.FastestGrowth(), deadline = model.Start + Math.Log(Visible / epsilon) / rate;
            if (rate > 0 && deadline <= model.End
                && fields.All(field => Math.Abs(linearised.RateOfChange(field)) <= 1000 * epsilon * rate * sizes.Max()))
            {
                return new RestingState(state, ranges, rate, deadline);
            }
        }
        return null;
    }
}
