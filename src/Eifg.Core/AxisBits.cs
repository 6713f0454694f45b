namespace Eifg;

/// <summary>A set of axes is an integer with a bit for each.</summary>
internal static class AxisBits
{
    public static bool HasAxis(this int axes, int axis) => (axes >> axis & 1) == 1;
}
