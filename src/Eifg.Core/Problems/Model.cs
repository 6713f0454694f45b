using Eifg.Formulas;
using Eifg.Grids;

namespace Eifg.Problems;

/// <summary>A problem that has been checked, with its formulas parsed.</summary>
internal sealed record Model
{
    private readonly Scope scope;

    private Model(Problem problem)
    {
        Problem = problem;
        scope = new Scope(problem);
        Grid = DomainReader.Read(problem.Domain, scope);
        Timing = Timing.Read(problem, scope);
        var reader = new FormulaReader(problem, scope, Grid, Timing);
        Fields = new FieldReader(problem, scope, reader).ReadAll();
        Integrals =
        [
            .. problem.Integrals.Select(
                entry => (entry.Key, reader.Read(entry.Value, $"integrals.{entry.Key}", Usage.Equation))),
        ];
        Arrays = [.. problem.Arrays.Select(entry => new NodeArray(entry.Key, $"arrays.{entry.Key}", entry.Value))];
        Outputs =
        [
            .. Fields.Select(OutputField.Of),
            .. (problem.Output.Fields ?? []).Select(entry => ReadDerived(reader, entry.Key, entry.Value)),
        ];
        OutputGrids = [.. Outputs.SelectMany(output => output.Grids)];
        RequireDistinctFiles(Outputs.Select(output => (output.Name, output.Key)));
        RequireDistinctFiles(Arrays.Select(array => (array.Name, array.Key)));
        Arrays = [.. Arrays, .. Fields.Where(each => each.Void is not null).Select(MaskOf)];
        BoxRules.Check(
            Fields,
            [.. Equations, .. Fields.Select(each => ($"fields.{each.Name}.initial", each.Initial))]);
    }

    public Problem Problem { get; }

    public Grid Grid { get; private init; }

    public Timing Timing { get; private init; }

    public IReadOnlyList<ModelField> Fields { get; }

    public IReadOnlyList<(string Name, Expr Integrand)> Integrals { get; }

    /// <summary>
    /// What each <see cref="Op.Array"/> leaf stands for: the problem's arrays, and then the masks of voids. A mask has
    /// no values until <see cref="WithValues"/> gives them, since they follow from the first grains.
    /// </summary>
    public IReadOnlyList<NodeArray> Arrays { get; private init; }

    /// <summary>The fields, and then the derived ones.</summary>
    public IReadOnlyList<OutputField> Outputs { get; }

    public IReadOnlyList<OutputGrid> OutputGrids { get; }

    /// <summary>The outputs and the arrays, whose names become those of files.</summary>
    public IEnumerable<(string Name, string Key)> NamedInFiles =>
    [
        .. Outputs.Select(output => (output.Name, output.Key)),
        .. Arrays.Take(Problem.Arrays.Count).Select(array => (array.Name, array.Key)),
    ];

    public bool HasNoise => Fields.Any(each => !each.Noise.Is(0));

    /// <inheritdoc cref="Scope.HiddenWavenumbers"/>
    public IEnumerable<(string Name, string Key)> HiddenWavenumbers =>
        scope.HiddenWavenumbers.Select(name => (name, scope.KeyOf[name]));

    /// <summary>Each field's N and noise, each integrand and each derived field, with its key.</summary>
    public (string Key, Expr Formula)[] Equations =>
    [
        .. Fields.Select(each => (each.NonlinearKey, each.Nonlinear)),
        .. Fields.Select(each => (each.NoiseKey, each.Noise)),
        .. Fields.Where(each => each.IsSteady).Select(each => (each.NonlinearKey, each.Value)),
        .. Integrals.Select(integral => ($"integrals.{integral.Name}", integral.Integrand)),
        .. Outputs.Skip(Fields.Count).Select(derived => (derived.Key, derived.Formula)),
    ];

    /// <summary>What each <see cref="Op.Supplied"/> leaf of an initial state stands for.</summary>
    public IReadOnlyList<SuppliedInput> Inputs => scope.Inputs;

    public Precision Precision => Problem.Solver.Precision;

    public double Start => Timing.Start;

    public double End => Timing.End;

    public double? DiagnosticsEvery => Timing.DiagnosticsEvery;

    /// <summary>Checks a problem; the first fault gives an <see cref="InputException"/> that names its key.</summary>
    public static Model Compile(Problem problem)
    {
        DomainReader.CheckPoints(problem.Domain.Points);
        if (problem.Fields.Count == 0)
            throw new InputException("fields", "There is no field to solve for. Add a table such as [fields.u].");
        Limits.RequireCount(problem.Fields.Count, Limits.Fields, "fields");
        Limits.RequireCount(problem.Parameters.Count, Limits.NamedFormulas, "parameters");
        Limits.RequireCount(problem.Definitions.Count, Limits.NamedFormulas, "definitions");
        Limits.RequireCount(problem.Arrays.Count, Limits.Fields, "arrays");
        Limits.RequireCount(problem.Output.Fields?.Count ?? 0, Limits.Fields, "output.fields");
        Limits.RequireCount(problem.Integrals.Count, Limits.Integrals, "integrals");
        RequireKnown(problem.Time.Scheme, "time.scheme");
        RequireKnown(problem.Solver.Precision, "solver.precision");
        RequireKnown(problem.Solver.Dealias, "solver.dealias");
        return new Model(problem);
    }

    public double Constant(Formula formula, string key) => scope.Constant(formula, key);

    /// <summary>Parses a piece of a formula that has been checked as a whole.</summary>
    public Expr ParsePiece(string text) => scope.Parse(text, "", Usage.Equation);

    /// <summary>Parses a formula in the columns of the diagnostics, which are <see cref="Op.Value"/> leaves.</summary>
    public Expr ParseInColumns(Formula formula, string key, IEnumerable<string> columns) => scope.Parse(
        formula,
        key,
        Usage.Row,
        columns.Index().DistinctBy(column => Tokenizer.Canonical(column.Item))
            .ToDictionary(column => Tokenizer.Canonical(column.Item), column => Expr.Value(column.Index)));

    /// <summary>The same problem and step size, up to another end.</summary>
    public Model ExtendedTo(double end) => this with { Timing = Timing.EndingAt(end) };

    /// <summary>The same problem in another <see cref="AxisOrder"/>.</summary>
    public Model StoredAs(IReadOnlyList<int> order) => this with { Grid = Grid.StoredAs(order) };

    public Model WithValues(int array, Func<ReadOnlyMemory<double>> values) =>
        this with { Arrays = [.. Arrays.Select((each, i) => i == array ? each with { Values = values } : each)] };

    /// <exception cref="ArgumentException">There is no such field.</exception>
    public OutputField OutputNamed(string name) => Outputs.FirstOrDefault(output => output.Name == name)
        ?? throw new ArgumentException(
            $"The fields are {string.Join(", ", Outputs.Select(output => output.Name))}.", nameof(name));

    public int MembersOf(int family) => family == Expr.NoFamily ? 1 : Fields[family].Members;

    private static NodeArray MaskOf(ModelField family) => new(family.Name, family.Void!.Key, () => default);

    private static void RequireKnown<T>(T choice, string key)
        where T : struct, Enum
    {
        if (!Enum.IsDefined(choice))
            throw new InputException(key, $"Choose one of {string.Join(", ", Enum.GetNames<T>())}.");
    }

    private static OutputField ReadDerived(FormulaReader reader, string name, Formula formula)
    {
        string key = $"output.fields.{name}";
        Scope.RequireName(name, key);
        return new OutputField(name, key, reader.Read(formula, key, Usage.Equation));
    }

    private static void RequireDistinctFiles(IEnumerable<(string Name, string Key)> named)
    {
        Dictionary<string, string> earlier = new(StringComparer.OrdinalIgnoreCase);
        foreach ((string name, string key) in named.Where(each => !earlier.TryAdd(each.Name, each.Name)))
        {
            string where = name == earlier[name] ? "" : " on Windows and macOS";
            throw new InputException(
                key, $"'{name}' would share a file with the field or array '{earlier[name]}'{where}. Rename one.");
        }
    }
}
