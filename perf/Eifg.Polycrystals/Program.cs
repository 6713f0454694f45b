using Eifg.Cpu;
using Eifg.Polycrystals;

// Prints the figures of docs/polycrystals.md, and exits with 1 if one misses its target.
if (args is [Job.Option, .. string[] job])
    return Job.RunHere(job);

OrderedDictionary<string, Func<CpuBackend, IEnumerable<Figure>>> studies = new()
{
    ["laws"] = Physics.Laws,
    ["labels"] = Physics.Labels,
    ["merges"] = Physics.Merges,
    ["steady"] = SteadyGrowth.Measure,
    ["speed"] = BoxCost.AgainstWholeGrids,
    ["scale"] = _ => BoxCost.Scaling(),
    ["differences"] = FiniteDifferences.Compare,
    ["cost"] = Cost.Measure,
    ["boundaries"] = Boundaries.Laws,
    ["pairs"] = Boundaries.Cost,
};
if (args.Except(studies.Keys).Any())
{
    Console.Error.WriteLine($"Name any of these studies, or none for all: {string.Join(", ", studies.Keys)}.");
    return 2;
}

bool areAllMet = true;
Console.WriteLine("| Figure | Measured | Target |\n|---|---|---|");
foreach (Figure figure in (args.Length > 0 ? args : [.. studies.Keys])
    .SelectMany(name => studies[name](new CpuBackend())))
{
    Console.WriteLine($"| {figure.Name} | {figure.Measured} | {figure.Target}{(figure.IsMet ? "" : ": missed")} |");
    areAllMet &= figure.IsMet;
}
return areAllMet ? 0 : 1;
