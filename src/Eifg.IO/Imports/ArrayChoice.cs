using System.Globalization;
using Eifg.IO.Microstructures.Common;
using Eifg.Text;

namespace Eifg.IO.Imports;

/// <summary>Picks among a file's arrays.</summary>
/// <param name="path">The file.</param>
/// <param name="arrays">What it holds.</param>
/// <param name="picker">The key or option that names an array.</param>
internal sealed class ArrayChoice(string path, IReadOnlyList<FileArray> arrays, string picker)
{
    private const int MostListed = 40;

    /// <param name="wanted">The name that the user gave, if any.</param>
    /// <param name="ownName">That of the field or array that takes the values.</param>
    /// <param name="isGrains">Whether the usual array of labels will do.</param>
    public FileArray One(string? wanted, string ownName, bool isGrains)
    {
        if (wanted is not null)
        {
            return Named(wanted) switch
            {
                [FileArray only] => only,
                [] => throw Undecided($"has no array '{wanted}'.{Spelling.Hint(wanted, LastParts)}", arrays),
                var several => throw Undecided($"has {several.Length} arrays named '{wanted}'.", several),
            };
        }
        return arrays is [FileArray lone] ? lone
            : Named(ownName) is [FileArray namesake] ? namesake
            : isGrains && arrays.Where(array => array.IsUsual).ToArray() is [FileArray usual] ? usual
            : throw Undecided($"has {arrays.Count} arrays.", arrays);
    }

    /// <summary>
    /// The members of a plain family, which a snapshot calls NAME.1, NAME.2 and so on. A bare shape has them all in one
    /// array.
    /// </summary>
    public FileArray[] Members(string? wanted, string ownName, int count)
    {
        if (arrays.All(array => array.Grid.IsBareShape))
            return [One(wanted, ownName, isGrains: false)];
        string[] stems = [.. arrays.Select(array => array.Name)
            .Where(name => name.EndsWith(".1", StringComparison.Ordinal)).Select(name => name[..^2])];
        string stem = wanted ?? (stems is [string lone] ? lone : ownName);
        FileArray[] members =
        [
            .. Enumerable.Range(1, arrays.Count)
                .Select(member => Named(string.Create(CultureInfo.InvariantCulture, $"{stem}.{member}")))
                .TakeWhile(found => found.Length == 1).Select(found => found[0]),
        ];
        if (members.Length == count && members.All(each => each.Grid.Counts.SequenceEqual(members[0].Grid.Counts)))
            return members;
        throw new InputException(
            $"A family with grains = false and count = {count} needs the arrays {stem}.1 to {stem}.{count} on one " +
            $"grid, and no more. Change count, or give another stem than '{stem}' in {picker}. " +
            $"{path} has:{List(arrays)}");
    }

    /// <summary>As in "material (int64, 32 x 32 x 32 cells)".</summary>
    public static string Describe(FileArray array) =>
        $"{array.Name} ({array.Type}, {string.Join(" x ", FileBox.PointsOf(array.Grid))}" +
        $"{(array.Grid.IsBareShape ? "" : array.Grid.IsPointData ? " points" : " cells")})";

    private IEnumerable<string> LastParts => arrays.Select(array => array.Name.Split('/')[^1]);

    private static string List(IReadOnlyList<FileArray> candidates) =>
        string.Concat(candidates.Take(MostListed).Select(array => $"\n  {Describe(array)}"))
        + (candidates.Count > MostListed ? $"\n  and {candidates.Count - MostListed} more" : "");

    private FileArray[] Named(string name) =>
        arrays.FirstOrDefault(array => array.Name == name || $"/{array.Name}" == name) is FileArray exact
            ? [exact]
            : [.. arrays.Where(array => array.Name.EndsWith($"/{name}", StringComparison.Ordinal))];

    private InputException Undecided(string trouble, IReadOnlyList<FileArray> candidates) => new(arrays.Count == 0
        ? $"{path} has no array with one number for each cell or point of a grid. Save one in it."
        : $"{path} {trouble} Name one of these with {picker}:{List(candidates)}");
}
