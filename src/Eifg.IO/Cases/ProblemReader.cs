using System.Text.RegularExpressions;
using Eifg.IO.Toml;

namespace Eifg.IO.Cases;

/// <summary>
/// Reads a problem from the settings of a case. What the formulas and numbers mean is checked by the model.
/// </summary>
internal static partial class ProblemReader
{
    /// <summary>The `count` of a family with a member for each grain.</summary>
    public const string Auto = "auto";

    /// <summary>The function that gives some node values; null for a field that starts without any.</summary>
    public delegate Func<ReadOnlyMemory<double>>? ValuesOf(NodeInput input, IReadOnlyList<int> shape);

    /// <param name="top">Settings whose keys have been checked.</param>
    /// <param name="valuesOf">Called for each field and each array.</param>
    public static Problem Read(Setting top, ValuesOf valuesOf)
    {
        Domain domain = ReadDomain(top);
        Setting fields = Required(top, "fields", "[fields.u] with linear, nonlinear and initial");
        Setting? solver = Optional(top, "solver");
        return new Problem
        {
            Title = Optional(top, "title")?.AsText() ?? "",
            Domain = domain,
            Parameters = ReadFormulas(Optional(top, "parameters")),
            Definitions = ReadFormulas(Optional(top, "definitions")),
            Arrays = ReadEach(
                Optional(top, "arrays"), (name, _) => valuesOf(new NodeInput(name, IsArray: true), domain.Points)!),
            Fields = ReadEach(
                fields,
                (name, field) =>
                    ReadField(field, count => valuesOf(new NodeInput(name), [.. count, .. domain.Points]))),
            Time = ReadTime(Required(top, "time", "[time] with end and one of steps, dt and tolerance")),
            Solver = new SolverSettings
            {
                Precision = Optional(solver, "precision")?.AsChoice<Precision>() ?? Precision.Double,
                Dealias = Optional(solver, "dealias")?.AsChoice<Dealias>() ?? Dealias.None,
                Seed = Optional(solver, "seed")?.AsLong() ?? new SolverSettings().Seed,
            },
            Integrals = ReadFormulas(Optional(top, "integrals")),
            Output = ReadOutput(Optional(top, "output")),
        };
    }

    public static Setting? Optional(Setting? table, string name) => table?.AsTable().GetValueOrDefault(name);

    public static Setting Required(Setting table, string name, string example) =>
        Optional(table, name)
            ?? throw table.Place(new InputException(table.KeyOf(name), $"This is missing. Add {example}."));

    /// <summary>A field's keys, with stand-ins for its values and without its table of grains.</summary>
    public static Field ReadWithoutFiles(Setting table) => ReadField(table, _ => () => default);

    public static Domain ReadDomain(Setting top)
    {
        Setting table = Required(top, "domain", "[domain] with points and upper");
        int[] points = [.. Required(table, "points", "points = [64, 64]").Items.Select(item => item.AsInt())];
        return new Domain
        {
            Points = points,
            Upper = ReadCorner(Required(table, "upper", "upper = [1, 1]"), points.Length),
            Lower = Optional(table, "lower") is Setting lower ? ReadCorner(lower, points.Length) : null,
            Boundary = ReadBoundary(table),
        };
    }

    public static Boundary[]? ReadBoundary(Setting table) =>
        Optional(table, "boundary")?.Items.Select(item => item.AsChoice<Boundary>()).ToArray();

    private static Formula[] ReadCorner(Setting corner, int axes)
    {
        if (corner.Items.Count > axes && !corner.Source.IsOption && CommaBetweenDigits().IsMatch(corner.TypedText))
        {
            throw corner.Refuse(
                $"This has {corner.Items.Count} entries, but domain.points has {axes}. " +
                "If one has a decimal comma, write 0.5 for 0,5.");
        }
        return [.. corner.Items.Select(item => item.AsFormula())];
    }

    private static SolverOutput ReadOutput(Setting? table) =>
        new(Optional(table, "diagnostics_every")?.AsFormula(), Optional(table, "snapshot_every")?.AsFormula())
        {
            Times = Optional(table, "times")?.Items.Select(item => item.AsFormula()).ToArray(),
            Fields = Optional(table, "fields") is Setting derived ? ReadFormulas(derived) : null,
            Length = Optional(table, "length")?.AsFlag(),
        };

    // The values of a plain family have one more axis, in front, which the function is given.
    private static Field ReadField(Setting table, Func<int[], Func<ReadOnlyMemory<double>>?> valuesWith)
    {
        if (Optional(table, "initial_file") is Setting file && Optional(table, "initial") is not null)
            throw file.RefuseName("The field also has 'initial'. Keep one of the two.");
        Setting? count = Optional(table, "count"), noGrain = Optional(table, "no_grain");
        bool isAuto = count?.Value is string word && word.Trim().Equals(Auto, StringComparison.OrdinalIgnoreCase);
        int? members = isAuto || count is null ? null : ReadCount(count);
        bool hasGrains = Optional(table, "grains")?.AsFlag() ?? true;
        Func<ReadOnlyMemory<double>>? values = valuesWith(members is int plain && !hasGrains ? [plain] : []);
        if (noGrain is not null && (count is null || values is null))
            throw noGrain.RefuseName("Only a field with 'count' and 'initial_file' has labels. Remove this key.");
        return GrainKeys.ReadInto(table, new Field
        {
            Rhs = Optional(table, "rhs")?.AsFormula(),
            Linear = Optional(table, "linear")?.AsFormula() ?? 0,
            Nonlinear = Optional(table, "nonlinear")?.AsFormula() ?? 0,
            Stabilizer = Optional(table, "stabilizer")?.AsFormula(),
            Noise = Optional(table, "noise")?.AsFormula(),
            ConservedNoise = Optional(table, "conserved_noise")?.AsFormula(),
            Initial = Optional(table, "initial")?.AsFormula(),
            InitialValues = values,
            Boundary = ReadBoundary(table),
            WallValue = Optional(table, "wall_value")?.AsFormula(),
            Steady = Optional(table, "steady")?.AsFlag() ?? false,
            NoGrain = noGrain?.AsInt(),
            Exact = Optional(table, "exact")?.AsFormula(),
            Manufactured = Optional(table, "manufactured")?.AsFlag() ?? false,
            Count = members,
            Grains = hasGrains,
            AutoCount = isAuto,
            Reassign = Optional(table, "reassign")?.AsFlag() ?? true,
        });
    }

    private static int ReadCount(Setting count) => count.Value is string text && text.Trim().All(char.IsLetter)
        ? throw count.Refuse($"This needs a whole number, or \"{Auto}\" for one member to each grain.")
        : count.AsInt();

    private static TimeSettings ReadTime(Setting table) => new()
    {
        Start = Optional(table, "start")?.AsFormula() ?? 0,
        End = Required(table, "end", "the last time, as in end = 1").AsFormula(),
        Steps = Optional(table, "steps")?.AsLong(),
        Dt = Optional(table, "dt")?.AsFormula(),
        Tolerance = Optional(table, "tolerance")?.AsFormula(),
        Scheme = Optional(table, "scheme")?.AsChoice<Scheme>() ?? Scheme.Eifg2,
        C2 = Optional(table, "c2")?.AsFormula(),
        StopWhen = Optional(table, "stop_when")?.AsFormula(),
    };

    public static OrderedDictionary<string, Formula> ReadFormulas(Setting? table) =>
        ReadEach(table, (_, setting) => setting.AsFormula());

    private static OrderedDictionary<string, T> ReadEach<T>(Setting? table, Func<string, Setting, T> read)
    {
        OrderedDictionary<string, T> values = [];
        foreach ((string name, Setting setting) in table?.AsTable() ?? [])
            values.Add(name, read(name, setting));
        return values;
    }

    [GeneratedRegex("[0-9],[0-9]")]
    private static partial Regex CommaBetweenDigits();
}
