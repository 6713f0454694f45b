using Eifg.Backends;
using Eifg.IO;
using Eifg.Problems;
using Eifg.Text;
using static System.FormattableString;

namespace Eifg.Runs;

/// <summary>The lines that tell a user what is about to run, and what it needs.</summary>
internal static class RunDescription
{
    public static string[] Heading(Case @case, Choice choice) =>
        Heading(@case, choice, Grid(@case), $", {Steps(@case)}");

    /// <summary>
    /// Takes the words for the grid and the steps from the caller, because a convergence study varies one of them.
    /// </summary>
    public static string[] Heading(Case @case, Choice choice, string grid, string steps)
    {
        Model model = @case.Model;
        string walls = model.Grid.Walls == 0 ? "" : $" ({Boundaries.Describe(@case.Problem.Domain.Boundary!)})";
        return
        [
            @case.Problem.Title.Length > 0 ? @case.Problem.Title : @case.Name,
            .. model.Fields.Where(field => !@case.Problem.Fields[field.Name].IsSplitAsTyped).SelectMany(Split),
            $"  grid     {grid}{walls}, {Words.Of(model.Precision)} precision",
            Invariant($"  time     {model.Start:g10} to {model.End:g10}, {Words.Of(@case.Problem.Time.Scheme)}{steps}"),
            $"  backend  {choice.Backend.Name}, {choice.Backend.Device} ({choice.Reason})",
            .. choice.Details,
        ];
    }

    /// <summary>The lines that can be given only after the simulation and the folder have been made.</summary>
    public static string[] Opened(Simulation simulation, string folder)
    {
        Backend backend = simulation.Backend;
        string threads = backend.Name == "cpu" ? $", {Phrases.Count(backend.Threads, "thread")}" : "";
        return [$"  fft      {simulation.Fft}{threads}", $"  folder   {folder}"];
    }

    private static string[] Split(ModelField field) =>
    [
        $"  {field.Name,-8} linear    = {field.Equation.LinearText}",
        $"  {new string(' ', field.Name.Length),-8} nonlinear = {field.Equation.NonlinearText}",
    ];

    public static string Grid(Case @case) => string.Join(" x ", @case.Model.Grid.Points);

    public static string Steps(Case @case) =>
        @case.Model.Timing.Tolerance is double tolerance ? Invariant($"tolerance {tolerance:g4}")
        : @case.Problem.Time.Steps is long count ? Phrases.Count(count, "step")
        : Invariant($"steps of {@case.Model.Timing.StepSize:g6}");

    public static string[] Needs(MemoryPlan plan) =>
    [
        $"Needs {MemoryPlan.Describe(plan.NeededBytes)} of {plan.Place}, which has " +
        $"{MemoryPlan.Describe(plan.AvailableBytes)} free:",
        .. plan.Items.Select(item => $"  {MemoryPlan.Describe(item.Bytes),10}  {item.Purpose}"),
    ];
}
