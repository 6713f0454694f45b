using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Grids;
using Eifg.Problems;

namespace Eifg.Planning;

/// <summary>
/// What an array is for. Arrays are numbered within each role, separately for each family and for the lone fields. All
/// but the state and the constant ones are working storage, which different routines reuse.
/// </summary>
internal enum Role
{
    /// <summary>û, numbered by field.</summary>
    State,

    /// <summary>What a scheme keeps from stage to stage.</summary>
    Stage,

    /// <summary>Modes that a <see cref="NodeEvaluation"/> of nested derivatives keeps for a later round.</summary>
    Kept,

    /// <summary>Values that go through a transform, or to or from the host.</summary>
    Transit,

    /// <summary>The same for values that other boxes read at the nodes, so that no result may overwrite them.</summary>
    Partner,

    /// <summary>A sum over a family, within one pass.</summary>
    Sum,

    /// <summary>A running value over a family's members, such as the largest so far, within one pass.</summary>
    Running,

    /// <summary>Node values that stay on a device after their routine, until they are asked for.</summary>
    Left,

    /// <summary>One of the problem's arrays.</summary>
    Constant,
}

/// <summary>Collects the arrays, passes and results of a model's routines.</summary>
internal sealed class PlanBuilder(Model model, LocalBlock block)
{
    private readonly Dictionary<(Role Role, int Family, int Number), int> indexOf = [];
    private readonly List<PlannedArray> arrays = [];
    private readonly List<Pass> passes = [];
    private readonly Dictionary<int, GrainValuePlan> grainValues = [];
    private int results;

    public Model Model => model;

    public LocalBlock Block => block;

    /// <summary>What the host has found in each of the problem's arrays.</summary>
    public ArraySurvey[] Surveys { get; } = [.. model.Arrays.Select((_, i) => ArraySurvey.Of(model, i))];

    public Units Units => field ??= new Units(model, Surveys);

    public BoxSizes BoxSizes => field ??= new BoxSizes(block, model.Grid.StoredWalls);

    /// <summary>The modes of a family, or of the lone fields.</summary>
    public Wavenumbers WavenumbersOf(int family, int basis = 0) =>
        new(model.Grid, model.Problem.Solver.Dealias, isOfBoxes: BoxFamily(family) is not null, basis);

    public WallTransform TransformOf(int family, int basis) =>
        new(BoxFamily(family) is null ? model.Grid : null, basis);

    /// <summary>The family itself if it is kept in boxes, else null.</summary>
    public int? BoxFamily(int family) => family != Expr.NoFamily && model.Fields[family].IsInBoxes ? family : null;

    public GrainValuePlan GrainValuesOf(int family) => grainValues.TryGetValue(family, out GrainValuePlan? values)
        ? values
        : grainValues[family] = new GrainValuePlan(model.Fields[family]);

    public int? BoxFamilyOfArray(int array) => arrays[array].BoxFamily;

    public Kernel NewKernel(
        int family, IReadOnlyList<Store> stores, IReadOnlyList<Reduction> reductions, IReadOnlyList<Guard> guards) =>
        new(model.MembersOf(family), stores, reductions, guards) { BoxFamily = BoxFamily(family) };

    public int Array(Role role, int family, int number)
    {
        if (indexOf.TryAdd((role, family, number), arrays.Count))
        {
            ArrayKind kind = role < Role.Transit ? ArrayKind.Spectrum
                : role == Role.Constant ? ArrayKind.Constant
                : ArrayKind.Work;
            arrays.Add(new PlannedArray(kind, model.MembersOf(family)) { BoxFamily = BoxFamily(family) });
        }

        return indexOf[(role, family, number)];
    }

    /// <summary>An array for each item, numbered from 0 within the item's family.</summary>
    public Dictionary<T, int> Arrays<T>(Role role, IEnumerable<T> items, Func<T, int> familyOf)
        where T : notnull =>
        items.Distinct().GroupBy(familyOf)
            .SelectMany(family => family.Select((item, number) => (item, Array(role, family.Key, number))))
            .ToDictionary();

    /// <summary>The arrays that a family has so far in a role.</summary>
    public int[] ArraysIn(Role role, int family) =>
        [.. indexOf.Where(each => each.Key.Role == role && each.Key.Family == family).Select(each => each.Value)];

    /// <summary>Whether some pass so far has asked for an array of the lone fields.</summary>
    public bool IsUsed(Role role, int number) => indexOf.ContainsKey((role, Expr.NoFamily, number));

    public int StateArray(ModelField field) => Array(Role.State, field.Family, field.Index);

    public int ConstantArray(int array) => Array(Role.Constant, Expr.NoFamily, array);

    public int StageArray(ModelField field, int number) =>
        Array(Role.Stage, field.Family, number * model.Fields.Count + field.Index);

    /// <summary>û, scaled so that mode 0 is the mean.</summary>
    public ComplexExpr State(int field) => ComplexExpr.Value(StateArray(model.Fields[field]));

    public Result NewResult() => new(results++);

    public void Add(Pass pass) => passes.Add(pass);

    public Plan Build(IReadOnlyList<PlannedTable> tables) =>
        new(block, model.Precision, [.. arrays], tables, [.. passes]) { Walls = model.Grid.StoredWalls };
}
