namespace Eifg;

/// <summary>
/// The equations u_t = L u + N(t, x, u, ∇u) on a box, and how to solve them. Each property is a table or key
/// of a case file. A simulation checks the problem when it is made, and ignores later changes to it.
/// </summary>
public sealed record Problem
{
    /// <summary>A name for reports.</summary>
    public string Title { get; init; } = "";

    /// <summary>The box and its grid.</summary>
    public required Domain Domain { get; init; }

    /// <summary>Named constants. One may use another, in any order, as long as none depends on itself.</summary>
    public OrderedDictionary<string, Formula> Parameters { get; init; } = [];

    /// <summary>Named formulas, usable in any other formula.</summary>
    public OrderedDictionary<string, Formula> Definitions { get; init; } = [];

    /// <summary>
    /// Named values at the nodes that do not change, usable in any formula. Each function gives them with the last axis
    /// contiguous. It may be called more than once while a simulation is made, and must give the same values each time.
    /// </summary>
    public OrderedDictionary<string, Func<ReadOnlyMemory<double>>> Arrays { get; init; } = [];

    /// <summary>The unknowns, by name.</summary>
    public OrderedDictionary<string, Field> Fields { get; init; } = [];

    /// <summary>The time span and the steps.</summary>
    public required TimeSettings Time { get; init; }

    /// <summary>Precision, dealiasing and the random seed.</summary>
    public SolverSettings Solver { get; init; } = new();

    /// <summary>Named formulas that the diagnostics integrate over the box.</summary>
    public OrderedDictionary<string, Formula> Integrals { get; init; } = [];

    /// <summary>The output settings that the solver needs, such as the times that steps land on.</summary>
    internal SolverOutput Output { get; init; } = new();
}

/// <summary>
/// A box. Node i of an axis is at lower + i * (upper - lower) / points, or with walls half a spacing further on.
/// </summary>
public sealed record Domain
{
    /// <summary>The number of nodes along each of 1 to 3 axes.</summary>
    public required IReadOnlyList<int> Points { get; init; }

    /// <summary>The upper end of each axis.</summary>
    public required IReadOnlyList<Formula> Upper { get; init; }

    /// <summary>The lower end of each axis; zeros if not given.</summary>
    public IReadOnlyList<Formula>? Lower { get; init; }

    /// <summary>One boundary for all axes, or one for each; periodic if not given.</summary>
    public IReadOnlyList<Boundary>? Boundary { get; init; }
}

/// <summary>One unknown and its equation, or a family of unknowns that share an equation.</summary>
public sealed record Field
{
    /// <summary>
    /// The whole right-hand side, in place of <see cref="Linear"/> and <see cref="Nonlinear"/>. Every term that may be
    /// in L goes there.
    /// </summary>
    public Formula? Rhs { get; init; }

    /// <summary>L u: linear in this field, with constant coefficients.</summary>
    public Formula Linear { get; init; } = 0;

    /// <summary>N: any formula in time, space, the fields and their derivatives.</summary>
    public Formula Nonlinear { get; init; } = 0;

    /// <summary>A linear term that is added to L u and taken from N, which lets a stiff N take longer steps.</summary>
    public Formula? Stabilizer { get; init; }

    /// <summary>The σ of an added term σ ξ, where ξ is white noise in space and time, in Itô's sense.</summary>
    public Formula? Noise { get; init; }

    /// <summary>The σ of an added term div(σ ξ), where ξ is a vector of such noises.</summary>
    public Formula? ConservedNoise { get; init; }

    /// <summary>In place of the domain's, for this field. It cannot change which axes are periodic.</summary>
    public IReadOnlyList<Boundary>? Boundary { get; init; }

    /// <summary>A formula in space and time for the values on fixed walls; 0 if not given.</summary>
    public Formula? WallValue { get; init; }

    /// <summary>
    /// Whether the field solves 0 = L u + N at every moment, as a potential does. Its N may use only other fields, and
    /// it needs no initial state.
    /// </summary>
    public bool Steady { get; init; }

    /// <summary>The initial state as a formula.</summary>
    public Formula? Initial { get; init; }

    /// <summary>
    /// Gives the initial state node by node, with the last axis contiguous; for a family, whole-number grain labels,
    /// or without <see cref="Grains"/>, the values of one member after another.
    /// It is called when the values are needed, so that they need not stay in memory. The values must not change until
    /// the simulation has been made, so two fields cannot refill one buffer.
    /// </summary>
    public Func<ReadOnlyMemory<double>>? InitialValues { get; init; }

    /// <summary>
    /// The label in a family's <see cref="InitialValues"/> that stands for no grain. Every member starts at 0 there.
    /// Without it, every label is a grain.
    /// </summary>
    public int? NoGrain { get; init; }

    /// <summary>Labels of a family's first grains that are no grain, and that grains do not enter.</summary>
    public IReadOnlyList<int>? Void { get; init; }

    /// <summary>
    /// A formula in space and arrays that is positive where grains do not enter: a case file's <c>void = "…"</c>.
    /// </summary>
    public Formula? VoidWhere { get; init; }

    /// <summary>
    /// A table by its columns, with a row for each grain. The column "number" has the grains' labels, and "phi1", "Phi"
    /// and "phi2" may have their Bunge angles in degrees. With <see cref="AutoCount"/> there may be other columns, and
    /// each is a name in the family's formulas. NaN stands for an empty cell.
    /// </summary>
    public OrderedDictionary<string, IReadOnlyList<double>>? Properties { get; init; }

    /// <summary>
    /// Gives the grains uniform orientations, unless <see cref="Properties"/> has theirs. Each depends on the seed, the
    /// field's name and the grain's number alone.
    /// </summary>
    public bool RandomOrientations { get; init; }

    /// <summary>The symmetry of the grains' crystals.</summary>
    public CrystalSymmetry Symmetry { get; init; }

    /// <summary>The exact solution, to measure errors against.</summary>
    public Formula? Exact { get; init; }

    /// <summary>Adds the forcing that makes <see cref="Exact"/> a solution.</summary>
    public bool Manufactured { get; init; }

    /// <summary>Makes this a family with this number of members.</summary>
    public int? Count { get; init; }

    /// <summary>
    /// Makes this a family with one member for each grain, kept only in a box around it: a case file's
    /// <c>count = "auto"</c>. It takes the place of <see cref="Count"/>.
    /// </summary>
    public bool AutoCount { get; init; }

    /// <summary>
    /// Whether a family's members are the order parameters of grains. If not, they are a plain set of fields, which are
    /// read and written one after another.
    /// </summary>
    public bool Grains { get; init; } = true;

    /// <summary>
    /// Whether a family that starts from grains moves a grain to another member (order parameter) before it can merge
    /// with a different grain of the same member.
    /// </summary>
    public bool Reassign { get; init; } = true;

    internal bool IsFamily => AutoCount || Count is not null;

    internal bool HasGrains => IsFamily && Grains;

    internal bool HasVoid => Void?.Count > 0 || VoidWhere is not null;

    internal bool IsSplitAsTyped => Rhs is null && Stabilizer is null;

    /// <summary>The keys in which L and N were typed.</summary>
    internal string LinearName => Rhs is null ? "linear" : "rhs";

    internal string NonlinearName => Rhs is null ? "nonlinear" : "rhs";
}

/// <summary>The time span, the scheme, and exactly one of Steps, Dt and Tolerance.</summary>
public sealed record TimeSettings
{
    /// <summary>The first time.</summary>
    public Formula Start { get; init; } = 0;

    /// <summary>The last time.</summary>
    public required Formula End { get; init; }

    /// <summary>Take exactly this many equal steps.</summary>
    public long? Steps { get; init; }

    /// <summary>Take steps of this size, and a shorter one to land on the end.</summary>
    public Formula? Dt { get; init; }

    /// <summary>Choose steps whose estimated RMS error, relative to the solution's size, is below this.</summary>
    public Formula? Tolerance { get; init; }

    /// <summary>The exponential Runge-Kutta scheme.</summary>
    public Scheme Scheme { get; init; } = Scheme.Eifg2;

    /// <summary>The second node of EIFG2, in (0, 1]; ½ if not given.</summary>
    public Formula? C2 { get; init; }

    /// <summary>
    /// A formula in the names of the columns of diagnostics.csv, such as "u_max - 1". The simulation finishes at the
    /// first row of diagnostics where it is positive.
    /// </summary>
    public Formula? StopWhen { get; init; }
}

/// <summary>Numerical choices that do not change the equation.</summary>
public sealed record SolverSettings
{
    /// <summary>The precision of the fields.</summary>
    public Precision Precision { get; init; }

    /// <summary>Which modes of the initial state and of each nonlinear term are kept.</summary>
    public Dealias Dealias { get; init; }

    /// <summary>The seed of random initial states and of noise.</summary>
    public long Seed { get; init; } = 1;
}

/// <summary>The keys of [output] that concern the solver. Each is null unless the user set it.</summary>
internal sealed record SolverOutput(Formula? DiagnosticsEvery = null, Formula? SnapshotEvery = null)
{
    public IReadOnlyList<Formula>? Times { get; init; }

    public OrderedDictionary<string, Formula>? Fields { get; init; }

    public bool? Length { get; init; }
}
