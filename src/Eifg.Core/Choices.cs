using System.Diagnostics.CodeAnalysis;

namespace Eifg;

/// <summary>The exponential Runge-Kutta schemes.</summary>
public enum Scheme
{
    /// <summary>Exponential Euler: one stage, order 1.</summary>
    Eifg1,

    /// <summary>Two stages, order 2.</summary>
    Eifg2,

    /// <summary>Krogstad's four stages: order 3 on stiff problems, tending to 4 on smooth ones.</summary>
    Eifg3,
}

/// <summary>The precision of the fields. Time and the φ functions are always worked out in double.</summary>
[SuppressMessage("Naming", "CA1720", Justification = "These are the words of a case file.")]
public enum Precision
{
    /// <summary>64 bits.</summary>
    Double,

    /// <summary>32 bits.</summary>
    Single,
}

/// <summary>Which modes m are kept along each axis.</summary>
public enum Dealias
{
    /// <summary>All.</summary>
    None,

    /// <summary>|m| &lt; points/3: exact for quadratic terms.</summary>
    TwoThirds,

    /// <summary>|m| &lt; points/4: exact for cubic terms.</summary>
    Half,
}

/// <summary>What happens at the two ends of an axis.</summary>
public enum Boundary
{
    /// <summary>The axis wraps round.</summary>
    Periodic,

    /// <summary>Walls that nothing crosses. The field is a cosine series.</summary>
    NoFlux,

    /// <summary>Walls on which the field has given values. Its difference from those is a sine series.</summary>
    Fixed,
}

/// <summary>The code that does the Fourier transforms.</summary>
public enum FftEngine
{
    /// <summary>The built-in one, unless it fails or a run's timed trial finds a faster one.</summary>
    Auto,

    /// <summary>Eifg's own, which needs nothing installed.</summary>
    Builtin,

    /// <summary>The user's copy of FFTW, on the CPU.</summary>
    Fftw,

    /// <summary>VkFFT, on CUDA or OpenCL.</summary>
    Vkfft,

    /// <summary>cuFFT, on CUDA.</summary>
    Cufft,
}

/// <summary>The symmetry of the grains' crystals, on which their misorientations depend.</summary>
public enum CrystalSymmetry
{
    /// <summary>The Laue class m-3m, as of iron, nickel and aluminium.</summary>
    Cubic,

    /// <summary>The Laue class 6/mmm, as of magnesium and α titanium.</summary>
    Hexagonal,
}
