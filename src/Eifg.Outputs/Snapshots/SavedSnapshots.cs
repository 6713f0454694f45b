using System.Text.Json.Nodes;
using Eifg.IO;
using Eifg.IO.Snapshots;
using Eifg.Outputs.Pictures;
using Eifg.Stepping;

namespace Eifg.Outputs.Snapshots;

/// <summary>What a checkpoint holds of a run's snapshots.</summary>
/// <param name="Taken">Those that are whole.</param>
/// <param name="Cuts">The <see cref="Camera.Cuts"/> of their pictures.</param>
/// <param name="Begun">One that could not be written. Its fields are still in the spool files.</param>
/// <param name="Pngs">That one's picture of each field, if pictures are wanted.</param>
internal sealed record SavedSnapshots(
    IReadOnlyList<Stamp> Taken, IReadOnlyList<Cutaway> Cuts, Stamp? Begun, IReadOnlyList<byte[]> Pngs)
{
    public static SavedSnapshots Of(JsonNode? saved) => new(
        [.. saved?["taken"]?.AsArray().Select(StampOf) ?? []],
        [.. saved?["cuts"]?.AsArray().Select(cut => (Cutaway)((int?)cut ?? -1)) ?? []],
        saved?["begun"] is JsonNode begun ? StampOf(begun) : null,
        [.. saved?["pngs"]?.AsArray().Select(png => Convert.FromBase64String((string?)png ?? "")) ?? []]);

    /// <summary>Whether a run of this case could have saved this, at this state.</summary>
    /// <param name="saved">What <see cref="ToJson"/> gave.</param>
    /// <param name="case">The case.</param>
    /// <param name="state">The solver's state in the checkpoint.</param>
    /// <param name="laterFiles">The files that a resume from the checkpoint removes.</param>
    public static bool IsPossible(JsonNode? saved, Case @case, SolverState state, IReadOnlySet<string> laterFiles)
    {
        (IReadOnlyList<Stamp> taken, IReadOnlyList<Cutaway> cuts, Stamp? begun, IReadOnlyList<byte[]> pngs) = Of(saved);
        Stamp[] all = begun is Stamp last ? [.. taken, last] : [.. taken];
        (int fields, IReadOnlyList<SnapshotFormat> formats) = (@case.Model.OutputGrids.Count, @case.Output.Formats);
        return saved?["taken"] is not null
            && all.Index().All(each => each.Item.Step > (each.Index == 0 ? -1 : all[each.Index - 1].Step))
            && all.All(each => each.Step <= state.Steps && each.Time >= @case.Model.Start && each.Time <= state.Time)
            && cuts.Count <= fields && cuts.All(Enum.IsDefined)
            && pngs.Count == (begun is not null && formats.Contains(SnapshotFormat.Png) ? fields : 0)
            && pngs.All(png => png.Length > 0)
            && (taken.Count == 0
                || !laterFiles.Overlaps(SnapshotSeries.NamesOf(taken.Count - 1, @case.Model, formats)));
    }

    public JsonObject ToJson()
    {
        var json = new JsonObject
        {
            ["taken"] = new JsonArray([.. Taken.Select(PairOf)]),
            ["cuts"] = new JsonArray([.. Cuts.Select(cut => JsonValue.Create((int)cut))]),
        };
        if (Begun is Stamp begun)
        {
            json["begun"] = PairOf(begun);
            json["pngs"] = new JsonArray([.. Pngs.Select(png => JsonValue.Create(Convert.ToBase64String(png)))]);
        }
        return json;
    }

    private static JsonArray PairOf(Stamp stamp) => new(stamp.Step, stamp.Time);

    private static Stamp StampOf(JsonNode? pair) => new((long?)pair?[0] ?? -1, (double?)pair?[1] ?? double.NaN);
}
