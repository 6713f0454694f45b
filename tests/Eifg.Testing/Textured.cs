namespace Eifg.Testing;

/// <summary>Gives the grains of a <see cref="FanChen"/> problem properties, and boundaries that differ.</summary>
internal static class Textured
{
    /// <summary>The same problem in boxes, with columns that are functions of a grain's number.</summary>
    public static Problem WithProperties(
        this Problem problem, IEnumerable<int> numbers, params (string Name, Func<int, double> Value)[] columns)
    {
        OrderedDictionary<string, IReadOnlyList<double>> table = new() { ["number"] = [.. numbers] };
        foreach ((string name, Func<int, double> value) in columns)
            table[name] = [.. numbers.Select(value)];
        return problem.InBoxes().WithFamily(eta => eta with { Properties = table });
    }

    public static Problem WithFamily(this Problem problem, Func<Field, Field> change) =>
        problem with { Fields = new(problem.Fields) { ["eta"] = change(problem.Fields["eta"]) } };

    /// <summary>
    /// The equation of the read-shockley example. Both formulas belong to a pair, and are relative to the boundary of
    /// <see cref="FanChen"/>; without a speed, energy times mobility is the same for all.
    /// </summary>
    public static Problem WithBoundaries(this Problem problem, string? energy = null, string? speed = null)
    {
        string gamma = energy is null ? "1.5" : "1/(2.007 - 8.183*g2 + 9.965*g2^2 - 0.09364*g2^3 - 5.288*g2^4)";
        string others = energy is null ? "3*(sum(eta^2) - eta^2)" : $"2*pair_sum({gamma})";
        string scale = speed is null ? "L" : $"L*pair_mean({speed}, 1)";
        Problem defined =
            problem with { Definitions = new(problem.Definitions) { ["g2"] = $"2/9*({energy ?? "1"})^2" } };
        return defined.InBoxes().WithFamily(eta => eta with
        {
            Linear = 0,
            Nonlinear = 0,
            Rhs = $"{scale}*(kappa*lap(eta) - mu*eta*(eta^2 - 1 + {others}))",
            Stabilizer = speed is null ? null : (Formula?)"L*kappa*lap(eta)",
        });
    }

    /// <summary>Adds the driving force of a stored energy, as in the recrystallisation example.</summary>
    public static Problem WithStoredEnergy(this Problem problem, string energy) => problem.WithFamily(eta =>
    {
        string force = $" - 2*L*eta*({energy} - sum({energy}*eta^2)/sum(eta^2))/sum(eta^2)";
        return eta.Rhs is null
            ? eta with { Nonlinear = eta.Nonlinear.Text + force }
            : eta with { Rhs = eta.Rhs.Text + force };
    });
}
