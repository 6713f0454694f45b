using Eifg.IO.Text;
using Eifg.Outputs.Folders;

namespace Eifg.Outputs.Report;

/// <summary>report.html: one page that needs no other file and no network.</summary>
internal static class ReportPage
{
    private const int ChartsAtSide = 2;

    public static void Write(RunFolder folder, RunRecord run) => folder.Write(RunFolder.ReportName, file =>
    {
        // The page is written piece by piece, since the solver may still hold most of the memory.
        using var writer = new StreamWriter(file, bufferSize: 1 << 14, leaveOpen: true);
        foreach (Markup piece in Pieces(run))
            piece.WriteTo(writer);
    });

    private static IEnumerable<Markup> Pieces(RunRecord run)
    {
        string title = string.IsNullOrWhiteSpace(run.Case.Problem.Title) ? "Untitled case" : run.Case.Problem.Title;
        Growth[] growths = [.. Growth.AllOf(run)];
        yield return new Markup()
            .Line($"<!DOCTYPE html>")
            .Line($"<html lang='en'><head><meta charset='utf-8'>")
            .Line($"<meta name='viewport' content='width=device-width, initial-scale=1'>")
            .Line($"<meta http-equiv='Content-Security-Policy' content=\"default-src 'none'; img-src data:; " +
                $"style-src 'unsafe-inline'; script-src 'unsafe-inline'\">")
            .Line($"<title>{title}</title>")
            .Line($"<style>{Resource("report.css")}</style></head><body><main>")
            .Line($"{Headline.Of(run, title, growths)}");

        ILookup<bool, ChartCard> cards = ChartCards.All(run, growths).ToLookup(card => card.Chart is not null);
        // A lone picture leaves room at its side for the first charts, or if there are none for the equation.
        Markup? spaceTime = SpaceTimePlot.Card(run);
        bool isLone = run.Model.OutputGrids.Count == 1, hasSide = isLone && run.Frames.Count > 0 && spaceTime is null;
        ChartCard[] side = [.. cards[true].Take(hasSide ? ChartsAtSide : 0)];
        bool isEquationAtSide = hasSide && side.Length < ChartsAtSide;
        string layout = hasSide ? "" : isLone && spaceTime is not null ? " even" : " wide";

        yield return new Markup().Line($"<div class='lead{layout}'>{spaceTime}");
        foreach (Markup piece in FieldViewer.Pieces(run))
            yield return piece;
        if (hasSide)
        {
            yield return new Markup().Line($"<div class='side'>");
            foreach (ChartCard card in side)
                yield return (card with { Chart = card.Chart! with { Width = 400, Height = 230 } }).ToHtml();
            yield return new Markup().Line($"{(isEquationAtSide ? CaseCards.Equations(run) : null)}</div>");
        }
        yield return new Markup().Line($"</div><div class='pair'>");
        foreach (ChartCard card in cards[true].Skip(side.Length))
            yield return card.ToHtml();
        yield return new Markup()
            .Line($"{(isEquationAtSide ? null : CaseCards.Equations(run))}</div>")
            .Line($"{CaseCards.Errors(run)}{Steady([.. cards[false]])}")
            .Line($"<div class='pair'>{CaseCards.Settings(run)}{CaseCards.Machine(run)}</div>")
            .Line($"<details class='card'><summary>{RunFolder.CaseName}</summary><pre>{run.Case.Text}</pre></details>")
            .Line($"<footer>Eifg.Gpu {run.Summary?.Version ?? RunSummary.ProgramVersion}: " +
                $"Fourier in space, exponential Runge-Kutta in time.</footer>")
            .Line($"</main><script>{Resource("report.js")}</script></body></html>");
    }

    private static Markup? Steady(ChartCard[] lines)
    {
        if (lines.Length == 0)
            return null;
        Markup html = new Markup().Line($"<section class='card steady'>");
        foreach (ChartCard line in lines)
            html.Line($"{line.ToHtml()}");
        return html.Line($"</section>");
    }

    private static Markup Resource(string name)
    {
        using var reader = new StreamReader(
            typeof(ReportPage).Assembly.GetManifestResourceStream(typeof(ReportPage), name)!);
        return Markup.Trusted(reader.ReadToEnd());
    }
}
