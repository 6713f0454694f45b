using Eifg.Testing.Validation;
using static Eifg.Validation.Section;

namespace Eifg.Validation;

/// <summary>The tables of problems with walls.</summary>
internal sealed class WallSections(Backend backend)
{
    public void Orders(Section section)
    {
        section.Begin(
            "Orders between walls",
            "The L2 error at the nodes of `u_t = lap(u) - u + f` on [0, 1] at t = 1, with f manufactured for\n" +
            "a steady solution. The order is that from 32 to 64 points.");
        int[] points = [8, 16, 32, 64];
        var errors = WallProblems.Orders.ToDictionary(
            each => each, each => points.Select(count => WallProblems.ErrorOf(each.Field, count, backend)).ToArray());
        static double OrderOf(double[] errors) => Math.Log2(errors[^2] / errors[^1]);
        section.Table(
            ["walls", "solution", .. points.Select(count => $"{count} points"), "order"],
            errors.Select(row => (string[])
            [
                row.Key.What, $"`{row.Key.Field.Exact}`", .. row.Value.Select(Error),
                double.IsNaN(row.Key.Order) ? "spectral" : Order(OrderOf(row.Value)),
            ]));
        section.Target(
            "each order is within 0.1 of the predicted one, and the smooth solution is exact to 1e-12",
            errors.All(row => double.IsNaN(row.Key.Order)
                ? row.Value[^1] < 1e-12
                : Math.Abs(OrderOf(row.Value) - row.Key.Order) < 0.1));
    }

    public void Benchmarks(Section section)
    {
        section.Begin(
            "PFHub's benchmarks with walls",
            "The examples `spinodal-walls` (1b), `dendrite` (3), `electrochemistry` (6a) and `wavy-interface`\n" +
            "(7a). The reference values are from separate solvers that were written to check this one: by cosine\n" +
            "transforms for 1b, by finite volumes for 3 and by finite differences for 6a. That of 7a is from a\n" +
            "mirrored periodic box.");
        section.Compare(WallProblems.Standard, backend);
        double Tip(int points, double step) => WallProblems.Dendrite(backend, 192, points, 300, 300, step)[0][1];
        section.Note(
            $"On 192², the dendrite's tip is at {Tip(256, 0.25):0.00} at t = 300. With steps of 0.1 in place of " +
            $"0.25 it is at {Tip(256, 0.1):0.00}, and with a spacing of 0.5 in place of 0.75 too, at " +
            $"{Tip(384, 0.1):0.00}.");
        double error = WallProblems.InterfaceError(backend, points: 200);
        section.Note(
            $"At a spacing of 0.005, the error of 7a is {error:0.00e+00}. MEMPHIS's upload has 1.93e-06 there.");
    }

    public void Dendrite(Section section)
    {
        const double Moose = 280.9, Ampe = 285.2;
        section.Begin(
            "The dendrite at full size",
            "PFHub 3 on its own box of 960², with 1280² nodes. The tip is where φ is 0 on a wall. The other two\n" +
            "columns are uploads to PFHub.");
        List<double[]> rows = WallProblems.Dendrite(backend, side: 960, points: 1280, every: 300, end: 1500);
        section.Table(
            ["t", "area", "tip", "MOOSE", "AMPE"],
            rows.Select((row, i) => (string[])
            [
                $"{300 * (i + 1)}", $"{row[0]:0.0}", $"**{row[1]:0.0}**",
                .. i == rows.Count - 1 ? (string[])[$"{Moose}", $"{Ampe}"] : ["", ""],
            ]));
        section.Note(
            $"Our last tip is {100 * (1 - rows[^1][1] / Moose):0.0}% behind MOOSE's, and " +
            $"{100 * (1 - rows[^1][1] / Ampe):0.0}% behind AMPE's. The cause is not known.");
    }
}
