using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>The value Formula × 2^Exponent.</summary>
internal readonly record struct Scaled(Expr Formula, int Exponent)
{
    public double Factor => Math.ScaleB(1, Exponent);

    public Expr Plain => In(0);

    /// <summary>The value in units of 2^exponent.</summary>
    public Expr In(int exponent) => Formula is { Op: Op.Multiply, Args: [{ IsConstant: true } constant, Expr rest] }
        ? Math.ScaleB(constant.Number, Exponent - exponent) * rest
        : Math.ScaleB(1, Exponent - exponent) * Formula;
}

/// <summary>
/// Keeps single precision within its range in any units. In SI, a mobility times a gradient coefficient may be 1e-46
/// and k⁴ may be 1e38, though a step's change is modest. So such a formula is rewritten with numbers near 1, and its
/// power of two goes to the host, which has double. A power of two changes no rounding.
/// </summary>
internal sealed class Units
{
    // A formula is left as it is while no part is estimated beyond 2^±Safe, and a field while it is within
    // 2^±SafeField.
    private const int Safe = 40, SafeField = 16;

    // Beyond 2^-Farthest, a number's last digits underflow.
    private const int Farthest = 102;

    private readonly Model model;
    private readonly int length, time, wavenumber;
    private readonly int[] ofField, ofArray;

    public Units(Model model, ArraySurvey[] arrays)
    {
        (this.model, ofField) = (model, new int[model.Fields.Count]);
        ofArray = [.. arrays.Select(array => model.Precision == Precision.Double ? 0 : ExponentOf(array.Largest))];
        length = ExponentOf(model.Grid.Lengths.Max());
        time = ExponentOf(Math.Max(Math.Abs(model.Start), Math.Abs(model.End)));
        wavenumber =
            ExponentOf(model.Grid.Axes.Max(axis => axis.Fundamental * (axis.HasWalls ? axis.Points : axis.Points / 2)));
        if (model.Precision == Precision.Double)
            return;

        // A tiny start may be a field's true size, like a film's height, or the seed of a pattern of size 1. With the
        // true size, the terms of the equation are nearer to each other.
        int asSeeds = Imbalance();
        foreach (ModelField field in InitialOrder.Of(model.Fields))
        {
            // A field may grow from far less, and its square must still fit then.
            int size = Math.Max(Scale(field.Initial).Exponent, -Safe);
            ofField[field.Index] = Math.Abs(size) > SafeField ? size : 0;
        }
        if (Imbalance() > asSeeds)
            ofField = [.. ofField.Select(size => Math.Max(size, 0))];

        // A field that starts from 0 grows at first by its source and its noise. It may also grow further, or settle
        // early.
        double span = model.Timing.Span, cellVolume = model.Grid.Volume / model.Grid.Nodes;
        foreach (ModelField field in model.Fields.Where(field => field.Initial.Is(0)))
        {
            Scaled Growth(Expr term, double duration)
            {
                Scaled rate = Scale(term.Replace(field.Leaf.Equals, _ => 0));
                return rate with { Exponent = rate.Exponent + ExponentOf(duration) };
            }

            int size = Largest(Growth(field.Nonlinear, span), Growth(field.Noise, Math.Sqrt(span / cellVolume)));
            int before = Imbalance();
            ofField[field.Index] = Math.Abs(size) <= Safe ? 0 : size;
            if (Imbalance() > before)
                ofField[field.Index] = 0;
        }
    }

    /// <summary>A power of two near a field's size.</summary>
    public double OfField(ModelField field) => Math.ScaleB(1, ofField[field.Index]);

    /// <summary>The power of two in which an array's values are stored.</summary>
    public double OfArray(int array) => Math.ScaleB(1, ofArray[array]);

    /// <summary>
    /// Every formula for a kernel passes through here once. Its arrays then stand for what is stored.
    /// </summary>
    public Scaled Of(Expr formula)
    {
        if (model.Precision == Precision.Double)
            return new(formula, 0);
        int farthest = 0;
        void See(Expr node, Scaled part, Scaled[] args) => farthest = Math.Max(farthest, Math.Abs(part.Exponent));

        // The planner moves constants inside derivatives, and multiplies nested derivatives out.
        Scaled scaled = Scale(formula, See);
        foreach (LinearTerm term in
            formula.BottomUp().Where(node => node.Op == Op.Fourier).Append(formula)
                .SelectMany(each => LinearForm.Terms(each, each.Op == Op.Fourier ? each.Basis : 0)))
        {
            Scale(term.Operand, See);
            Scale(term.Multiplier.Symbol, See);
        }

        // The size of given values is not known here. The user's order of factors may be what keeps them in range.
        bool isGuess = formula.BottomUp().Any(
            node => node.Op == Op.Field && model.Fields[node.Index] is { InitialValues: not null, IsInBoxes: false });
        return farthest > (isGuess ? Farthest : Safe)
            ? scaled
            : new(formula.Replace(node => node.Op == Op.Array, leaf => OfArray(leaf.Index) * leaf), 0);
    }

    /// <summary>The same for a formula whose own values are wanted.</summary>
    public Expr Plain(Expr formula) => formula.Op == Op.Field ? formula : Of(formula).Plain;

    private static int ExponentOf(double size) => size == 0 ? 0 : Math.ILogB(size);

    private static int Largest(params Scaled[] terms) =>
        terms.Where(term => !term.Formula.Is(0)).Select(term => term.Exponent).DefaultIfEmpty().Max();

    private static Scaled InUnit(Expr leaf, int exponent) => new(new Scaled(leaf, 0).In(exponent), exponent);

    // The widest gap between two terms that are added, as a power of two.
    private int Imbalance()
    {
        int widest = 0;
        foreach (ModelField field in model.Fields)
        {
            Scale((field.Linear.Formula.Re + field.Linear.Formula.Im) * field.Leaf + field.Nonlinear, (node, _, args) =>
            {
                if (node.Op is Op.Add or Op.Subtract && node.Has(Varies.Field))
                    widest = Math.Max(widest, Math.Abs(args[0].Exponent - args[1].Exponent));
            });
        }
        return widest;
    }

    private Scaled Scale(
        Expr formula, Action<Expr, Scaled, Scaled[]>? see = null) => formula.Reduce<Scaled>((node, args) =>
    {
        Scaled scaled = Combine(node, args);
        see?.Invoke(node, scaled, args);
        return scaled;
    });

    private Scaled Combine(Expr node, Scaled[] args)
    {
        switch (node.Op, args)
        {
            case (Op.Constant, _):
                return InUnit(node, ExponentOf(node.Number));
            case (Op.Coordinate, _):
                return InUnit(node, length);
            case (Op.Time, _):
                return InUnit(node, time);
            case (Op.Wavenumber, _):
                return InUnit(node, wavenumber);
            case (Op.Array, _):
                return new(node, ofArray[node.Index]);
            case (Op.Property, _):
                return InUnit(node, ExponentOf(model.Fields[node.Family].Properties!.Largest(node.Index)));
            case (Op.Field, _):
                return InUnit(node, ofField[node.Index]);
            case (Op.Add or Op.Subtract or Op.Negate or Op.Abs or Op.Sum or Op.Partners, _):
                return new(node.With([.. args.Select(arg => arg.In(Largest(args)))]), Largest(args));
            case (Op.Multiply, [Scaled a, Scaled b]):
                return new(a.Formula * b.Formula, a.Exponent + b.Exponent);
            case (Op.Divide, [Scaled a, Scaled b]):
                return new(a.Formula / b.Formula, a.Exponent - b.Exponent);
            case (Op.Sqrt, [Scaled a]):
                return new(Expr.Call(Op.Sqrt, a.In(a.Exponent / 2 * 2)), a.Exponent / 2);
            case (Op.Log, [Scaled a]) when Math.Abs(a.Exponent) > Safe:
                return new(Expr.Call(Op.Log, a.Formula) + a.Exponent * Math.Log(2), 0);
            case (Op.Power, [Scaled a, _]) when node.Args[1].IsConstant && Math.Abs(a.Exponent) > SafeField:
                double exponent = a.Exponent * node.Args[1].Number, whole = Math.Round(exponent);
                return new(double.Exp2(exponent - whole) * Expr.Power(a.Formula, node.Args[1]), (int)whole);
            case (Op.IfLess, [Scaled a, Scaled b, Scaled then, Scaled otherwise]):
                (int compared, int chosen) = (Largest(a, b), Largest(then, otherwise));
                return new(Expr.IfLess(a.In(compared), b.In(compared), then.In(chosen), otherwise.In(chosen)), chosen);
            case (Op.Fourier, [Scaled a]):
                return new(
                    Expr.Fourier(
                        node.Operator!.Map(factor => Scale(factor).Formula), a.Formula, node.Index, node.Basis),
                    a.Exponent + Scale(node.Operator.Symbol).Exponent);
            default:
                return new(node.With([.. args.Select(arg => arg.Plain)]), 0);
        }
    }
}
