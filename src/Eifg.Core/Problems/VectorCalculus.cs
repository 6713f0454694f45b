using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>The vector Coefficient × grad(Potential). Every vector in a formula is a sum of these.</summary>
internal sealed record GradientTerm(Expr Coefficient, Expr Potential);

/// <summary>Writes div and dot out in derivatives along the axes.</summary>
internal sealed class VectorCalculus(Problem problem, FormulaPrinter printer)
{
    public const string Advice = "Put it in div or dot, as in div(D*grad(u)) or dot(grad(u), grad(u)).";

    private readonly FourierMultiplier[] derivatives =
    [
        .. Enumerable.Range(0, problem.Domain.Points.Count).Where(axis => problem.Domain.Points[axis] > 1)
            .Select(FourierMultiplier.Derivative),
    ];

    // Boxes have even lengths on any grid, and sines always have such a mode.
    private readonly bool hasNyquistModes = problem.Solver.Dealias == Dealias.None
        && (problem.Domain.Points.Any(points => points % 2 == 0)
            || Boundaries.WallsOf(problem.Domain) != 0 || problem.Fields.Values.Any(field => field.AutoCount));

    /// <summary>A vector's terms; null if the formula is no vector. A product with 0 has become the number 0.</summary>
    public static GradientTerm[]? Terms(Expr vector) => vector.Is(0) ? [] : vector.Reduce<GradientTerm[]?>(
        (node, args) => (node.Op, args) switch
        {
            (Op.Gradient, _) => [new(1, node.Args[0])],
            (Op.Add, [{ } a, { } b]) => Merge([.. a, .. b]),
            (Op.Subtract, [{ } a, { } b]) => Merge([.. a, .. Map(b, c => -c)]),
            (Op.Negate, [{ } a]) => Map(a, c => -c),
            (Op.Multiply, [_, { } b]) when !node.Args[0].Has(Varies.Vector) => Map(b, c => node.Args[0] * c),
            (Op.Multiply or Op.Divide, [{ } a, _]) when !node.Args[1].Has(Varies.Vector) =>
                Map(a, c => node.With([c, node.Args[1]])),
            _ => null,
        },
        node => node.Op == Op.Gradient || !node.Has(Varies.Vector));

    public Expr Dot(GradientTerm[] a, GradientTerm[] b) =>
        derivatives.Aggregate((Expr)0, (sum, along) => sum + Component(a, along) * Component(b, along));

    /// <summary>
    /// div(D grad u) is Σ ∂(D ∂u) - Q(D Qu), with the Q of <see cref="FourierMultiplier.Nyquist"/>. So it damps every
    /// mode as Δ does, is symmetric, and conserves the mean.
    /// </summary>
    public Expr Divergence(GradientTerm[] vector)
    {
        GradientTerm[] varying = Array.FindAll(vector, term => !term.Coefficient.IsUniform);
        GradientTerm[] ofFields = Array.FindAll(varying, term => term.Potential.Has(Varies.Field | Varies.Array));
        Expr ofVarying = Divergence(along => Component(along == FourierMultiplier.Nyquist ? ofFields : varying, along));
        IEnumerable<string> texts =
            varying.Select(term => $"{printer.PrintFactor(term.Coefficient)}*grad({printer.Print(term.Potential)})");
        if (varying.Length < vector.Length)
            printer.Note(ofVarying, $"div({string.Join(" + ", texts)})");
        return vector.Except(varying).Aggregate(
            (Expr)0, (sum, term) => sum + term.Coefficient * Expr.Fourier(FourierMultiplier.Laplacian, term.Potential))
            + ofVarying;
    }

    /// <summary>
    /// div(σ ξ), from independent noises by their number. It drives each mode as div and grad damp it.
    /// </summary>
    public Expr DivergenceOfNoise(Expr sigma, Func<int, Expr> noise) =>

        // For a uniform σ, |k| times one noise has the same distribution, and takes one transform.
        sigma.IsUniform ? Expr.Fourier(FourierMultiplier.FractionalLaplacian(0.5), sigma * noise(0))
        : Divergence(along => sigma * noise(along == FourierMultiplier.Nyquist ? 3 : derivatives.IndexOf(along)));

    private static GradientTerm[] Map(GradientTerm[] terms, Func<Expr, Expr> change) =>
        [.. terms.Select(term => term with { Coefficient = change(term.Coefficient) })];

    private static GradientTerm[] Merge(GradientTerm[] terms) =>
    [
        .. terms.GroupBy(term => (term.Potential, term.Coefficient.IsUniform), term => term.Coefficient)
            .Select(like => new GradientTerm(like.Aggregate((a, b) => a + b), like.Key.Potential)),
    ];

    private static Expr Component(GradientTerm[] vector, FourierMultiplier along) =>
        vector.Aggregate((Expr)0, (sum, term) => sum + term.Coefficient * Expr.Fourier(along, term.Potential));

    private Expr Divergence(Func<FourierMultiplier, Expr> component)
    {
        Expr Term(FourierMultiplier along) => Expr.Fourier(along, component(along));
        return derivatives.Aggregate((Expr)0, (sum, along) => sum + Term(along))
            - (hasNyquistModes ? Term(FourierMultiplier.Nyquist) : 0);
    }
}
