using Eifg.Backends;

namespace Eifg;

/// <summary>
/// Where a simulation runs. A backend holds no resources itself, and serves any number of simulations.
/// </summary>
public abstract class Backend
{
    internal Backend()
    {
    }

    /// <summary>The kind of backend: cpu, cuda or opencl.</summary>
    public abstract string Name { get; }

    /// <summary>The processor or card, by name.</summary>
    public abstract string Device { get; }

    /// <summary>The device's number, as --device takes it; null for the processor.</summary>
    internal virtual int? Number => null;

    /// <summary>The number of host threads that do the arithmetic.</summary>
    internal virtual int Threads => 1;

    /// <summary>Works out the memory that a plan needs, without allocating it.</summary>
    internal abstract MemoryPlan PlanMemory(Plan plan);

    /// <summary>
    /// Allocates a plan's memory. If it cannot, it throws <see cref="ResourceException"/> and leaves nothing allocated.
    /// </summary>
    /// <param name="plan">What to allocate.</param>
    /// <param name="tuning">
    /// The <see cref="Workspace.Tuning"/> of the run that is being resumed, if any. It may come from another backend.
    /// </param>
    internal abstract Workspace Open(Plan plan, string? tuning);
}
