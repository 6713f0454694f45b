using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>
/// What a formula in a given kind of setting may depend on, and the wording of that rule for error messages.
/// </summary>
internal sealed record Usage(Varies Allowed, string Rule)
{
    private const Varies Given = Varies.Space | Varies.Time | Varies.Fourier | Varies.Vector | Varies.Array;

    public static Usage Constant { get; } = new(Varies.Never, "this must be a constant. Use numbers and parameters.");

    public static Usage Parameter { get; } =
        new(Varies.Never, "a parameter must be a constant. Move it to [definitions].");

    public static Usage Definition { get; } = new(~Varies.Never, "");

    public static Usage Initial { get; } = new(~Varies.Wavenumber, "");

    public static Usage Exact { get; } = new(Given, "an exact solution depends on t, x, y, z and arrays alone.");

    public static Usage Equation { get; } = new(
        Given | Varies.Field | Varies.Data | Varies.MemberNumber | Varies.Grain | Varies.Pair,
        "it belongs in `initial` alone. For noise in an equation, use the key `noise`.");

    public static Usage WallValue { get; } =
        new(Varies.Space | Varies.Time, "the values on a wall depend on t, x, y and z alone.");

    public static Usage Void { get; } =
        new(Varies.Space | Varies.Array, "a void does not change, so it depends on x, y, z and arrays alone.");

    /// <summary>The first argument of fourier.</summary>
    public static Usage Symbol { get; } =
        new(Varies.Wavenumber | Varies.Space, "a symbol is a formula in kx, ky, kz, k2 and parameters.");

    /// <summary>A formula in the values of a row of diagnostics.</summary>
    public static Usage Row { get; } = new(
        Varies.Time | Varies.Data,
        "this is a formula in the columns of diagnostics.csv, such as a field's _max. Add an integral if need be.");
}
