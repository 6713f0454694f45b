using System.Numerics;
using Eifg.Formulas;
using Eifg.Problems;
using Dual = (double Value, System.Numerics.Complex Slope);

namespace Eifg.Checks;

/// <summary>
/// A model's equations near a uniform state, at the start and with coefficients frozen at one position.
/// </summary>
internal sealed class Linearisation(Model model, double[] state, double[] position)
{
    private const int Modes = 32;

    /// <summary>A field's time derivative in the uniform state.</summary>
    public double RateOfChange(ModelField field) => Evaluate(field, perturbed: 0, new double[3]).Value;

    /// <summary>The largest growth rate of a small wave, among wave numbers spread along each axis.</summary>
    public double FastestGrowth() => (
        from axis in Enumerable.Range(0, model.Grid.Dimensions)
        let basis = model.Grid.Axes[axis]
        from mode in Enumerable.Range(0, Modes).Select(
            i => Math.Round(Math.Pow(basis.Points / 2 + 1, i / (Modes - 1.0))) - 1).Distinct()
        select GrowthAt(
            [.. Enumerable.Range(0, 3).Select(other => other == axis ? mode * basis.Fundamental : 0)])).Max();

    private static double SymbolAt(Expr symbol, double[] k) =>
        symbol.Replace(node => node.Op == Op.Wavenumber, leaf => k[leaf.Index]).Number;

    private static double Norm(Complex[][] matrix) => matrix.Max(row => row.Sum(entry => entry.Magnitude));

    // The largest real part of an eigenvalue of the Jacobian J is the rate at which exp(tJ) grows in the end. Repeated
    // squaring gives that matrix from a tiny Euler step.
    private double GrowthAt(double[] k)
    {
        Complex[][] matrix =
        [
            .. model.Fields.Select(
                field => model.Fields.Select(other => Evaluate(field, other.Index, k).Slope).ToArray()),
        ];
        double time = 1e-8 / Norm(matrix), logarithm = 0, gain = 0;
        if (!double.IsFinite(time))
            return 0;
        matrix = [.. matrix.Select((row, i) => row.Select((entry, j) => time * entry + (i == j ? 1 : 0)).ToArray())];
        for (int squaring = 0; squaring < 56; squaring++, time *= 2)
        {
            double norm = Norm(matrix);
            Complex[][] unit = [.. matrix.Select(row => row.Select(entry => entry / norm).ToArray())];
            matrix =
            [
                .. unit.Select(
                    row => row.Select(
                        (_, j) => row.Select((entry, i) => entry * unit[i][j]).Aggregate(Complex.Add)).ToArray()),
            ];
            logarithm += Math.Log(norm);
            (gain, logarithm) = (logarithm + Math.Log(Norm(matrix)), 2 * logarithm);
        }
        return gain / (time / 2);
    }

    // Gives L u + N in the state, and its derivative with respect to the amplitude of a wave exp(ik·x) in one field.
    private Dual Evaluate(ModelField field, int perturbed, double[] k)
    {
        (double value, Complex slope) = field.Nonlinear.Reduce<Dual>((node, args) => node.Op switch
        {
            Op.Constant => (node.Number, 0),
            Op.Time => (model.Start, 0),
            Op.Coordinate => (position[node.Index], 0),
            Op.Field => (state[node.Index], node.Index == perturbed ? 1 : 0),
            Op.IfLess => args[args[0].Value < args[1].Value ? 2 : 3],
            Op.Fourier => (
                node.Operator!.AtZero * args[0].Value,
                Complex.Pow(
                    Complex.ImaginaryOne, node.Operator.PowerOfI) * SymbolAt(node.Operator.Symbol, k) * args[0].Slope),
            _ => Chain(node.Op, args[0], args[^1]),
        });
        ComplexExpr linear = field.Linear.Formula;
        return (
            value + SymbolAt(linear.Re, new double[3]) * state[field.Index],
            slope + (field.Index == perturbed ? new Complex(SymbolAt(linear.Re, k), SymbolAt(linear.Im, k)) : 0));
    }

    private static Dual Chain(Op op, Dual a, Dual b)
    {
        // The other functions vary on a scale of 1, also near 0.
        bool isScaleFree = op is Op.Multiply or Op.Divide or Op.Power or Op.Sqrt or Op.Log or Op.Abs;
        Complex Along(Func<double, double> f, Dual x)
        {
            double h = 1e-6 * (isScaleFree && x.Value != 0 ? Math.Abs(x.Value) : 1);
            return x.Slope == 0 ? 0 : (f(x.Value + h) - f(x.Value - h)) / (2 * h) * x.Slope;
        }

        Complex slope = op switch
        {
            Op.Add => a.Slope + b.Slope,
            Op.Subtract => a.Slope - b.Slope,
            _ => Along(x => Arithmetic.Apply(op, x, b.Value), a) + Along(y => Arithmetic.Apply(op, a.Value, y), b),
        };
        return (Arithmetic.Apply(op, a.Value, b.Value), slope);
    }
}
