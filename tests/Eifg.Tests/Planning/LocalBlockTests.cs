using Eifg.Backends;
using Eifg.Grids;
using Eifg.Planning;
using Eifg.Problems;

namespace Eifg.Tests.Planning;

/// <summary>A plan for a part of the grid has that part's positions, wave numbers and node numbers.</summary>
public sealed class LocalBlockTests
{
    // The last axis is short, so y, z and x are stored as planes, rows and columns.
    private static readonly Model Model = Model.Compile(new Problem
    {
        Domain = new() { Points = [8, 6, 4], Upper = ["2*pi", "2*pi", "2*pi"] },
        Fields = { ["u"] = new() { Linear = "lap(u)", Nonlinear = "u*y", Initial = 0 } },
        Time = new() { End = 1, Steps = 1, Scheme = Scheme.Eifg1 },
    });

    private static readonly LocalBlock Part =
        new([new(2, 3), new(0, 4), new(0, 8)], [new(0, 6), new(2, 2), new(1, 3)]);

    [Test]
    public void ProfilesHoldThePositionsOfItsNodes() => Assert.That(
        new SimulationPlan(Model, Part).Plan.Passes.First(pass => pass.Space == Space.Nodes).Profiles.Single().Values,
        Is.EqualTo(new[] { 2 * Math.PI / 3, Math.PI, 4 * Math.PI / 3 }).Within(1e-15));

    [Test]
    public void TheSymbolIsThatOfItsModes()
    {
        var symbol = new SymbolLines(Model.Fields[0].Linear, Model.Grid, Part);
        Assert.That(
            symbol.ClassOfLine.SelectMany(_ => Enumerable.Range(0, symbol.Columns), symbol.At).Select(z => z.Real),
            Is.EqualTo(
                from y in new[] { 0, 1, 2, 3, -2, -1 }
                from z in new[] { 2, -1 }
                from x in new[] { 1, 2, 3 }
                select -(x * x + y * y + z * z)));
    }

    [Test]
    public void SuppliedValuesAreThoseOfItsNodes()
    {
        double[] values = new double[Part.Nodes];
        new NodeOrder(Model.Grid).Source(Part, node => node)(0, values);
        Assert.That(
            values,
            Is.EqualTo(
                from y in new[] { 2, 3, 4 }
                from z in Enumerable.Range(0, 4)
                from x in Enumerable.Range(0, 8)
                select (x * 6 + y) * 4 + z));
    }
}
