using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// An integrand split into products of two linear terms, such as u*lap(u) and dx(u)^2, and a remainder. The products
/// are integrated from the modes by Parseval's identity, which saves a transform and a whole array for each derivative.
/// </summary>
internal sealed record QuadraticForm(Expr Remainder, IReadOnlyDictionary<(Expr A, Expr B), double> Products)
{
    public static QuadraticForm Of(Expr integrand, Model model) =>
        integrand.Reduce<QuadraticForm>(
            (node, args) => args.Length == 0 ? Leaf(node) : Combine(node, args, model), node => !Splits(node));

    private static bool Splits(Expr node) => node.Has(Varies.Fourier) && node.Op switch
    {
        Op.Add or Op.Subtract or Op.Negate or Op.Sum => true,
        Op.Multiply => node.Args[0].IsConstant,
        Op.Divide => node.Args[1].IsConstant,
        _ => false,
    };

    private static QuadraticForm Leaf(Expr node)
    {
        Dictionary<(Expr A, Expr B), double> products = [];
        if (node.Op == Op.Multiply && node.Has(Varies.Fourier)
            && node.Args.All(factor => factor.Family == node.Family && LinearForm.IsLinearInFields(factor))
            && LinearForm.BasisOf(node.Args[0]) == LinearForm.BasisOf(node.Args[1]))
        {
            products[(node.Args[0], node.Args[1])] = 1;
        }
        return new QuadraticForm(products.Count == 0 ? node : 0, products);
    }

    private static QuadraticForm Combine(Expr node, QuadraticForm[] args, Model model) => node.Op switch
    {
        Op.Add => args[0].Plus(args[1]),
        Op.Subtract => args[0].Plus(args[1].Times(-1)),
        Op.Negate => args[0].Times(-1),
        Op.Multiply => args[1].Times(node.Args[0].Number),
        Op.Divide => args[0].Times(1 / node.Args[1].Number),
        _ => args[0].SummedOver(model.Fields[node.Args[0].Family], node.Args[0]),
    };

    private QuadraticForm Plus(QuadraticForm other) => new(
        Remainder + other.Remainder,
        Products.Concat(other.Products).GroupBy(product => product.Key)
            .ToDictionary(like => like.Key, like => like.Sum(product => product.Value)));

    private QuadraticForm Times(double factor) =>
        new(factor * Remainder, Products.ToDictionary(product => product.Key, product => factor * product.Value));

    // A product's reduction already runs over all members of its family, so the products need no change. That would
    // give the wrong count for a product that is not of this family or is inside another sum. In those cases the whole
    // sum is evaluated at the nodes.
    private QuadraticForm SummedOver(ModelField family, Expr summand) =>
        Products.Keys.Any(product => product.A.Family != family.Family)
            || summand.BottomUp().Any(node => node.Op == Op.Sum)
            ? Leaf(Expr.Sum(summand))
            : this with
            {
                Remainder = Remainder.Family == Expr.NoFamily ? family.Members * Remainder : Expr.Sum(Remainder),
            };
}
