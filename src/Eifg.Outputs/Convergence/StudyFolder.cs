using System.Globalization;
using Eifg.Convergence;
using Eifg.IO;
using Eifg.IO.Text;
using Eifg.Outputs.Folders;

namespace Eifg.Outputs.Convergence;

/// <summary>
/// A convergence study's files. They are rewritten after each run, so stopping loses only the run in progress.
/// </summary>
internal sealed class StudyFolder : IDisposable
{
    public const string TableName = "convergence.csv", PlotName = "convergence.svg";

    private const string Retry = "run it again";

    private static readonly string[] Names = [RunFolder.CaseName, TableName, PlotName];

    private readonly Case @case;
    private readonly RunFolder folder;
    private readonly List<StudyRow> rows = [];

    /// <summary>Locks the folder. Its old files are not replaced until the first result is added.</summary>
    public StudyFolder(Case @case, Destination destination)
    {
        this.@case = @case;
        folder = DiskErrors.Guard(destination.Path, Retry, () => destination.Lock(Names));
    }

    public string Root => folder.Root;

    public bool HasResults => rows.Count > 0;

    /// <summary>Throws if the destination is already taken. It creates nothing.</summary>
    public static void Check(Destination destination) =>
        DiskErrors.Guard(destination.Path, Retry, () => destination.Check(Names));

    public void Add(StudyRun run) => DiskErrors.Guard(Root, Retry, () =>
    {
        if (!HasResults)
            TakeOver();
        rows.AddRange(run.Rows);
        folder.WriteText(TableName, Table());
        folder.Write(PlotName, stream => stream.Write(StudyPlot.Of(rows, @case.Problem.Time.Scheme).ToSvg().ToUtf8()));
        return rows.Count;
    });

    public void Dispose() => folder.Dispose();

    private static string Number(double value) =>
        double.IsNaN(value) ? "nan" : value.ToString("R", CultureInfo.InvariantCulture);

    // The initial files may belong to the run that is being replaced. They are kept, because the study's later runs
    // read them again.
    private void TakeOver()
    {
        IEnumerable<string> inputs = @case.Inputs.TableFiles.Values.Concat(@case.InitialFiles.Values)
            .Select(file => Path.GetRelativePath(Root, file.Location).Replace('\\', '/'));
        folder.RollBack(0, spared: [RunFolder.CaseName, .. inputs]);
        folder.Adopt(Names);
        folder.WriteText(RunFolder.CaseName, @case.Text);
    }

    private string Table()
    {
        IEnumerable<string> norms =
            StudyRow.Norms.Select(norm => norm.ToLowerInvariant()).Select(norm => $"{norm},{norm}_order");
        IEnumerable<string> lines = rows.Select(row =>
        {
            IEnumerable<string> errors =
                row.Errors.Zip(row.Orders, (error, order) => $"{Number(error)},{Number(order)}");
            string points = string.Join('x', row.Resolution.ApplyTo(@case.Problem).Domain.Points);
            double tolerance = row.Resolution switch
            {
                StepTolerance varied => varied.Tolerance,
                GridSize => @case.Model.Timing.Tolerance ?? double.NaN,
                _ => double.NaN,
            };
            return string.Join(
                ',',
                [
                    CsvText.Cell(row.Field), points, Number(row.Steps), Number(tolerance),
                    row.IsAgainstExact ? "exact" : "finer", .. errors,
                ]);
        });
        return string.Join('\n', [$"field,points,steps,tolerance,against,{string.Join(',', norms)}", .. lines, ""]);
    }
}
