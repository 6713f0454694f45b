using Eifg.Crystals;
using Eifg.Formulas;

namespace Eifg.Problems;

/// <summary>A checked field: u_t = L u + N, perhaps with noise.</summary>
/// <param name="Name">The name as the user typed it.</param>
/// <param name="Leaf">The leaf that stands for this field in formulas.</param>
/// <param name="Members">
/// The members that have a whole grid each: 1 for a lone field, which is one outside any family, and 0 for a family in
/// boxes.
/// </param>
/// <param name="Equation">L, and N with any manufactured forcing.</param>
/// <param name="Initial">
/// The initial state. For a family that starts from grains, it is a single <see cref="Op.Supplied"/> leaf.
/// </param>
/// <param name="Exact">The solution, if known.</param>
/// <param name="InitialValues">What a <see cref="InputKind.Given"/> leaf stands for.</param>
internal sealed record ModelField(
    string Name,
    Expr Leaf,
    int Members,
    Equation Equation,
    Expr Initial,
    Expr? Exact,
    Func<ReadOnlyMemory<double>>? InitialValues)
{
    /// <summary>
    /// The field as its user knows it. That is its leaf, plus any lifting; or for a steady field, a formula in others.
    /// </summary>
    public required Expr Value { get; init; }

    /// <summary>Interpolates the values on the fixed walls.</summary>
    public required Expr Lifting { get; init; }

    /// <summary>
    /// Whether the leaf and Initial have the lifting in them. See <see cref="Problems.Lifting.IsInState"/>.
    /// </summary>
    public bool IsLiftingInState { get; init; }

    /// <summary>The field less its lifting, which is 0 on the fixed walls.</summary>
    public Expr Series => IsSteady || IsLiftingInState ? Value - Lifting : Leaf;

    /// <summary>About its root mean square. The leaf alone may be far smaller than the field.</summary>
    public double LiftingSize { get; init; }

    /// <summary>Whether it has no state of its own. No formula then has its leaf, whose L and N are 0.</summary>
    public bool IsSteady { get; init; }

    /// <inheritdoc cref="Expr.Basis"/>
    public int Basis => Leaf.Basis;

    public Symbol Linear => Equation.Linear;

    public Expr Nonlinear => Equation.Nonlinear;

    /// <summary>The settings in which L and N were typed.</summary>
    public required string LinearKey { get; init; }

    public required string NonlinearKey { get; init; }

    /// <summary>The random terms, in <see cref="Op.Noise"/> leaves; 0 if there are none.</summary>
    public required Expr Noise { get; init; }

    public required string NoiseKey { get; init; }

    /// <summary>Whether N includes a forcing made from the exact solution.</summary>
    public bool IsManufactured { get; init; }

    /// <summary>Whether a family's initial state names, at each node, the one member that is 1 there.</summary>
    public bool StartsFromLabels { get; init; }

    public int Index => Leaf.Index;

    /// <summary>The field's own index if it is a family, else <see cref="Expr.NoFamily"/>.</summary>
    public int Family => Leaf.Family;

    public bool IsFamily => Family != Expr.NoFamily;

    /// <summary>Whether this is a family with a member for each grain, kept in a box around it.</summary>
    public bool IsInBoxes => Members == 0;

    /// <summary>About how many whole grids the field amounts to. Boxes cover the grid some eight times.</summary>
    public int Grids => IsInBoxes ? 8 : Members;

    /// <summary>
    /// Whether the members are order parameters, so that grains are tracked and outputs show their labels. The solver
    /// does not use this: it treats a family as a plain set of fields.
    /// </summary>
    public bool HasGrains { get; init; }

    /// <summary>Null unless <see cref="HasGrains"/>.</summary>
    public GrainProperties? Properties { get; init; }

    /// <summary>Where its grains do not enter, if anywhere. N then has that in it.</summary>
    public FamilyVoid? Void { get; init; }
}

/// <summary>A family's void: the nodes that start with one of some labels, or where a formula is positive.</summary>
/// <param name="Array">The model's array that is 1 there, and 0 elsewhere.</param>
/// <param name="Labels">Those labels.</param>
/// <param name="Where">That formula.</param>
/// <param name="Key">The setting that has them.</param>
internal sealed record FamilyVoid(int Array, IReadOnlySet<int> Labels, Expr Where, string Key)
{
    public Expr Mask => Expr.Array(Array);
}
