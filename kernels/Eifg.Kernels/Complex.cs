using System.Numerics;

namespace Eifg.Kernels;

internal readonly struct Complex<T>(T re, T im)
    where T : unmanaged, INumber<T>
{
    // Fields, because emitted kernels read them directly.
    public readonly T Re = re, Im = im;

    public Complex<T> Conjugate => new(Re, -Im);

    public static Complex<T> operator +(Complex<T> a, Complex<T> b) => new(a.Re + b.Re, a.Im + b.Im);

    public static Complex<T> operator -(Complex<T> a, Complex<T> b) => new(a.Re - b.Re, a.Im - b.Im);

    public static Complex<T> operator *(T a, Complex<T> b) => new(a * b.Re, a * b.Im);

    public static Complex<T> operator *(Complex<T> a, Complex<T> b) =>
        new(a.Re * b.Re - a.Im * b.Im, a.Re * b.Im + a.Im * b.Re);

    /// <summary>
    /// Returns this number for a sign of 1, and its conjugate for -1. This lets one kernel do both the forward and the
    /// inverse transform.
    /// </summary>
    public Complex<T> Oriented(T sign) => new(Re, sign * Im);
}
