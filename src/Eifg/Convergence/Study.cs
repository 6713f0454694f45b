using Eifg.Backends;
using Eifg.Formulas;
using Eifg.Problems;

namespace Eifg.Convergence;

/// <summary>
/// A convergence study. It solves one problem at finer and finer resolutions, and measures each field against `exact`,
/// or else against a finer run.
/// </summary>
internal sealed class Study
{
    private readonly SimulationPlan[] plans;
    private readonly SimulationPlan? referencePlan;
    private readonly ModelField[] againstReference;

    /// <summary>Checks the settings of every run, without starting any.</summary>
    /// <param name="problem">The problem.</param>
    /// <param name="resolutions">The resolutions, all of the same kind and each finer than the one before.</param>
    /// <param name="reference">A run to measure all fields against, even those with `exact`.</param>
    public Study(Problem problem, IReadOnlyList<Resolution> resolutions, Resolution? reference = null)
    {
        Resolutions = resolutions;
        if (resolutions[0] is GridSize)
            RequireAnyGrid(Model.Compile(problem));
        plans = [.. resolutions.Select(resolution => Plan(problem, resolution))];
        Fields = [.. Model.Fields.Where(field => !field.IsFamily)];
        if (Fields.Count == 0)
        {
            throw new InputException(
                $"fields.{Model.Fields[0].Name}.count",
                "A study compares only fields without `count`. Write the members out as fields.");
        }
        if (Model.Fields.FirstOrDefault(field => !field.Noise.Is(0)) is ModelField noisy)
        {
            throw new InputException(
                noisy.NoiseKey,
                "Each step size and each grid draws other noise, so the runs do not converge. Set this to 0.");
        }

        againstReference = [.. Fields.Where(field => reference is not null || field.Exact is null)];
        if (againstReference.Length == 0)
            return;
        Reference = reference ?? resolutions[^1].MuchFiner(Model.Precision);
        if (!Reference.IsFinerThan(resolutions[^1]))
        {
            throw new InputException(
                $"The reference run ({Reference.Name} {Reference.Label}) must be finer than every other. " +
                "Make it finer, or them coarser.");
        }
        referencePlan = Plan(problem, Reference);
    }

    public IReadOnlyList<Resolution> Resolutions { get; }

    /// <summary>Null if every field is measured against its exact solution.</summary>
    public Resolution? Reference { get; }

    /// <summary>The fields that are compared: all but families.</summary>
    public IReadOnlyList<ModelField> Fields { get; }

    public Model Model => plans[0].Model;

    /// <summary>The run that needs the most memory.</summary>
    public SimulationPlan Largest => referencePlan ?? plans[^1];

    public bool IsAgainstExact(ModelField field) => !againstReference.Any(other => other.Index == field.Index);

    /// <summary>
    /// The memory that the study needs. On the CPU this is one plan. On a device, a second plan covers the main memory
    /// for any fields that are compared with a reference run.
    /// </summary>
    public IReadOnlyList<MemoryPlan> Memory(Backend backend)
    {
        MemoryPlan arrays = backend.PlanMemory(Largest.Plan);
        if (referencePlan is null)
            return [arrays];
        long bytes = FourierSeries.Bytes(referencePlan.Model.Grid) + FourierSeries.Bytes(plans[^1].Model.Grid);
        return arrays.WithHostItems(("the fields of the two runs that are compared", againstReference.Length * bytes));
    }

    /// <summary>
    /// Yields each run's results as it ends. If a run fails numerically, as a coarse one may, the study goes on. If the
    /// reference run fails, the study throws.
    /// </summary>
    /// <param name="backend">Where to run.</param>
    /// <param name="beforeStep">Is called before each step of each run, and may throw to stop the study.</param>
    public IEnumerable<StudyRun> Run(Backend backend, Action<Resolution, Simulation>? beforeStep = null)
    {
        Outcome? reference = referencePlan is null ? null : Solve(referencePlan, Reference!, backend, beforeStep);
        if (reference?.Failure is NumericalException failure)
        {
            throw new NumericalException(
                $"The reference run ({Reference!.Name} {Reference.Label}) failed. {failure.Message}");
        }

        StudyRun? previous = null;
        foreach ((SimulationPlan plan, Resolution resolution) in plans.Zip(Resolutions))
        {
            Outcome outcome = Solve(plan, resolution, backend, beforeStep);
            List<StudyRow> rows = [];
            foreach (ModelField field in Fields)
            {
                ErrorNorms? norms = outcome.Series.TryGetValue(field.Name, out FourierSeries? series)
                    ? Difference.Between(reference!.Series[field.Name], series, backend, Model.Precision)
                    : outcome.Errors.GetValueOrDefault(field.Name);
                rows.Add(Row(field, resolution, outcome.Steps, norms, previous?.Rows[rows.Count]));
            }
            yield return previous = new StudyRun(resolution, rows, outcome.Failure);
        }
    }

    private static void RequireAnyGrid(Model model)
    {
        Problem problem = model.Problem;
        bool IsFixed(Func<ReadOnlyMemory<double>> values) => IResampledFile.Resample(values, problem.Domain) is null;
        if (problem.Arrays.FirstOrDefault(array => IsFixed(array.Value)).Key is string name)
        {
            throw new InputException(
                $"arrays.{name}",
                "An array fits only one grid, unless its file states its own. " +
                "Make it a definition, or vary the steps instead.");
        }

        bool IsRandom(Expr node) => node.Op == Op.Supplied && model.Inputs[node.Index].Kind != InputKind.Given;
        ModelField? supplied = model.Fields.FirstOrDefault(field =>
            field.InitialValues is null ? field.Initial.BottomUp().Exists(IsRandom) : IsFixed(field.InitialValues));
        if (supplied is not null)
        {
            throw new InputException(
                $"fields.{supplied.Name}.{(supplied.InitialValues is null ? "initial" : "initial_file")}",
                "Random or given node values make another problem on each grid. " +
                "Start from a smooth formula or a file that states its grid, or vary the steps instead.");
        }
    }

    // The runs are compared at the end time, so none may stop before it.
    private static SimulationPlan Plan(Problem problem, Resolution resolution) =>
        new(Model.Compile(resolution.ApplyTo(problem with { Time = problem.Time with { StopWhen = null } })));

    private Outcome Solve(
        SimulationPlan plan, Resolution resolution, Backend backend, Action<Resolution, Simulation>? beforeStep)
    {
        long steps = 0;
        try
        {
            using var simulation = new Simulation(plan, backend);
            for (; !simulation.IsFinished; steps++)
            {
                beforeStep?.Invoke(resolution, simulation);
                simulation.Step();
            }
            IReadOnlyDictionary<string, ErrorNorms> errors = simulation.MeasureErrors();
            simulation.StoreSeries();
            return new Outcome(
                steps,
                errors,
                againstReference.ToDictionary(
                    field => field.Name, field => new FourierSeries(simulation, field.Index)));
        }
        catch (NumericalException failure)
        {
            return new Outcome(steps, new Dictionary<string, ErrorNorms>(), [], failure);
        }
    }

    private StudyRow Row(ModelField field, Resolution resolution, long steps, ErrorNorms? norms, StudyRow? previous)
    {
        double[] errors =
            norms is null ? [.. StudyRow.Norms.Select(_ => double.NaN)] : [norms.L2, norms.H1, norms.H2, norms.Max];
        double Order(double error, int norm) => previous is not null && error > 0 && previous.Errors[norm] > 0
            ? Math.Log(previous.Errors[norm] / error) / resolution.LogGainOver(previous.Resolution)
            : double.NaN;
        return new StudyRow(field.Name, resolution, IsAgainstExact(field), steps, errors, [.. errors.Select(Order)]);
    }

    private sealed record Outcome(
        long Steps,
        IReadOnlyDictionary<string, ErrorNorms> Errors,
        Dictionary<string, FourierSeries> Series,
        NumericalException? Failure = null);
}
