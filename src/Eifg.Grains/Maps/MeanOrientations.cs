using System.Runtime.InteropServices;
using Eifg.Crystals;

namespace Eifg.Grains.Maps;

/// <summary>Finds each grain's mean orientation from those of its cells, which come one at a time.</summary>
internal sealed class MeanOrientations
{
    private readonly Dictionary<int, (BungeAngles First, Orientation Sum, bool Varies)> grains = [];

    /// <summary>The means, by label. A grain whose cells all have the same angles keeps exactly those.</summary>
    public Dictionary<int, BungeAngles> ByLabel() => grains.ToDictionary(
        grain => grain.Key, grain => grain.Value.Varies ? grain.Value.Sum.ToBunge() : grain.Value.First);

    /// <summary>Counts a cell, unless one of its angles is not finite.</summary>
    public void Add(int label, BungeAngles angles, CrystalSymmetry symmetry)
    {
        if (!double.IsFinite(angles.Phi1 + angles.Phi + angles.Phi2))
            return;
        ref (BungeAngles First, Orientation Sum, bool Varies) grain =
            ref CollectionsMarshal.GetValueRefOrAddDefault(grains, label, out bool isKnown);
        if (!isKnown)
        {
            grain = (angles, Orientation.Of(angles), false);
            return;
        }

        // Each cell is taken in the equivalent form that is nearest to the mean so far, which has the sum's direction.
        (Orientation sum, Orientation cell) = (grain.Sum, symmetry.Nearest(Orientation.Of(angles), grain.Sum));
        grain.Sum = new(sum.W + cell.W, sum.X + cell.X, sum.Y + cell.Y, sum.Z + cell.Z);
        grain.Varies |= angles != grain.First;
    }
}
