using Eifg.Crystals;

namespace Eifg.IO.Microstructures.Common;

/// <summary>Euler angles as files have them.</summary>
internal static class Angles
{
    public static BungeAngles OfRadians(double phi1, double phi, double phi2) =>
        new(double.RadiansToDegrees(phi1), double.RadiansToDegrees(phi), double.RadiansToDegrees(phi2));

    public static bool AreFinite(this BungeAngles angles) => double.IsFinite(angles.Phi1 + angles.Phi + angles.Phi2);

    public static double Largest(this BungeAngles angles) => Math.Max(angles.Phi1, Math.Max(angles.Phi, angles.Phi2));

    /// <summary>Whether one is 4π, with which TSL marks a point that it could not index.</summary>
    public static bool MarkUnindexed(this BungeAngles angles) => Math.Abs(angles.Largest() - 720) < 1;
}
