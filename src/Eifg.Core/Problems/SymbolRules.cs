using Eifg.Formulas;
using Eifg.Grids;
using static System.FormattableString;

namespace Eifg.Problems;

/// <summary>
/// Refuses a symbol that is not finite, or that would make a real field complex. It tries the lowest modes, and others
/// that are spread over the grid.
/// </summary>
internal sealed class SymbolRules(Grid grid)
{
    private const int LowModes = 8, SpreadModes = 512;

    private readonly HashSet<FourierMultiplier> passed =
        [.. Vocabulary.Multipliers.Values, FourierMultiplier.Nyquist];

    public static InputException NotFinite(string key, string where) => new(
        key,
        $"A symbol is not finite {where}. Only mode 0 may be. " +
        "Keep its divisor from 0, and its roots and logs within their domains.");

    public void Check(Expr formula, string key)
    {
        foreach (Expr node in formula.BottomUp().Where(node => node.Op == Op.Fourier && passed.Add(node.Operator!)))
            CheckSymbol(node.Operator!.Symbol, key);
    }

    /// <summary>Checks one symbol, at the modes of a <see cref="Expr.Basis"/>.</summary>
    public void CheckSymbol(Expr symbol, string key, int basis = 0)
    {
        Expr At(double sign) => symbol.Replace(
            node => node.Op == Op.Wavenumber, k => k.Index < grid.Dimensions ? sign * Expr.Coordinate(k.Index) : 0);
        var tape = new Tape([At(1), At(-1)]);
        double[] values = new double[2];

        // Sines have no mode 0.
        bool Exists(int[] mode) => !mode.Where((m, axis) => m == 0 && basis.HasAxis(axis)).Any();
        foreach (double[] k in
            Modes().Where(Exists).Select(mode => mode.Zip(grid.Axes, (m, axis) => m * axis.Fundamental).ToArray()))
        {
            tape.Evaluate(values, inputs: k);
            string Where() => $"at k = ({string.Join(", ", k.Select(each => Invariant($"{each:G6}")))})";
            if (!double.IsFinite(values[0]))
                throw NotFinite(key, Where());
            if (!(Math.Abs(values[0] - values[1]) <= 1e-9 * Math.Abs(values[0])))
            {
                throw new InputException(
                    key,
                    Invariant($"A symbol needs s(-k) = s(k), but {Where()} it is {values[0]:G6}, and at -k ") +
                    Invariant($"{values[1]:G6}. For an odd part, take a derivative: i*kx*s is dx(fourier(s, f))."));
            }
        }
    }

    private IEnumerable<int[]> Modes()
    {
        IEnumerable<int[]> low = [[]];
        foreach (int most in grid.Points.Select(points => Math.Min(LowModes, points / 2)))
            low = low.SelectMany(_ => Enumerable.Range(-most, 2 * most + 1), (mode, m) => (int[])[.. mode, m]);
        return low.Concat(Enumerable.Range(0, SpreadModes).Select(
            i => SamplePoints.IndicesAt(grid, i).Zip(grid.Axes, (index, axis) => axis.ModeNumber(index)).ToArray()));
    }
}
