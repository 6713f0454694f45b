using Eifg.Backends;
using Eifg.Problems;

namespace Eifg.Outputs.Pictures;

/// <summary>
/// Samples a simulation's fields for pictures. A field's cutaway is chosen for its first picture, and then kept.
/// </summary>
/// <param name="simulation">The simulation to sample.</param>
/// <param name="detail">The most intervals along a side.</param>
/// <param name="earlierCuts">The <see cref="Cuts"/> of the run that this one continues.</param>
internal sealed class Camera(Simulation simulation, int detail, IEnumerable<Cutaway> earlierCuts)
{
    private readonly List<Cutaway> cuts = [.. earlierCuts];
    private readonly Dictionary<Cutaway, FieldSampler> samplers = [];
    private readonly Dictionary<int, FieldSample> latest = [];

    public IReadOnlyList<Cutaway> Cuts => cuts;

    /// <summary>The sample is valid until the same field is sampled again, which reuses its buffer.</summary>
    /// <param name="field">An index of the model's output grids. Their first samples must be taken in order.</param>
    /// <param name="alsoTo">A sink that also receives the whole field, which saves transforming it twice.</param>
    public FieldSample Sample(int field, NodeSink? alsoTo = null)
    {
        OutputGrid grid = simulation.Model.OutputGrids[field];
        bool isLabels = grid.Field.IsLabels;
        DevicePicker device = (rectangles, values) => simulation.TrySampleField(grid, rectangles, values);
        if (field == cuts.Count)
        {
            cuts.Add(FieldSampler.ChooseCut(
                simulation.Model.Grid, sink => simulation.StreamGrid(grid, sink), isLabels, device));
        }

        if (!samplers.TryGetValue(cuts[field], out FieldSampler? sampler))
            samplers[cuts[field]] = sampler = new FieldSampler(new View(simulation.Model.Grid, detail, cuts[field]));
        double[]? spare = latest.GetValueOrDefault(field)?.Values;
        return latest[field] = sampler.Sample(
            sink => simulation.StreamGrid(grid, sink + alsoTo), isLabels, spare, alsoTo is null ? device : null);
    }
}
