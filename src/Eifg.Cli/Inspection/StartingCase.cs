using System.Globalization;
using Eifg.IO.Cases;
using Eifg.IO.Imports;
using Eifg.IO.Microstructures.Common;
using Eifg.IO.Toml;
using Eifg.Text;

namespace Eifg.Cli.Inspection;

/// <summary>Writes a case that runs as it is: grain growth from labels, and diffusion from other values.</summary>
internal static class StartingCase
{
    // With steps of 1.2/(L mu), which is 0.15 width²/(mobility sigma).
    private const double StepOverWidthSquared = 0.15, FewestSteps = 64, MostSteps = 1000;

    private const string Energy =
        "mu*(1/4 + sum(eta^4/4 - eta^2/2) + gamma/2*(sum(eta^2)^2 - sum(eta^4))) - kappa/2*sum(eta*lap(eta))";

    public static string For(Inspected found) => (found.Grains is null ? Diffusion(found) : Growth(found)) + "\n";

    private static string Growth(Inspected found)
    {
        var grid = StartingGrid.For(found);
        double width = StartingGrid.NodesInABoundary * grid.Spacing, radius = found.TypicalRadius;

        // A disc of radius R is gone after R²/(2 mobility sigma), and a ball in half that time.
        double step = StepOverWidthSquared * width * width;
        double span = Rounded(
            Math.Clamp(radius * radius * (found.Axes.Length == 3 ? 1 : 2), FewestSteps * step, MostSteps * step));
        string caution = radius >= 1.5 * width ? ""
            : $"# A typical grain's radius is only {radius / grid.Spacing:g2} nodes, so most grains vanish at once. " +
                (found.Grid.IsBareShape ? "Save a finer map.\n" : "Take more points.\n");
        return $"""
            {Heading(found, "Grain growth", grid.Points)}
            {caution}
            # Lengths are in the file's unit. Put in your material's energy and mobility.
            [parameters]
            sigma = 0.5  # boundary energy
            mobility = 2
            width = {width:g4}  # of a boundary: {StartingGrid.NodesInABoundary} nodes
            L = "4*mobility/(3*width)"
            mu = "6*sigma/width"
            kappa = "3*sigma*width/4"
            gamma = 1.5

            [fields.eta]
            count = "auto"  # an order parameter for each grain, kept in a box around it
            linear = "L*kappa*lap(eta)"
            nonlinear = "-L*mu*eta*(eta^2 - 1 + 2*gamma*(sum(eta^2) - eta^2))"
            {FileKeys(found)}

            [time]
            end = "{span:g}/(mobility*sigma)"
            scheme = "eifg3"
            dt = "1.2/(L*mu)"

            [solver]
            precision = "single"

            [integrals]
            energy = "{Energy}"

            [output]
            snapshot_every = "{span:g}/(mobility*sigma)/4"
            """;
    }

    // The values spread over about four cells.
    private static string Diffusion(Inspected found) => $"""
        {Heading(found, "Diffusion", FileBox.PointsOf(found.Grid))}

        [parameters]
        D = 1

        [fields.u]
        linear = "D*lap(u)"
        {FileKeys(found)}

        [time]
        end = "{Rounded(8 * Math.Pow(found.Axes.Max(found.Spacing), 2)):g}/D"
        steps = 20
        """;

    private static double Rounded(double number) => double.Parse($"{number:g2}", CultureInfo.CurrentCulture);

    private static string Heading(Inspected found, string process, int[] points)
    {
        bool isMeasured = found.Array.IsScan
            || Path.GetExtension(found.Path).ToUpperInvariant() is ".PNG" or ".TIF" or ".TIFF";
        string list = $"[{string.Join(", ", points)}]";
        return $"""
            title = {QuotedText.Quote($"{process} from {Path.GetFileName(found.Path)}")}

            [domain]
            points = {list}
            {(found.Grid.IsBareShape ? $"upper = {list}" : "# The box is the file's, unless you give upper.")}
            boundary = {(isMeasured ? "\"no-flux\"" : "\"periodic\"  # or \"no-flux\", if opposite faces do not match")}
            """;
    }

    // The path is absolute, since the case may be saved anywhere.
    private static string FileKeys(Inspected found)
    {
        (ScanOptions scan, bool isScan) = (found.Scan, found.Array.IsScan);
        (string Key, object? Value)[] keys =
        [
            ("initial_file", Path.GetFullPath(found.Path)),
            (ReaderKeys.Array, found.File.Arrays.Count > 1 ? found.Array.Name : null),
            (ReaderKeys.Threshold, isScan ? scan.Threshold : null),
            (ReaderKeys.Gaps, isScan ? Words.Of(scan.FillsUnindexed ? Unindexed.Fill : Unindexed.Void) : null),
            (ReaderKeys.LeastPoints, isScan ? scan.LeastPoints : null),
            ("symmetry", scan.Symmetry is CrystalSymmetry symmetry ? Words.Of(symmetry) : null),
        ];
        return string.Join(
            '\n',
            keys.Where(each => each.Value is not null).Select(each => $"{each.Key} = {TomlWriter.Spell(each.Value!)}"));
    }
}
