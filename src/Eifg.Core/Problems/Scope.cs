using Eifg.Crystals;
using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>A problem's names: coordinates, parameters, definitions, arrays and fields.</summary>
internal sealed class Scope
{
    private readonly Dictionary<string, Expr> values = new() { ["pi"] = Math.PI, ["t"] = Expr.Time };
    private readonly Dictionary<string, string> keyOf = [];
    private readonly List<SuppliedInput> inputs = [];

    // For each definition, the user's own names that it is made of and that hide a wave number.
    private readonly Dictionary<string, string[]> hiddenIn = [];

    public Scope(Problem problem)
    {
        (Dimensions, Vectors) = (problem.Domain.Points.Count, new VectorCalculus(problem, Printer));
        Walls = Boundaries.WallsOf(problem.Domain);
        foreach ((string name, FourierMultiplier multiplier) in Vocabulary.Multipliers)
            Printer.Note(multiplier, $"{name}(", ")");
        for (int axis = 0; axis < Dimensions; axis++)
            values["xyz"[axis..(axis + 1)]] = Expr.Coordinate(axis);
        foreach ((int index, (string name, Field field)) in problem.Fields.Index())
            values[Declare("fields", name)] =
                Expr.Field(index, field.IsFamily, Boundaries.BasisOf(name, field, problem.Domain));
        Properties = [.. problem.Fields.Select(entry => PropertiesOf(entry.Key, entry.Value, problem.Solver.Seed))];
        Grains = new GrainFormulas(
            from each in problem.Fields.Index()
            where each.Item.Value is { AutoCount: true, Grains: true }
            select (each.Item.Key, values[Tokenizer.Canonical(each.Item.Key)], Properties[each.Index]!));
        foreach ((int index, string name) in problem.Arrays.Keys.Index())
            values[Declare("arrays", name)] = Expr.Array(index);

        Dictionary<string, (Formula Formula, Usage Usage)> named = [];
        foreach ((string name, Formula formula) in problem.Parameters)
            named[Declare("parameters", name)] = (formula, Usage.Parameter);
        foreach ((string name, Formula formula) in problem.Definitions)
            named[Declare("definitions", name)] = (formula, Usage.Definition);
        foreach (string name in
            NameOrder.UsedFirst([.. named.Keys], name => Mentions(name, named[name].Formula), keyOf))
        {
            values[name] = Parse(named[name].Formula, keyOf[name], named[name].Usage);
            if (named[name].Usage == Usage.Definition)
                hiddenIn[name] = [.. Mentions(name, named[name].Formula).SelectMany(HiddenBy).Distinct()];
        }
    }

    public int Dimensions { get; }

    /// <inheritdoc cref="Grids.Grid.Walls"/>
    public int Walls { get; }

    public FormulaPrinter Printer { get; } = new();

    public VectorCalculus Vectors { get; }

    /// <summary>Each field's, or null if it has no grains.</summary>
    public GrainProperties?[] Properties { get; }

    public GrainFormulas Grains { get; }

    /// <summary>The meaning of each name that the problem has.</summary>
    public IReadOnlyDictionary<string, Expr> Values => values;

    /// <summary>The key that declares each of the user's own names.</summary>
    public IReadOnlyDictionary<string, string> KeyOf => keyOf;

    /// <summary>The user's own names that a symbol uses, where a wave number may have been meant.</summary>
    public SortedSet<string> HiddenWavenumbers { get; } = new(StringComparer.Ordinal);

    /// <summary>What each <see cref="Op.Supplied"/> leaf stands for.</summary>
    public IReadOnlyList<SuppliedInput> Inputs => inputs;

    public static void RequireName(string typed, string key)
    {
        if (!Tokenizer.IsName(typed))
            throw new InputException(key, "A name is a letter followed by letters, digits and underscores. Rename it.");
    }

    /// <param name="formula">The text.</param>
    /// <param name="key">The setting to name in an error.</param>
    /// <param name="usage">What it may depend on.</param>
    /// <param name="columns">More names, for a formula in a row of diagnostics.</param>
    public Expr Parse(Formula formula, string key, Usage usage, IReadOnlyDictionary<string, Expr>? columns = null)
    {
        Expr parsed = FormulaParser.Parse(formula.Text, key, new Names(this, key, usage, columns));
        return usage == Usage.Definition || !parsed.Has(Varies.Vector)
            ? parsed
            : throw new InputException(
                key, $"A gradient is a vector, and this needs a number. {VectorCalculus.Advice}");
    }

    public double Constant(Formula formula, string key) => Parse(formula, key, Usage.Constant).Number;

    public double Positive(Formula formula, string key) => Constant(formula, key) is > 0 and double value
        ? value
        : throw new InputException(key, $"{formula} is not above zero. Give a positive number.");

    /// <summary>A new leaf for values that the host supplies.</summary>
    public Expr Supply(SuppliedInput input)
    {
        inputs.Add(input);
        return Expr.Supplied(inputs.Count - 1);
    }

    public void NoteUseInSymbol(string name) => HiddenWavenumbers.UnionWith(HiddenBy(name));

    private static GrainProperties? PropertiesOf(string name, Field field, long seed)
    {
        // Draw 0 of a family that starts from grains makes its Voronoi seeds.
        var random = new RandomNodes(seed, name, member: 0, draw: 1);
        BungeAngles Draw(int number) => BungeAngles.OfUniform(
            random.Uniform(3L * number), random.Uniform(3L * number + 1), random.Uniform(3L * number + 2));
        return field.HasGrains
            ? new(field.Properties, field.Symmetry, field.RandomOrientations ? Draw : null, $"fields.{name}.properties")
            : null;
    }

    private string[] HiddenBy(string name) =>
        keyOf.ContainsKey(name) && Vocabulary.Values.GetValueOrDefault(name)?.Has(Varies.Wavenumber) == true
            ? [name]
            : hiddenIn.GetValueOrDefault(name, []);

    private IEnumerable<string> Mentions(string name, Formula formula) =>
        FormulaParser.Tokens(formula.Text, keyOf[name]).Where(token => token.Kind == TokenKind.Name)
            .Select(token => token.Text);

    private string Declare(string table, string typed)
    {
        string key = $"{table}.{typed}", name = Tokenizer.Canonical(typed);
        RequireName(typed, key);
        if (keyOf.TryGetValue(name, out string? other))
            throw new InputException(key, $"The name '{typed}' is taken by {other}. Rename one of them.");
        if (values.ContainsKey(name) || Vocabulary.Reserved.Contains(name))
            throw new InputException(key, $"'{typed}' has a built-in meaning in formulas. Choose another name.");
        keyOf[name] = key;
        return name;
    }
}
