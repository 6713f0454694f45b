using Eifg.Backends;
using Eifg.Grids;
using Eifg.IO.Arrays;

namespace Eifg.IO.Cases;

/// <summary>The values in an initial file: whole for a user's program, or a few at a time for the solver.</summary>
internal sealed class InitialFileValues(InitialFile file, IReadOnlyList<int> points) : INodeFile
{
    public IReadOnlyList<int> Points => points;

    public ReadOnlyMemory<double> ReadAll() => file.Placed(() => NpyReader.Read(file.Location, points));

    public GivenNodes? Open(IReadOnlyList<int> order)
    {
        NpyValues values = file.Placed(() => NpyReader.OpenValues(file.Location, points));
        int[] saved = AxisOrder.Natural(points);
        if (values.Header.IsFortranOrder)
            Array.Reverse(saved);
        if (saved.SequenceEqual(order))
            return Reading(values);
        using (values)
        {
            try
            {
                bool isSmall = points.Aggregate(1L, (count, length) => count * length) <= ReorderedCopy.TileValues;
                return isSmall ? null : Reading(ReorderedCopy.Of(values, points, saved, order));
            }
            catch (Exception error) when (error is IOException or UnauthorizedAccessException)
            {
                // A temporary folder that is full or missing only costs memory.
                return null;
            }
        }
    }

    private GivenNodes Reading(NpyValues values) => new(
        (first, nodes) =>
        {
            try
            {
                values.Read(first, nodes);
            }
            catch (IOException error)
            {
                throw file.Setting.Refuse($"{file.Location} cannot be read: {error.Message}");
            }
        },
        values);
}
