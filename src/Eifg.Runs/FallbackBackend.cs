using Eifg.Backends;

namespace Eifg.Runs;

/// <summary>
/// Stands for the first of several candidates that works. One that fails to compile a job, or fails its start-up check,
/// gives way to the next for good.
/// </summary>
internal sealed class FallbackBackend(IReadOnlyList<Candidate> candidates, Action<string> warn) : Backend
{
    private int current;

    public override string Name => Current.Name;

    public override string Device => Current.Device;

    internal override int? Number => Current.Number;

    internal override int Threads => Current.Threads;

    private Backend Current => candidates[current].Backend;

    internal override MemoryPlan PlanMemory(Plan plan) => Current.PlanMemory(plan);

    internal override Workspace Open(Plan plan, string? tuning)
    {
        for (; ; current++)
        {
            try
            {
                return Current.Open(plan, tuning);
            }
            catch (ResourceException failure) when (current + 1 < candidates.Count)
            {
                warn(
                    $"{candidates[current].Name} is passed over for {candidates[current + 1].Name}. {failure.Message}");
            }
        }
    }
}
