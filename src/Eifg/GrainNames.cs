using Eifg.Problems;

namespace Eifg;

/// <summary>
/// The names of a family's columns, which its tables share. Those of the first family have no prefix, and those of
/// later families start with the family's name.
/// </summary>
internal sealed record GrainNames(ModelField Family, string Prefix)
{
    public string Count => $"{Prefix}grains";

    public string MeanRadius => $"{Prefix}mean_radius";

    public static GrainNames[] Of(Model model) =>
    [
        .. model.Fields.Where(field => field.HasGrains)
            .Select((family, i) => new GrainNames(family, i == 0 ? "" : $"{family.Name}_")),
    ];
}
