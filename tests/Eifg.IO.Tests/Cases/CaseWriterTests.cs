using System.Collections;
using System.Reflection;
using Eifg.IO.Cases;

namespace Eifg.IO.Tests.Cases;

/// <summary>A case from code is run from its text, so a property that is not written would be silently lost.</summary>
public sealed class CaseWriterTests
{
    private static readonly OutputSettings Output = new()
    {
        DiagnosticsEvery = "1/3",
        SnapshotEvery = 0.1 + 0.2,
        Times = [0.5, "1/3"],
        Fields = new Dictionary<string, Formula> { ["square"] = "φ^2" },
        Formats = [SnapshotFormat.Png, SnapshotFormat.Hdf5],
        CheckpointMinutes = 2.5,
        Final = false,
        Length = false,
    };

    private static readonly TimeSettings[] Times =
    [
        new() { Start = -1e-5, End = "2*pi", Steps = 12, C2 = 0.75 },
        new() { End = 1, Dt = "1/64", Scheme = Scheme.Eifg1, StopWhen = "φ_max - 1" },
        new() { End = 1e3, Tolerance = 1e-5, Scheme = Scheme.Eifg3 },
    ];

    [Test]
    public void EveryPropertyComesBackAsItWas([Range(0, 2)] int time)
    {
        Problem problem = Full(Times[time]);

        var @case = new Case(problem, Output);

        Assert.That(Leaves(@case.Problem), Is.EqualTo(Leaves(problem)));
        Assert.That(Leaves(@case.Output), Is.EqualTo(Leaves(Output)));
    }

    // A new key fails this until the problem below uses it, and so until the test above covers it.
    [Test]
    public void EveryKeyOfACaseFileIsWritten()
    {
        IEnumerable<string> written = Times.SelectMany(time => new Case(Full(time), Output).Values.Keys);

        // The keys that say how a file is read are no part of a problem.
        Assert.That(
            written.SelectMany(key => key.Split('.')),
            Is.SupersetOf(CaseKeys.ByTable.Values.SelectMany(keys => keys).Except(ReaderKeys.All)));
    }

    [Test]
    public void LaterChangesToTheProblemDoNotReachTheCase()
    {
        Problem problem = Full(Times[0]);
        var @case = new Case(problem);

        problem.Integrals.Clear();

        Assert.That(@case.Problem.Integrals.Keys, Is.EqualTo(["free energy"]));
    }

    [Test]
    public void LaterChangesToTheOverridesDoNotReachTheCase()
    {
        List<string> overrides = ["time.steps=77"];
        var @case = Case.Parse("heat", SmallCases.Heat, overrides);

        overrides.Clear();

        Assert.That(@case.Text, Does.Contain("steps = 77"));
    }

    [Test]
    public void ALoadedProblemKeepsItsOutputTimesUnlessSettingsAreGiven()
    {
        Problem loaded = Case.Parse("heat", SmallCases.Heat, "output.diagnostics_every=0.25").Problem;

        Assert.That(new Case(loaded).Model.DiagnosticsEvery, Is.EqualTo(0.25));
        Assert.That(new Case(loaded, new OutputSettings()).Model.DiagnosticsEvery, Is.Null);
    }

    private static Problem Full(TimeSettings time) => new()
    {
        Title = "\"Quotes\", a \\ and\na second line: φ",
        Domain = new() { Points = [4, 6], Lower = [-0.0, "-ε"], Upper = [1e22, "1.50"], Boundary = [Boundary.NoFlux] },
        Parameters = { ["ε"] = 1.0 / 3, ["big"] = 123456789012345.0 },
        Arrays = { ["D"] = Given },
        Definitions = { ["f"] = "φ -\n  φ^3" },
        Fields =
        {
            ["φ"] = new() { Linear = "ε*lap(φ)", Nonlinear = "f", Exact = "t", Manufactured = true },
            ["linear"] = new() { Count = 3, Initial = "voronoi(2)", Reassign = false },
            ["plain"] = new()
            {
                Count = 2,
                Grains = false,
                Rhs = "D*lap(plain)",
                Stabilizer = "lap(plain)",
                Noise = time.Tolerance is null ? 0.1 : 0,
                ConservedNoise = time.Tolerance is null ? "D" : "0",
                Initial = "index",
            },
            ["potential"] = new()
            {
                Rhs = "lap(potential) + φ",
                Steady = true,
                Boundary = [Boundary.NoFlux, Boundary.Fixed],
                WallValue = "y",
            },
            ["given"] = new() { InitialValues = Given },
            ["labelled"] = new() { Count = 2, InitialValues = Given, NoGrain = -1 },
            ["crystals"] = new()
            {
                Count = 2,
                Nonlinear = "crystals - crystals^3",
                InitialValues = Given,
                Void = [3, -2],
                VoidWhere = "x - 1",
                Properties = new() { ["number"] = [0, 7] },
                RandomOrientations = true,
                Symmetry = CrystalSymmetry.Hexagonal,
            },
        },
        Time = time,
        Solver = new() { Precision = Precision.Single, Dealias = Dealias.TwoThirds, Seed = long.MinValue },
        Integrals = { ["free energy"] = "φ^2" },
    };

    private static ReadOnlyMemory<double> Given() => new double[24];

    // Every value under an object's public properties, in order.
    private static IEnumerable<object?> Leaves(object? value) => value switch
    {
        null or string or Delegate or Enum => [value],
        _ when value.GetType().IsPrimitive => [value],
        IEnumerable items => items.Cast<object>().SelectMany(Leaves),
        _ => value.GetType().GetProperties(BindingFlags.Public | BindingFlags.Instance)
            .SelectMany(property => Leaves(property.GetValue(value)).Prepend(property.Name)),
    };
}
