namespace Eifg.Crystals;

/// <summary>
/// The rotation that turns the sample's axes into a crystal's, as a unit quaternion. It takes a vector's components in
/// the crystal to those in the sample, so its matrix is the transpose of Bunge's g.
/// </summary>
internal readonly record struct Orientation(double W, double X, double Y, double Z)
{
    public static Orientation Identity => new(1, 0, 0, 0);

    public Orientation Inverse => new(W, -X, -Y, -Z);

    /// <summary>The angle of the rotation, from 0 to 180 degrees.</summary>
    public double Degrees => 2 * double.RadiansToDegrees(Math.Atan2(Math.Sqrt(X * X + Y * Y + Z * Z), Math.Abs(W)));

    /// <summary>First b, then a.</summary>
    public static Orientation operator *(Orientation a, Orientation b) => new(
        a.W * b.W - a.X * b.X - a.Y * b.Y - a.Z * b.Z,
        a.W * b.X + a.X * b.W + a.Y * b.Z - a.Z * b.Y,
        a.W * b.Y - a.X * b.Z + a.Y * b.W + a.Z * b.X,
        a.W * b.Z + a.X * b.Y - a.Y * b.X + a.Z * b.W);

    /// <summary>A right-handed turn about an axis of any length.</summary>
    public static Orientation About(double x, double y, double z, double degrees)
    {
        (double sin, double cos) = double.SinCosPi(degrees / 360);
        double scale = sin == 0 ? 0 : sin / Math.Sqrt(x * x + y * y + z * z);
        return new(cos, scale * x, scale * y, scale * z);
    }

    public static Orientation Of(BungeAngles angles) =>
        About(0, 0, 1, angles.Phi1) * About(1, 0, 0, angles.Phi) * About(0, 0, 1, angles.Phi2);

    /// <summary>The rotation of a quaternion of any length.</summary>
    public static Orientation Normalised(double w, double x, double y, double z)
    {
        double length = Math.Sqrt(w * w + x * x + y * y + z * z);
        return new(w / length, x / length, y / length, z / length);
    }

    public double Dot(Orientation other) => W * other.W + X * other.X + Y * other.Y + Z * other.Z;

    /// <summary>The angles, with φ1 and φ2 in [0, 360) and Φ in [0, 180].</summary>
    public BungeAngles ToBunge()
    {
        static double InTurn(double radians) => (double.RadiansToDegrees(radians) + 720) % 360;
        (double sin, double cos) = (double.Hypot(X, Y), double.Hypot(W, Z));
        (double halfSum, double halfDifference) = (Math.Atan2(Z, W), Math.Atan2(Y, X));

        // Where Φ is 0 or 180, only the sum or the difference of the others counts, and φ1 takes it all.
        halfDifference = sin == 0 ? halfSum : halfDifference;
        halfSum = cos == 0 ? halfDifference : halfSum;
        return new(
            InTurn(halfSum + halfDifference),
            2 * double.RadiansToDegrees(Math.Atan2(sin, cos)),
            InTurn(halfSum - halfDifference));
    }

    /// <summary>The components in the crystal of a direction in the sample.</summary>
    public (double X, double Y, double Z) InCrystal(double x, double y, double z)
    {
        Orientation turned = Inverse * new Orientation(0, x, y, z) * this;
        return (turned.X, turned.Y, turned.Z);
    }
}

/// <summary>Euler angles in degrees: turns about z, the new x and the new z.</summary>
internal readonly record struct BungeAngles(double Phi1, double Phi, double Phi2)
{
    /// <summary>Their names in tables and formulas.</summary>
    public static IReadOnlyList<string> Names { get; } = ["phi1", "Phi", "phi2"];

    public double this[int angle] => angle == 0 ? Phi1 : angle == 1 ? Phi : Phi2;

    /// <summary>Turns three numbers that are uniform in (0, 1) into an orientation that is uniform.</summary>
    public static BungeAngles OfUniform(double a, double b, double c) =>
        new(360 * a, double.RadiansToDegrees(Math.Acos(1 - 2 * b)), 360 * c);
}
