using System.Text.Json.Nodes;
using Eifg.Grains;
using Eifg.IO;
using Eifg.Outputs.Folders;
using static System.FormattableString;

namespace Eifg.Outputs.Tables;

/// <summary>Writes the tables of grains that go with each snapshot, and warns when grains have merged.</summary>
internal sealed class GrainOutput(RunContext run, JsonNode? saved) : IOutput
{
    private readonly GrainNames[] families = GrainNames.Of(run.Case.Model);
    private readonly Dictionary<int, long> mergesReported = [];
    private int tables = (int?)saved?["tables"] ?? 0;

    /// <summary>Whether a run of this case could have saved this state after so many steps.</summary>
    public static bool IsPossible(JsonNode? saved, Case @case, long steps) => saved is null
        ? GrainNames.Of(@case.Model).Length == 0
        : (int?)saved["tables"] is int tables and >= 0 && tables <= steps + 1;

    public void Observe()
    {
        foreach (GrainNames names in families)
        {
            if (run.Simulation.SnapshotDue)
                GrainCsv.Write(run, names, GrainCsv.NameAt(names, tables));
            if (!mergesReported.ContainsKey(names.Family.Index))
                WarnOfMerges(names.Family.Index);
        }
        tables += run.Simulation.SnapshotDue ? 1 : 0;
    }

    public JsonNode Flush() => new JsonObject { ["tables"] = tables };

    public void Finish(RunSummary summary) => Array.ForEach(families, names => WarnOfMerges(names.Family.Index));

    public void Dispose()
    {
    }

    private void WarnOfMerges(int family)
    {
        IGrainTracker tracker = run.Simulation.Tracker(family);
        (long merges, string name) = (tracker.State.Merges, tracker.Family.Name);
        if (!tracker.Family.StartsFromLabels || merges <= mergesReported.GetValueOrDefault(family))
            return;
        mergesReported[family] = merges;
        string grains = merges == 1 ? "1 grain has" : Invariant($"{merges} grains have");
        string fix =
            run.Case.Problem.Fields[name].Reassign ? $"Raise fields.{name}.count." : $"Remove fields.{name}.reassign.";
        run.Warnings.Add("merged-grains", Invariant(
            $"By t = {tracker.State.Time:G6}, {grains} merged with another of the same order parameter. {fix}"));
    }
}
