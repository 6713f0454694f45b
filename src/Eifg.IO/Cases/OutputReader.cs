using Eifg.IO.Toml;
using Eifg.Problems;
using static Eifg.IO.Cases.ProblemReader;

namespace Eifg.IO.Cases;

/// <summary>Reads the [output] table of a case.</summary>
internal static class OutputReader
{
    private static readonly OutputSettings Defaults = new();

    public static OutputSettings Read(Setting? table, Model model) => new()
    {
        DiagnosticsEvery = model.Problem.Output.DiagnosticsEvery,
        SnapshotEvery = model.Problem.Output.SnapshotEvery,
        Times = model.Problem.Output.Times,
        Fields = model.Problem.Output.Fields?.AsReadOnly<string, Formula>(),
        Formats = Optional(table, "formats") is Setting formats
            ? [.. formats.Items.Select(item => item.AsChoice<SnapshotFormat>()).Distinct()]
            : Defaults.Formats,
        CheckpointMinutes = Optional(table, "checkpoint_minutes") is Setting minutes
            ? ReadMinutes(minutes, model)
            : Defaults.CheckpointMinutes,
        Final = Optional(table, "final")?.AsFlag() ?? Defaults.Final,
        Length = model.Problem.Output.Length,
    };

    private static double ReadMinutes(Setting setting, Model model) =>
        model.Constant(setting.AsFormula(), setting.Key) is >= 0 and double minutes
            ? minutes
            : throw setting.Refuse("This cannot be negative. With 0, only an interruption writes a checkpoint.");
}
