using Eifg.Cpu;
using Eifg.Testing;
using Eifg.Validation;

// Writes the named sections of docs/validation.md, or all of them. Exits with 1 if a result misses its target.
var backend = new CpuBackend();
var accuracy = new AccuracySections(backend);
var physics = new PhysicsSections(backend);
var walls = new WallSections(backend);
var timed = new TimedSections(backend);
OrderedDictionary<string, Action<Section>> sections = new()
{
    ["reaction-time"] = accuracy.ReactionInTime,
    ["reaction-space"] = accuracy.ReactionInSpace,
    ["burgers-time"] = accuracy.BurgersInTime,
    ["burgers-space"] = accuracy.BurgersInSpace,
    ["circle"] = physics.CircleRadius,
    ["curvature"] = physics.CurvatureLimit,
    ["coarsening"] = physics.Coarsening,
    ["spinodal"] = physics.Spinodal,
    ["standard"] = physics.StandardModels,
    ["wall-orders"] = walls.Orders,
    ["walls"] = walls.Benchmarks,
    ["dendrite"] = walls.Dendrite,
    ["cost"] = timed.CostOfAStep,
    ["tolerance"] = accuracy.Tolerance,
    ["control"] = timed.ErrorControl,
    ["phi"] = AccuracySections.PhiFunctions,
};
if (args.FirstOrDefault(name => !sections.ContainsKey(name)) is string unknown)
{
    Console.Error.WriteLine(
        $"There is no section '{unknown}'. Name none, or some of: {string.Join(' ', sections.Keys)}");
    return 2;
}

var page = new Page(Repository.PathOf("docs/validation.md"), sections.Keys);
bool hasMissed = false;
foreach (string name in args.Length > 0 ? args : [.. sections.Keys])
{
    var section = new Section();
    sections[name](section);
    Console.WriteLine(section);
    page.Replace(name, section);
    hasMissed |= section.HasMissed;
}
return hasMissed ? 1 : 0;
