using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>
/// Gives each multiplier in a formula the basis in which it acts; docs/walls.md has the rules. An operand that is even
/// about the walls is a cosine series, and an odd one a sine series. The derivative of one that is neither is written
/// out by the chain rule, since either series would give it a false kink or jump there.
/// </summary>
/// <param name="grid">The grid.</param>
/// <param name="sampler">Looks at formulas in space and time.</param>
/// <param name="valueOf">What a field's name stands for, with its bases given.</param>
/// <param name="isInBoxes">Whether a family is kept in boxes.</param>
/// <param name="key">The setting to name in an error.</param>
internal sealed partial class WallCalculus(
    Grid grid, Periodicity sampler, Func<Expr, Expr> valueOf, Func<int, bool> isInBoxes, string key)
{
    private readonly (int Axis, WallParity Parity)[] walls =
    [
        .. Enumerable.Range(0, grid.Dimensions).Where(grid.HasWalls)
            .Select(axis => (axis, new WallParity(sampler, axis))),
    ];

    /// <summary>For a formula whose values are wanted at the nodes.</summary>
    public Expr AtNodes(Expr formula) => formula.Reduce<Expr>((node, args) => node.Op switch
    {
        Op.Field => valueOf(node),
        Op.Fourier => Apply(node.Operator!, args[0], basis: null, natural: 0),
        _ => node.With(args),
    });

    /// <summary>
    /// For a formula that drives a field. Its outermost multipliers act in the field's own basis along some axes. That
    /// makes the flux under a derivative 0 on a no-flux wall, which conserves the field's mean.
    /// </summary>
    /// <param name="formula">N, or the noise.</param>
    /// <param name="basis">The field's.</param>
    /// <param name="natural">Has a bit for each of those axes.</param>
    public Expr InField(Expr formula, int basis, int natural) => formula.Reduce<Expr>(
        (node, args) => args.Length > 0 ? node.With(args)
            : node.Op == Op.Fourier ? Apply(node.Operator!, AtNodes(node.Args[0]), basis, natural)
            : AtNodes(node),
        node => !node.IsLinearCombination);

    /// <summary>Refuses a symbol that would turn cosines into sines.</summary>
    public void RequireEven(Expr symbol)
    {
        foreach ((int axis, _) in walls.Where(wall => !Symmetry.IsEven(symbol, wall.Axis)))
        {
            throw new InputException(
                key,
                $"Between walls a symbol must be even in k{"xyz"[axis]} alone, or it mixes cosines and sines. Write " +
                "it in squares, and take any odd part as a derivative: kx*ky*s is -dx(dy(fourier(s, f))).");
        }
    }

    private Expr Apply(FourierMultiplier multiplier, Expr operand, int? basis, int natural)
    {
        // Only cosines have a mode for the mean. That of a sine series is found from its values at the nodes.
        if (walls.Length == 0 || multiplier.Equals(FourierMultiplier.Mean))
            return Expr.Fourier(multiplier, operand);
        bool isNyquist = multiplier.Equals(FourierMultiplier.Nyquist), isDerivative = !multiplier.IsNonlocal;
        if (!isDerivative)
            RequireEven(multiplier.Symbol);

        // A multiplier that is no derivative takes the walls of the field that it drives, as it does in L.
        bool isNonlocal = !isDerivative && !operand.BottomUp().Exists(IsLifted);
        natural = (isNyquist || isNonlocal) && basis is not null ? grid.Walls : natural;

        int odd = multiplier.OddAxes & grid.Walls, from = 0;
        foreach ((int axis, WallParity parities) in walls)
        {
            bool matters = WallParity.Matters(multiplier, axis);
            if (natural.HasAxis(axis) || (!matters && basis is not null))
            {
                from |= (basis!.Value ^ odd) & 1 << axis;
                continue;
            }

            Parity parity = matters ? parities.Of(operand) : parities.ByForm(operand);
            if (parity == Parity.Unknown && odd == 1 << axis && IsRough(operand, axis))
            {
                // The chain rule would miss the jumps inside the box. Cosines fit any values on the walls.
                parity = Parity.Even;
            }
            else if (parity == Parity.Unknown && matters)
            {
                return isNyquist ? Termwise(operand, term => IsDefinite(term) ? Apply(multiplier, term, null, 0) : 0)
                    : isDerivative ? WrittenOut(multiplier, operand, basis, natural)
                    : throw NoBasis(axis);
            }

            bool isOwn = basis is int own && matters && own.HasAxis(axis) && IsDegenerate(operand, axis);
            from |= isOwn ? (basis!.Value ^ odd) & 1 << axis : parity == Parity.Odd ? 1 << axis : 0;
        }

        return isNyquist && from == 0 && !HasNyquistModes(operand.Family)
            ? 0
            : Expr.Fourier(multiplier, operand, from, from ^ odd);
    }

    private bool IsLifted(Expr node) => node.Op == Op.Lifting || (node.Op == Op.Field && !valueOf(node).Equals(node));

    // Such as u² or u*dx(u), where u is 0 on the walls. Their parity would let no flux through, as is right only if u
    // is smooth there. A porous medium's is not.
    private static bool IsDegenerate(Expr operand, int axis)
    {
        bool IsZeroAtWalls(Expr node) => node.Op == Op.Field && node.Basis.HasAxis(axis);
        static bool IsTerm(Expr node) => !node.IsLinearCombination;
        return operand.BottomUp(IsTerm).Exists(node => IsTerm(node) && node.Op != Op.Fourier && !node.Args.IsEmpty)
            && operand.Reduce<Expr>(
                (node, args) => IsZeroAtWalls(node) ? 0 : args.Length == 0 ? node : node.With(args),
                node => node.Op == Op.Fourier).Is(0);
    }

    private bool IsDefinite(Expr formula) => walls.All(wall => wall.Parity.Of(formula) != Parity.Unknown);

    // Cosines have none, but a grain's box is periodic where it meets no wall.
    private bool HasNyquistModes(int family) =>
        isInBoxes(family) || grid.Axes.Any(axis => !axis.HasWalls && axis.Points % 2 == 0);

    private InputException NoBasis(int axis) => new(
        key,
        $"invlap, fraclap and fourier take their walls from what they act on, and along {"xyz"[axis]} that is " +
        "neither level nor 0 at the walls. Make it a field with walls of its own, or use a field with steady = true.");
}
