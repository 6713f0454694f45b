using Eifg.Problems;
using Eifg.Stepping;

namespace Eifg.Checks;

/// <summary>
/// Judges a run as it goes; docs/trust.md has each warning. The checks only read the state, and the steps alone decide
/// when they run. So they change no result, and neither outputs nor a resume change them.
/// </summary>
internal sealed class RunChecks
{
    // A look at the spectra costs a small part of a step, and a test of stability two to five steps.
    private const int FirstLook = 8, StepsBetweenLooks = 32, StepsBetweenTests = 512;

    // A large job is not tested at its end if it has fewer steps than this, since that would be over 2% of its time.
    private const int ShortRun = 256, LargeJob = 1 << 21;

    private readonly Solver solver;
    private readonly Findings findings;
    private readonly FieldHistory[] history;
    private readonly RestingState? resting;
    private double timeBefore;

    public RunChecks(Solver solver, CheckState? saved)
    {
        (this.solver, findings, timeBefore) = (solver, new Findings(saved?.Raised ?? []), solver.Clock.Time);
        history = saved?.Fields.ToArray() ?? new FieldHistory[Model.Fields.Count];
        resting = RestingState.FindUnstable(Model);
    }

    public IReadOnlyList<Warning> Warnings => findings.Warnings;

    private Model Model => solver.Model;

    // An unstable step and a jump each roughen the fields, and more points would not help.
    private bool IsRoughnessExplained => findings.Has(StepCheck.Unstable) || findings.Has(JumpCheck.Kind);

    public static bool IsLookDue(long steps) =>
        steps % (steps < StepsBetweenLooks ? FirstLook : StepsBetweenLooks) == 0;

    public CheckState Save() => new() { Raised = [.. findings.Raised], Fields = [.. history] };

    /// <summary>Checks the case and its initial state.</summary>
    public void AtStart()
    {
        CaseChecks.Run(Model, findings);
        CaseChecks.WarnOfVoids(solver, findings);
        JumpCheck.AtStart(Model, findings);
        PrecisionCheck.AtStart(solver, findings);
        foreach (ModelField family in CaseChecks.FamiliesWithoutGrains(solver))
            history[family.Index] = history[family.Index] with { StartedWithoutGrains = true };
        foreach (ModelField field in Model.Fields)
            ResolutionCheck.IsTooCoarse(solver, field, ref history[field.Index]);
        JumpCheck.Run(solver, findings);
    }

    public void AfterStep()
    {
        (long steps, bool isLast) = (solver.Clock.Steps, solver.Clock.IsFinished);
        if (resting is not null && timeBefore < resting.Deadline && resting.Deadline <= solver.Clock.Time)
            RoundingCheck.Run(solver, resting, findings);
        timeBefore = solver.Clock.Time;
        if (isLast || IsLookDue(steps))
            Look(steps, isLast);
    }

    /// <summary>Warns of integrals that are not finite, and returns the diagnostics.</summary>
    public Diagnostics Review(Diagnostics diagnostics)
    {
        CaseChecks.WarnOfIntegrals(Model, diagnostics, findings);
        return diagnostics;
    }

    private void Look(long steps, bool isLast)
    {
        List<ModelField> coarse = [];
        foreach (ModelField field in Model.Fields)
        {
            if (!findings.Has(ResolutionCheck.Kind, field.Name)
                && ResolutionCheck.IsTooCoarse(solver, field, ref history[field.Index]))
            {
                coarse.Add(field);
            }
        }

        bool isCheap = steps >= ShortRun || Model.Grid.Nodes * Model.Fields.Sum(field => field.Grids) <= LargeJob;
        bool isTestDue = steps % StepsBetweenTests == 0 || (isLast && isCheap);
        if (isTestDue || (coarse.Count > 0 && !IsRoughnessExplained))
        {
            StepCheck.Run(solver, findings, isRough: coarse.Count > 0 || findings.Has(ResolutionCheck.Kind));
            JumpCheck.Run(solver, findings);
        }
        if (!IsRoughnessExplained)
            coarse.ForEach(field => ResolutionCheck.Warn(solver, field, findings));
        if (isLast)
        {
            PrecisionCheck.AtEnd(solver, findings);
            if (history.Any(field => field.StartedWithoutGrains))
                CaseChecks.WarnOfFamilies(
                    CaseChecks.FamiliesWithoutGrains(solver).Where(
                        family => history[family.Index].StartedWithoutGrains),
                    solver.Clock.Time,
                    findings);
        }
    }
}
