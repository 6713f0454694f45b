using Eifg.Testing.Validation;
using static Eifg.Validation.Section;

namespace Eifg.Validation;

/// <summary>The tables of radii, energies and bounds, for problems with no exact solution.</summary>
internal sealed class PhysicsSections(Backend backend)
{
    private const int PapersPoints = 2048, NumPysPoints = 256, ReferenceSteps = 1024;

    private readonly Experiments experiments = new(backend);

    public void CircleRadius(Section section)
    {
        section.Begin(
            "The circle's radius",
            "The example `shrinking-circle`, at 2048². The error is the distance from the same scheme's radius\n" +
            "with 1024 steps. Our radius is the zero of u's Fourier series along an axis. NumPy's grid is 256².");
        double worst = Published.CircleRadius.GroupBy(row => row.Scheme)
            .SelectMany(rows => RadiusErrors(NumPysPoints, [.. rows]).Errors.Zip(rows))
            .SelectMany(row => row.First.Zip(row.Second.Values, (ours, known) => Math.Abs(ours / known.NumPy - 1)))
            .Max();

        List<string[]> table = [], radii = [];
        foreach (IGrouping<Scheme, KnownRow> rows in Published.CircleRadius.GroupBy(row => row.Scheme))
        {
            (double[] reference, double[][] errors) = RadiusErrors(PapersPoints, [.. rows]);
            radii.Add([Name(rows.Key), .. reference.Select(radius => $"{radius:0.00000}")]);
            foreach ((int i, KnownRow row) in rows.Index())
            {
                IEnumerable<string> Cells(Known known, int circle) =>
                [
                    $"**{Error(errors[i][circle])}**",
                    i == 0 ? "" : Order(Math.Log2(errors[i - 1][circle] / errors[i][circle])),
                    Error(known.Paper),
                    Error(known.NumPy),
                ];
                table.Add([Name(row.Scheme), $"{row.Count}", .. row.Values.SelectMany(Cells)]);
            }
        }
        string[] widths = [.. Published.Circles.Select(circle => $"ε = {circle.Width}")];
        section.Table(
            ["scheme", "steps", .. widths.SelectMany(width => new[] { width, "order", "paper", "NumPy" })], table);
        section.Table(
            ["radius with 1024 steps", .. widths],
            [.. radii, ["NumPy, converged", .. Published.Circles.Select(circle => $"{circle.Radius}")]]);
        section.Target("run on NumPy's grid, every error is within 0.01% of NumPy's", worst < 1e-4);
    }

    public void CurvatureLimit(Section section)
    {
        section.Begin(
            "The limit of thin interfaces",
            "`shrinking-circle` and `shrinking-sphere` against R² = R0² - 2(d - 1)t, at the time when that gives R² " +
            "= 0.08.\n" +
            "eifg3, with steps of ε²/4.");
        int[] points = [64, 96, 128, 256];
        double[] circle = [.. points.Select(count => experiments.CurvatureGap(2, count))];
        double[] sphere = [.. points.SkipLast(1).Select(count => experiments.CurvatureGap(3, count))];
        double OrderAt(double[] gaps, int i) =>
            i > 0 ? Math.Log(gaps[i - 1] / gaps[i], (double)points[i] / points[i - 1]) : double.NaN;
        string[] Cells(double[] gaps, int i) => i < gaps.Length ? [Error(gaps[i]), Order(OrderAt(gaps, i))] : ["", ""];

        section.Table(
            ["ε", "points on an axis", "circle: R² - 0.08", "order", "sphere: R² - 0.08", "order"],
            points.Select((count, i) => (string[])
            [
                $"{Experiments.CurvatureWidth(count):g3}", $"{count}", .. Cells(circle, i), .. Cells(sphere, i),
            ]));
        section.Target(
            "the gap closes as ε², with every order from 1.7 to 2.3",
            new[] { circle, sphere }.All(
                gaps => Enumerable.Range(1, gaps.Length - 1).All(i => OrderAt(gaps, i) is >= 1.7 and <= 2.3)));
    }

    public void Coarsening(Section section)
    {
        const double Rounding = 1e-13;
        section.Begin(
            "Grain coarsening",
            "The example `grain-coarsening`: 128³, ε = 0.1 and 8192 steps, looked at after every step. " +
            "The paper has plots only.\n" +
            $"The bound is γ = {Published.Bound:0.0000000000}, and the uniform state γ has energy " +
            $"{Published.UniformEnergy:0.0000000000}.");
        CoarseningRun run = experiments.Coarsen();
        section.Table(
            ["t", "energy", "min u", "max u"],
            new[] { 0, 512, 2048, 4096, 6144, 8192 }.Select(step => run.History[step])
                .Select(row => (string[])
                [
                    $"{row.Time:g4}", $"{row.Integrals["energy"]:g10}", $"{row.Fields["u"].Min:g10}",
                    $"{row.Fields["u"].Max:g10}",
                ]));
        section.Target(
            "the energy never rises beyond rounding (its greatest change in a step is " +
            $"{run.LargestEnergyRise:0.0e+00})",
            run.LargestEnergyRise < Rounding);
        section.Target(
            $"the bound is kept to rounding (max |u| - γ is {run.LargestValue - Published.Bound:0.0e+00})",
            run.LargestValue < Published.Bound + Rounding);
    }

    public void StandardModels(Section section)
    {
        section.Begin(
            "Other standard problems",
            "KdV ([kdv.toml](../tests/cases/kdv.toml)) and the example `kuramoto-sivashinsky` are cases of Kassam\n" +
            "and Trefethen. PFHub 2a is the example `ostwald-ripening`. PFHub 4a is the elastic energy of a round\n" +
            "precipitate of radius 20, on a periodic box of 400² with 256² nodes and no mean strain. The reference\n" +
            "values are not from those sources, but from separate solvers that were written to check this one.");
        section.Compare(StandardProblems.All, backend);
    }

    public void Spinodal(Section section)
    {
        section.Begin(
            "PFHub benchmark 1a",
            "The energy of the example `spinodal`: 256², eifg3, steps of 0.02. " +
            "MEUMAPPS is a spectral upload to PFHub, at 128² and of\n" +
            "first order. Codes part ways later, because the initial state jumps at the boundary.");
        List<double> energies = experiments.SpinodalEnergies(10);
        section.Table(
            ["t", "energy", "NumPy", "MEUMAPPS"],
            Published.SpinodalEnergy.Select(row => (string[])
            [
                $"{row.Time}", $"**{energies[(int)row.Time]:0.00000}**", $"{row.NumPy:0.00000}",
                $"{row.Meumapps:0.000}",
            ]));
        section.Target(
            "every energy matches NumPy's to eight digits",
            Published.SpinodalEnergy.All(row => Math.Abs(energies[(int)row.Time] - row.NumPy) <= 5e-6));
    }

    // For one scheme's rows: the reference radius of each circle, and each row's errors.
    private (double[] Reference, double[][] Errors) RadiusErrors(int points, KnownRow[] rows)
    {
        double[] Radii(int steps) =>
            [
                .. Published.Circles.Select(
                    circle => experiments.CircleRadius(circle.Width, points, rows[0].Scheme, steps)),
            ];

        double[] reference = Radii(ReferenceSteps);
        double[] Errors(KnownRow row) => [.. Radii(row.Count).Zip(reference, (a, b) => Math.Abs(a - b))];
        return (reference, [.. rows.Select(Errors)]);
    }
}
