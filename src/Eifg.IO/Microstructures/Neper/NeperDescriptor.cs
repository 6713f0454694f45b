using Eifg.Crystals;

namespace Eifg.IO.Microstructures.Neper;

/// <summary>One of the ways in which Neper writes an orientation, such as "rodrigues:passive".</summary>
/// <param name="Name">The part before the colon.</param>
/// <param name="Count">How many numbers an orientation has.</param>
/// <param name="IsInverse">Whether they are those of the turn from the crystal's axes to the sample's.</param>
internal sealed record NeperDescriptor(string Name, int Count, bool IsInverse)
{
    /// <param name="word">As in the file.</param>
    /// <param name="version">The format's. 2.2 swapped the words "active" and "passive", and kept the numbers.</param>
    /// <returns>Null if the word is no descriptor.</returns>
    public static NeperDescriptor? Parse(string word, string version)
    {
        string[] parts = word.Split(':', 2);
        (string Name, int Count)? kind = parts[0] switch
        {
            "rodrigues" or "R" => ("rodrigues", 3),
            "euler-bunge" or "e" => ("euler-bunge", 3),
            "euler-kocks" or "ek" => ("euler-kocks", 3),
            "euler-roe" or "er" => ("euler-roe", 3),
            "rotmat" or "g" => ("rotmat", 9),
            "axis-angle" or "rtheta" => ("axis-angle", 4),
            "quaternion" or "q" => ("quaternion", 4),
            _ => null,
        };
        return kind is var (name, count) && parts is [_] or [_, "active" or "passive"]
            ? new(name, count, IsInverse: parts.ElementAtOrDefault(1) == (version == "2.2" ? "active" : "passive"))
            : null;
    }

    /// <summary>Neper's angles are in degrees. The result is not finite if the numbers are no rotation.</summary>
    public BungeAngles Convert(ReadOnlySpan<double> v)
    {
        if (Name == "euler-bunge" && !IsInverse)
            return new(v[0], v[1], v[2]);
        Orientation turn = Name switch
        {
            "rodrigues" => Orientation.Normalised(1, v[0], v[1], v[2]),
            "euler-bunge" => Orientation.Of(new(v[0], v[1], v[2])),
            "euler-kocks" => Orientation.Of(new(v[0] + 90, v[1], 90 - v[2])),
            "euler-roe" => Orientation.Of(new(v[0] + 90, v[1], v[2] - 90)),
            "rotmat" => OfMatrix(v),
            "axis-angle" => Orientation.About(v[0], v[1], v[2], v[3]),
            _ => Orientation.Normalised(v[0], v[1], v[2], v[3]),
        };
        return (IsInverse ? turn.Inverse : turn).ToBunge();
    }

    // Bunge's g, row by row. Each line is the quaternion times one of its components, and the largest is the best.
    private static Orientation OfMatrix(ReadOnlySpan<double> g)
    {
        Orientation[] multiples =
        [
            new(1 + g[0] + g[4] + g[8], g[5] - g[7], g[6] - g[2], g[1] - g[3]),
            new(g[5] - g[7], 1 + g[0] - g[4] - g[8], g[1] + g[3], g[2] + g[6]),
            new(g[6] - g[2], g[1] + g[3], 1 - g[0] + g[4] - g[8], g[5] + g[7]),
            new(g[1] - g[3], g[2] + g[6], g[5] + g[7], 1 - g[0] - g[4] + g[8]),
        ];
        (double w, double x, double y, double z) = multiples.MaxBy(each => each.Dot(each));
        return Orientation.Normalised(w, x, y, z);
    }
}
