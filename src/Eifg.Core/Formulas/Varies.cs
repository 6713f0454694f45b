namespace Eifg.Formulas;

/// <summary>What a formula's value depends on.</summary>
[Flags]
internal enum Varies
{
    Never = 0,
    X = 1,
    Y = 2,
    Z = 4,

    /// <summary>The time, the step size or the selector: the same all over the grid.</summary>
    Time = 8,

    /// <summary>A field's values.</summary>
    Field = 16,

    /// <summary>A kernel's array, or anything else that only a backend can work out.</summary>
    Data = 32,

    /// <summary>A Fourier multiplier, such as a derivative.</summary>
    Fourier = 64,

    /// <summary>Values that the host supplies, such as random numbers.</summary>
    Supplied = 128,

    /// <summary>A wave number, which also has the flag of its axis.</summary>
    Wavenumber = 256,

    /// <summary>A gradient that is in no div or dot.</summary>
    Vector = 512,

    /// <summary>See <see cref="Op.MemberNumber"/>.</summary>
    MemberNumber = 1024,

    /// <summary>One of the problem's arrays.</summary>
    Array = 2048,

    /// <summary>See <see cref="Op.Part"/>.</summary>
    Part = 4096,

    /// <summary>A member's own properties, or its sum over pairs, outside any sum over the members.</summary>
    Grain = 8192,

    /// <summary>A pair of grains, outside any sum over pairs.</summary>
    Pair = 16384,

    Space = X | Y | Z,
}
